/** Signature Version 4. The library loads only when there are keys to sign with. */
import type { Message } from "./_http.ts";
import type { Keys } from "./_keys.ts";

/** The headers of a request, with its host, and with a signature if there are keys. */
export async function signedHeaders(
  { origin, path, method, headers: given, body }: Message,
  region: string,
  keys: Keys | undefined,
): Promise<Record<string, string>> {
  const headers = { ...given, Host: origin.host };
  if (keys === undefined) return headers;
  const { default: aws4 } = await import("aws4");
  const request = { service: "s3", region, path, method, headers, body };
  return aws4.sign({ ...request, extraHeadersToInclude: { range: true } }, keys).headers;
}
