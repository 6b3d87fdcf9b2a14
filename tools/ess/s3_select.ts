/** The part of `ess select` that concerns a bucket: its flags, its keys and a first request. */
import {
  type Access,
  catalogDocument,
  catalogFolder,
  removeFile,
  replaceFile,
  useAccess,
} from "../../core/catalog/mod.ts";
import type { Entry } from "../../core/cli/mod.ts";
import { parseEndpoint, parseObjectName } from "../../core/io/mod.ts";
import {
  DEFAULT_PROFILE,
  findEndpoint,
  type Keys,
  keysIn,
  readProfiles,
} from "../../core/io/s3_settings.ts";
import { causeOf, Exit, ToolError, usageError, warn } from "../../core/messages/mod.ts";
import type { Arguments } from "./arguments.ts";

export const S3_FLAGS: readonly Entry[] = [
  { syntax: "--endpoint Url", help: "The address of a store other than AWS." },
  { syntax: "--region Region", help: "The bucket's region. Default: what the store says." },
  { syntax: "--credentials File", help: "Take the keys from this INI or CSV file at each use." },
  { syntax: "--profile Name", help: "Take this profile, of that file or of ~/.aws." },
  { syntax: "--aws_access_key Key", help: "The access key." },
  { syntax: "--aws_secret_access_key Key", help: "Its secret key." },
  { syntax: "--aws_session_token Token", help: "The token of temporary keys." },
];

export function givenS3Flag(args: Arguments): string | undefined {
  return S3_FLAGS.map(({ syntax }) => syntax.split(" ")[0]).find((flag) => args.has(flag));
}

function keysFolder(): string {
  return `${catalogFolder()}/aq-keys/`;
}

/** Removes the keys that were stored for an access, unless a datastore still uses them. */
export function forgetKeys({ credentials }: Access = {}): void {
  if (!credentials?.startsWith(keysFolder())) return;
  const { datastores } = catalogDocument().read();
  if (!datastores.some(({ access }) => access?.credentials === credentials)) {
    removeFile(credentials);
  }
}

export function keysInFlags(args: Arguments): Keys | undefined {
  args.oneOf("--credentials", "--aws_access_key");
  args.oneOf("--profile", "--aws_access_key");
  const [access, secret] = [args.text("--aws_access_key"), args.text("--aws_secret_access_key")];
  const token = args.text("--aws_session_token");
  if ((access ?? secret ?? token) !== undefined && !(access && secret)) {
    throw usageError("give both --aws_access_key and --aws_secret_access_key");
  }
  return keysIn(
    { aws_access_key_id: access, aws_secret_access_key: secret, aws_session_token: token },
    "the command line",
  );
}

/** The path of a credentials file with these keys, which only its owner can read. */
async function storeKeys(keys: Keys, { credentials }: Access): Promise<string> {
  const text = `[${DEFAULT_PROFILE}]\naws_access_key_id = ${keys.accessKeyId}\n` +
    `aws_secret_access_key = ${keys.secretAccessKey}\n` +
    (keys.sessionToken ? `aws_session_token = ${keys.sessionToken}\n` : "");
  if (credentials && await Deno.readTextFile(credentials).catch(() => "") === text) {
    return credentials;
  }
  const path = keysFolder() + crypto.randomUUID();
  replaceFile(path, text, 0o600);
  return path;
}

function checkedFile(path: string, profile: string): string {
  if (keysIn(readProfiles(path, true).get(profile) ?? {}, path) === undefined) {
    const remedy = "give AWS's CSV of keys, or a credentials file and one of its profiles";
    throw new ToolError(Exit.initialization, `${path} has no keys for "${profile}"; ${remedy}`);
  }
  return path.startsWith("/") ? path : `${Deno.cwd()}/${path}`;
}

/** The earlier access with what the flags change. Keys among them are stored at once. */
export async function accessFrom(
  args: Arguments,
  keys: Keys | undefined,
  earlier: Access = {},
): Promise<Access> {
  const [url, file, named] = ["--endpoint", "--credentials", "--profile"].map((flag) =>
    args.text(flag)
  );
  const region = args.text("--region") ?? earlier.region;
  let endpoint = url === undefined ? earlier.endpoint : parseEndpoint(url, "--endpoint").href;
  if ((keys ?? file ?? named) === undefined) return { ...earlier, endpoint, region };
  // Keys belong to one store, so the endpoint in force is kept with them.
  useAccess({ profile: named });
  endpoint ??= findEndpoint()?.href;
  const profile = named ?? DEFAULT_PROFILE;
  const credentials = keys ? await storeKeys(keys, earlier) : file && checkedFile(file, profile);
  return { endpoint, region, credentials, profile };
}

/** Whether `later` has another endpoint or other keys in place of those that `earlier` has. */
export function replacesAccess(earlier: Access = {}, later: Access = {}): boolean {
  const fields = ["endpoint", "credentials", "profile"] as const;
  return fields.some((field) => earlier[field] !== undefined && earlier[field] !== later[field]);
}

/** Asks for one key, and returns the access with the region that the store has named, if any. */
export async function triedAccess(source: string, access: Access): Promise<Access> {
  const { S3Error } = await import("../../core/io/s3/answers.ts");
  const { Bucket } = await import("../../core/io/s3/bucket.ts");
  const { fetchPage } = await import("../../core/io/s3/listing.ts");
  useAccess(access);
  const { bucket: name, key: prefix } = parseObjectName(`${source}/`);
  const bucket = Bucket.named(name);
  const supposed = bucket.region;
  try {
    await fetchPage(bucket, { prefix, "max-keys": "1" });
  } catch (error) {
    if (error instanceof ToolError) throw error;
    // A policy may allow the listing of only some folders.
    if (!(error instanceof S3Error && error.code === "AccessDenied")) {
      throw new ToolError(Exit.inputOpen, `cannot select ${source}: ${causeOf(error)}`);
    }
    warn(`warning: cannot list ${source}: ${error.message}`);
  }
  return bucket.region === supposed ? access : { ...access, region: bucket.region };
}
