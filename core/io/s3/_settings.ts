/** How to reach S3, from the environment and the files that it names. */
import { usageError } from "../../messages/mod.ts";
import { isRegion, parseEndpoint } from "./_address.ts";
import { findKeys, type KeyOrigin, unusable } from "./_keys.ts";
import { DEFAULT_PROFILE, profilesIn, type Variables } from "./_profiles.ts";

export interface S3Settings extends KeyOrigin {
  readonly profile: string;
  readonly endpoint?: URL;
  readonly region: string;
  readonly attempts: number;
  readonly patienceSeconds: number;
}

const DEFAULT_REGION = "us-east-1";
const DEFAULT_ATTEMPTS = 7;
const DEFAULT_PATIENCE_SECONDS = 30;
const LARGEST_NUMBER = 1_000_000;

function numberIn(variables: Variables, name: string, usual: number): number {
  const value = Number(variables[name] || usual);
  if (value > 0 && value <= LARGEST_NUMBER) return value;
  throw usageError(`${name} must be a number above 0, up to ${LARGEST_NUMBER}`);
}

function chosenProfile(variables: Variables) {
  const name = variables.AWS_PROFILE || variables.AWS_DEFAULT_PROFILE || DEFAULT_PROFILE;
  return { name, config: profilesIn("config", variables).profiles.get(name) };
}

export function findEndpoint(variables: Variables = Deno.env.toObject()): URL | undefined {
  const place = ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"].find((name) => variables[name]);
  if (place !== undefined) return parseEndpoint(variables[place]!, place);
  const { name, config } = chosenProfile(variables);
  if (config?.endpoint_url) return parseEndpoint(config.endpoint_url, "endpoint_url");
  // Its keys may be for another store, and so must not be tried at AWS.
  if (config?.services === undefined) return undefined;
  throw unusable(`the services of the profile "${name}" are not read; set AWS_ENDPOINT_URL_S3`);
}

export function findSettings(variables: Variables): S3Settings {
  const { name, config } = chosenProfile(variables);
  const region = variables.AWS_REGION || variables.AWS_DEFAULT_REGION || config?.region ||
    DEFAULT_REGION;
  if (!isRegion(region)) throw usageError(`"${region}" is not a region; write such as eu-west-1`);
  return {
    profile: name,
    endpoint: findEndpoint(variables),
    region,
    ...findKeys(name, variables),
    attempts: numberIn(variables, "AWS_MAX_ATTEMPTS", DEFAULT_ATTEMPTS),
    patienceSeconds: numberIn(variables, "AQ_S3_TIMEOUT", DEFAULT_PATIENCE_SECONDS),
  };
}
