/** The XML that S3 answers with. Its elements are few and plain, and none holds one of its own name. */
import type { S3Settings } from "./_settings.ts";

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
const LONGEST_MESSAGE = 300;
const LAST_CODE_POINT = 0x10ffff;

/** What is inside each element of this name, still as XML. */
export function elementsIn(xml: string, name: string): string[] {
  return xml.split(`<${name}>`).slice(1).map((rest) => rest.split(`</${name}>`, 1)[0]);
}

/** The text of the first element of this name. */
export function textIn(xml: string, name: string): string | undefined {
  return elementsIn(xml, name)[0]?.replace(/&(#?)(\w+);/g, (whole, mark, word) => {
    if (mark === "") return ENTITIES.get(word) ?? whole;
    const code = Number(`0${word}`);
    return code <= LAST_CODE_POINT ? String.fromCodePoint(code) : whole;
  });
}

/** An error from S3 that is not worth a retry. */
export class S3Error extends Error {
  constructor(readonly status: number, readonly code: string | undefined, message: string) {
    super(message);
  }
}

function explanation(code: string | undefined, { keys, keySource }: S3Settings) {
  switch (code) {
    case "NoSuchKey":
      return "there is no such object";
    case "NoSuchBucket":
      return "there is no such bucket";
    case "AccessDenied":
      return keys === undefined
        ? "access is denied without credentials; set AWS_PROFILE, or AWS_ACCESS_KEY_ID and " +
          "AWS_SECRET_ACCESS_KEY, or on EC2 AWS_EC2_METADATA_DISABLED=false"
        : `access is denied to the keys from ${keySource}; check the name and their permissions`;
    case "InvalidAccessKeyId":
      return `the store does not know the access key from ${keySource}; check it and the endpoint`;
    case "SignatureDoesNotMatch":
      return `the signature is refused; check the secret key from ${keySource}`;
    case "ExpiredToken":
    case "InvalidToken":
      return `the session token from ${keySource} is expired or wrong; renew it`;
    case "RequestTimeTooSkewed":
      return "this machine's clock is too far from the store's; set it";
    case "InvalidObjectState":
      return "the object is archived; restore it first";
  }
}

/** The message for an error. A store may quote the request, so the keys are taken out of what it says. */
export function errorText(status: number, xml: string, settings: S3Settings): string {
  const code = textIn(xml, "Code");
  const known = explanation(code, settings);
  if (known !== undefined) return `${known} (${code})`;
  if (status >= 300 && status < 400) {
    return `the store redirects elsewhere (${status}), which is not followed; ` +
      "set the endpoint and the region to the bucket's own";
  }
  let said = [code, textIn(xml, "Message")].filter(Boolean).join(": ");
  for (const key of Object.values(settings.keys ?? {})) if (key) said = said.replaceAll(key, "***");
  said = said.replace(/\b[\da-f]{64}\b/g, "***").replace(/\p{Cc}+/gu, " ");
  return `the store answered ${status} ${said.slice(0, LONGEST_MESSAGE)}`.trim();
}
