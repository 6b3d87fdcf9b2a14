/** The keys of a bucket, a page at a time. */
import { elementsIn, textIn } from "./answers.ts";
import type { Bucket } from "./bucket.ts";
import { TransientError } from "./_http.ts";

interface Page {
  readonly objects: readonly { readonly key: string; readonly size: number }[];
  /** Each ends in `/`. */
  readonly folders: readonly string[];
}

function parsePage(xml: string): Page {
  // A store that ignores the request for escaped keys leaves this element out.
  const isEscaped = textIn(xml, "EncodingType") === "url";
  const nameIn = (element: string, name: string) => {
    const text = textIn(element, name) ?? "";
    return isEscaped ? decodeURIComponent(text.replaceAll("+", " ")) : text;
  };
  return {
    objects: elementsIn(xml, "Contents").map((element) => ({
      key: nameIn(element, "Key"),
      size: Number(textIn(element, "Size")),
    })),
    folders: elementsIn(xml, "CommonPrefixes").map((element) => nameIn(element, "Prefix")),
  };
}

/** The XML of one page. */
export function fetchPage(bucket: Bucket, wanted: Record<string, string>): Promise<string> {
  const query = { "list-type": "2", "encoding-type": "url", ...wanted };
  return bucket.persist(async () => {
    const xml = await (await bucket.get({ key: "", query })).text();
    if (xml.includes("</ListBucketResult>")) return xml;
    if (xml.includes("<ListBucketResult")) throw new TransientError("the list was cut short");
    throw new Error("the answer is not a list of objects; check the endpoint");
  });
}

/** The keys that start with `prefix`. Unless it `isDeep`, those past a further `/` are folders. */
export async function* pagesOf(
  bucket: Bucket,
  prefix: string,
  isDeep: boolean,
): AsyncGenerator<Page> {
  const query: Record<string, string> = isDeep ? { prefix } : { prefix, delimiter: "/" };
  const tokens = new Set<string>();
  for (;;) {
    const xml = await fetchPage(bucket, query);
    yield parsePage(xml);
    if (textIn(xml, "IsTruncated") !== "true") return;
    const token = textIn(xml, "NextContinuationToken");
    if (!token || tokens.has(token)) {
      throw new Error("the store gives no way to the rest of the list; it needs ListObjectsV2");
    }
    tokens.add(token);
    query["continuation-token"] = token;
  }
}
