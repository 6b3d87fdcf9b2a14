/** The names of objects, and the hosts and paths at which they are asked for. */
import { usageError } from "../../messages/mod.ts";

export const S3_PREFIX = "s3://";

export interface ObjectName {
  readonly bucket: string;
  readonly key: string;
}

/** Where a request goes. The path is sent as it stands, since a URL would lose its dot segments. */
export interface Target {
  readonly origin: URL;
  readonly path: string;
}

const BUCKET = /^[a-z\d][\w.-]*$/i;
/** A name that the wildcard certificate of AWS covers. */
const HOST_LABEL = /^[a-z\d][a-z\d-]{1,61}[a-z\d]$/;

export function isS3Name(name: string): boolean {
  return name.startsWith(S3_PREFIX);
}

/** A region becomes a part of a host's name, so it must not be able to name another host. */
export function isRegion(text: string): boolean {
  return /^[\w-]{1,64}$/.test(text);
}

/** The key is taken as written, with no percent escapes. A wrong name may hold a password. */
export function parseObjectName(name: string): ObjectName {
  const [bucket, ...steps] = name.slice(S3_PREFIX.length).split("/");
  if (BUCKET.test(bucket)) return { bucket, key: steps.join("/") };
  throw usageError("write s3://Bucket/Key, with only letters, digits, ., - and _ in Bucket");
}

export function parseEndpoint(text: string, place: string): URL {
  const url = URL.parse(text);
  if (url !== null && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname) {
    return url;
  }
  throw usageError(`${place} must be http://Host[:Port] or https://Host[:Port], with no password`);
}

function escaped(text: string): string {
  return encodeURIComponent(text)
    .replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Without an endpoint, the target is at AWS. */
export function targetOf(
  { bucket, key }: ObjectName,
  { region, endpoint }: { readonly region: string; readonly endpoint?: URL },
  query: Readonly<Record<string, string>> = {},
): Target {
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${escaped(value)}`);
  const rest = `/${key.split("/").map(escaped).join("/")}${pairs.length ? "?" : ""}` +
    pairs.join("&");
  if (endpoint !== undefined) {
    const path = `${endpoint.pathname.replace(/\/$/, "")}/${bucket}${rest}`;
    return { origin: new URL(endpoint.origin), path };
  }
  const host = `s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
  return HOST_LABEL.test(bucket)
    ? { origin: new URL(`https://${bucket}.${host}`), path: rest }
    : { origin: new URL(`https://${host}`), path: `/${bucket}${rest}` };
}
