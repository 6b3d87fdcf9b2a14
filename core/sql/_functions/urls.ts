/** The parts of a URL or of a request line, cut as the derived columns are. */
import { host, path, query } from "../../derived/mod.ts";
import { decodeUrl, encodeUrl, parameterFinder } from "../../expr/mod.ts";
import { encode, returned } from "../../memory/mod.ts";
import { memoized, textValue } from "./arguments.ts";
import type { Scalar, SqlFunction } from "./define.ts";
import { given, onHeap, place } from "./heap_text.ts";

type Transform = (start: number, end: number) => number;

/** Text such as `a=1&b=2`, as the derived column `query` has it. */
const BARE_QUERY = /^[^/?= ]*(=|&|$)/;

function ofText(transform: Transform): () => Scalar {
  return () => onHeap((text) => given(transform(...place(text))));
}

/** A log's request has no fragment, but a referrer may. */
function withoutFragment(url: string): string {
  return url.replace(/#\S*/, "");
}

function ofUrl(cut: Transform): () => Scalar {
  return () => onHeap((url) => given(cut(...place(withoutFragment(textValue(url))))));
}

function loadParameter(): Scalar {
  const places = new Int32Array(2);
  const finderOf = memoized((key) => parameterFinder([encode(key)], undefined, places));
  return onHeap((url, key) => {
    const text = withoutFragment(textValue(url));
    let [start, end] = place(text);
    if (!BARE_QUERY.test(text)) [start, end] = [query(start, end), returned.end];
    return finderOf(key)(start, end) === 0 ? null : given(decodeUrl(places[0], places[1]));
  });
}

export const URL_FUNCTIONS: readonly SqlFunction[] = [
  {
    syntax: "url_host(Url)",
    help: "The host of a URL, without its port, or '' if it has none.",
    load: ofUrl(host),
  },
  {
    syntax: "url_path(Url)",
    help: "The path of a URL or a request line, without the host and the query.",
    load: ofUrl(path),
  },
  {
    syntax: "url_query(Url)",
    help: "What follows the ? of a URL or a request line, or ''.",
    load: ofUrl(query),
  },
  {
    syntax: "url_param(Url, Key)",
    help: "The decoded value of a parameter in a URL, a request line or a query. NULL if absent.",
    load: loadParameter,
  },
  {
    syntax: "url_decode(Text)",
    help: "Text with each %HH as its byte, and each + as a space.",
    load: ofText(decodeUrl),
  },
  {
    syntax: "url_encode(Text)",
    help: "Text with every byte as %HH, but for letters, digits and -._~",
    load: ofText(encodeUrl),
  },
];
