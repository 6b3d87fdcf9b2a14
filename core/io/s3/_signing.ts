/** Signature Version 4. The library loads only when there are keys to sign with. */
import type { Target } from "./_address.ts";
import type { Keys } from "./_settings.ts";

/** The headers of a GET, with its host, and with a signature if there are keys. */
export async function signedHeaders(
  { origin, path }: Target,
  given: Readonly<Record<string, string>>,
  region: string,
  keys: Keys | undefined,
): Promise<Record<string, string>> {
  const headers = { ...given, Host: origin.host };
  if (keys === undefined) return headers;
  const { default: aws4 } = await import("aws4");
  const request = { service: "s3", region, path, headers, extraHeadersToInclude: { range: true } };
  return aws4.sign(request, keys).headers;
}
