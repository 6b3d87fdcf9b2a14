/** Keys from a service or a program, by AWS's own library. It loads only if one is set up. */
import { fromHttp } from "@aws-sdk/credential-provider-http";
import { fromIni } from "@aws-sdk/credential-provider-ini";
import { fromTokenFile } from "@aws-sdk/credential-provider-web-identity";
import { fromInstanceMetadata } from "@smithy/credential-provider-imds";
import { causeOf, Exit, ToolError } from "../../messages/mod.ts";
import { agentFor } from "./_agents.ts";
import type { Keys, KeyService } from "./_keys.ts";
import type { S3Settings } from "./_settings.ts";

type Provider = () => Promise<Keys & { readonly expiration?: Date }>;

/** Keys are fetched again once they have this long left, or half of their life if that is less. */
const RENEWAL_MS = 5 * 60_000;
const LONGEST_MESSAGE = 300;

async function providerFor(service: KeyService, settings: S3Settings): Promise<Provider> {
  const requestHandler = {
    httpAgent: await agentFor("http:"),
    httpsAgent: await agentFor("https:"),
    socketTimeout: settings.patienceSeconds * 1000,
  };
  const clients = {
    clientConfig: { requestHandler },
    parentClientConfig: { requestHandler, region: settings.region, profile: settings.profile },
  };
  switch (service.kind) {
    case "profile":
      return fromIni({ ...clients, profile: settings.profile, filepath: service.credentialsFile });
    case "web identity":
      return fromTokenFile({ ...clients, ...service.request });
    case "container":
      return fromHttp();
    case "instance":
      return fromInstanceMetadata();
  }
}

/** A failed program's message goes on with its command line and its output, which may hold keys. */
function problemOf(error: unknown): string {
  const cause = causeOf(error);
  if (/^command failed/.test(cause)) return "its credential_process failed; run that to see why";
  return cause.replace(/\p{Cc}+/gu, " ").slice(0, LONGEST_MESSAGE);
}

async function fetchKeys(service: KeyService, settings: S3Settings) {
  try {
    const provide = await providerFor(service, settings);
    const { accessKeyId, secretAccessKey, sessionToken, expiration } = await provide();
    const end = expiration?.getTime() ?? Infinity;
    const renewal = end - Math.min(RENEWAL_MS, (end - Date.now()) / 2);
    return { keys: { accessKeyId, secretAccessKey, sessionToken }, renewal };
  } catch (error) {
    if (error instanceof ToolError) throw error;
    const problem = `cannot get keys from ${settings.keySource}: ${problemOf(error)}`;
    throw new ToolError(Exit.initialization, problem);
  }
}

/** Gives keys that are still good. Requests that wait together share one fetch. */
export function renewingKeys(service: KeyService, settings: S3Settings): () => Promise<Keys> {
  let latest: ReturnType<typeof fetchKeys> | undefined;
  return async () => {
    const known = latest ??= fetchKeys(service, settings);
    if (Date.now() >= (await known).renewal && latest === known) {
      latest = fetchKeys(service, settings);
    }
    return (await latest).keys;
  };
}
