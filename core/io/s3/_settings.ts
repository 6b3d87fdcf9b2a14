/** How to reach S3, from the environment and the files that it names. It asks no host for keys. */
import { Exit, ToolError, usageError } from "../../messages/mod.ts";
import { isRegion, parseEndpoint } from "./_address.ts";
import { DEFAULT_PROFILE, type Profile, readProfiles } from "./_profiles.ts";

export interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

export interface S3Settings {
  readonly endpoint?: URL;
  readonly region: string;
  /** Without them, requests are anonymous. */
  readonly keys?: Keys;
  /** Where the keys were found, for messages. */
  readonly keySource: string;
  readonly attempts: number;
  readonly patienceSeconds: number;
}

const DEFAULT_REGION = "us-east-1";
const DEFAULT_ATTEMPTS = 7;
const DEFAULT_PATIENCE_SECONDS = 30;
const LARGEST_NUMBER = 1_000_000;
/** The settings by which a profile gets its keys from a service or a program. */
const INDIRECT_KEYS = ["role_arn", "sso_session", "sso_start_url", "credential_process"];

function variable(name: string): string | undefined {
  return Deno.env.get(name) || undefined;
}

function numberIn(name: string, usual: number): number {
  const value = Number(variable(name) ?? usual);
  if (value > 0 && value <= LARGEST_NUMBER) return value;
  throw usageError(`${name} must be a number above 0, up to ${LARGEST_NUMBER}`);
}

function unusable(problem: string): ToolError {
  return new ToolError(Exit.initialization, problem);
}

/** The keys in a profile, or in anything with the same names. */
export function keysIn(profile: Profile, place: string): Keys | undefined {
  const { aws_access_key_id: accessKeyId, aws_secret_access_key: secretAccessKey } = profile;
  const sessionToken = profile.aws_session_token;
  if (!accessKeyId && !secretAccessKey) return undefined;
  if (!accessKeyId || !secretAccessKey) {
    throw unusable(`${place} has only one of the access key and the secret key; give both`);
  }
  if (/[^!-~]/.test(accessKeyId + (sessionToken ?? "")) || /\p{Cc}/u.test(secretAccessKey)) {
    throw unusable(`${place} has a key with a stray character, such as a line end; copy it again`);
  }
  return { accessKeyId, secretAccessKey, sessionToken };
}

function profileIn(fileVariable: string, usualFile: string, name: string, isRequired: boolean) {
  const [named, home] = [variable(fileVariable), variable("HOME")];
  const path = named ?? `${home ?? "~"}/.aws/${usualFile}`;
  return { path, profile: readProfiles(path, isRequired && named !== undefined).get(name) };
}

function findKeys(name: string, config: Profile | undefined) {
  const given = keysIn({
    aws_access_key_id: variable("AWS_ACCESS_KEY_ID"),
    aws_secret_access_key: variable("AWS_SECRET_ACCESS_KEY"),
    aws_session_token: variable("AWS_SESSION_TOKEN"),
  }, "the environment");
  if (given !== undefined) return { keys: given, keySource: "the environment" };

  const { path, profile } = profileIn("AWS_SHARED_CREDENTIALS_FILE", "credentials", name, true);
  if (profile === undefined && config === undefined && name !== DEFAULT_PROFILE) {
    throw unusable(`there is no profile "${name}" in ${path}; check AWS_PROFILE or --profile`);
  }
  const keySource = `the profile "${name}"`;
  const keys = keysIn(profile ?? {}, `${keySource} of ${path}`) ?? keysIn(config ?? {}, keySource);
  const indirect = INDIRECT_KEYS.find((setting) => profile?.[setting] ?? config?.[setting]);
  if (keys !== undefined || indirect === undefined) return { keys, keySource };
  throw unusable(
    `${keySource} uses ${indirect}, which is not supported; ` +
      'run eval "$(aws configure export-credentials --format env)" first',
  );
}

function chosenProfile() {
  const name = variable("AWS_PROFILE") ?? DEFAULT_PROFILE;
  return { name, config: profileIn("AWS_CONFIG_FILE", "config", name, false).profile };
}

export function findEndpoint(): URL | undefined {
  const place = ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"].find(variable);
  if (place !== undefined) return parseEndpoint(variable(place)!, place);
  const { name, config } = chosenProfile();
  if (config?.endpoint_url) return parseEndpoint(config.endpoint_url, "endpoint_url");
  // Its keys may be for another store, and so must not be tried at AWS.
  if (config?.services === undefined) return undefined;
  throw unusable(`the services of the profile "${name}" are not read; set AWS_ENDPOINT_URL_S3`);
}

export function findSettings(): S3Settings {
  const { name, config } = chosenProfile();
  const region = variable("AWS_REGION") ?? variable("AWS_DEFAULT_REGION") ?? config?.region ??
    DEFAULT_REGION;
  if (!isRegion(region)) throw usageError(`"${region}" is not a region; write such as eu-west-1`);
  return {
    endpoint: findEndpoint(),
    region,
    ...findKeys(name, config),
    attempts: numberIn("AWS_MAX_ATTEMPTS", DEFAULT_ATTEMPTS),
    patienceSeconds: numberIn("AQ_S3_TIMEOUT", DEFAULT_PATIENCE_SECONDS),
  };
}
