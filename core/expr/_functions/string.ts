/** Functions that measure, cut and search strings. */
import { Attributes, type Entry } from "../../cli/mod.ts";
import {
  compareFolded,
  compareText,
  give,
  giveScratch,
  kernel,
  LOWER,
  scratch,
  translate,
  UPPER,
} from "../../memory/mod.ts";
import type { Integer } from "../../values/mod.ts";
import { compileClips } from "../_clips.ts";
import { call, constant, native, type Node } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

/** A count within 0 to `size`. A negative one is taken back from `size`. */
function clamp(count: Integer, size: number): number {
  return count < 0 ? Math.max(size + Number(count), 0) : Math.min(Number(count), size);
}

function substring(start: number, end: number, offset: Integer, length: Integer): number {
  const first = start + clamp(offset, end - start);
  return give(first, first + clamp(length, end - first));
}

const WHOLE_REST = constant("integer", 2 ** 31 - 1);

const SEARCH_ATTRIBUTES: readonly Entry[] = [
  { syntax: "ncas", help: "Ignore the case of ASCII letters." },
  { syntax: "back", help: "Find the last place." },
];

function firstIndex(start: number, end: number, part: number, partEnd: number): number {
  const found = part === partEnd ? start : kernel.findPattern(part, partEnd - part, start, end);
  return found < 0 ? -1 : found - start;
}

function indexFinder(attributes: Attributes): typeof firstIndex {
  if (!attributes.has("ncas") && !attributes.has("back")) return firstIndex;
  const compare = attributes.has("ncas") ? compareFolded : compareText;
  const step = attributes.has("back") ? -1 : 1;
  return (start, end, part, partEnd) => {
    const length = partEnd - part;
    const last = end - length;
    for (let at = step > 0 ? start : last; at >= start && at <= last; at += step) {
      if (compare(at, at + length, part, partEnd) === 0) return at - start;
    }
    return -1;
  };
}

function bindCase(args: Call, table: Uint8Array): Node {
  const changeCase = (start: number, end: number) => {
    const out = scratch.reserve(end - start);
    return giveScratch(out, translate(table, start, end, out));
  };
  return call("string", changeCase, args.string(0));
}

export const STRING_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "SLeng(Text)",
    help: "The length in bytes.",
    bind: (args) => native("integer", (start, end) => `${end} - ${start}`, args.string(0)),
  },
  {
    syntax: "SubStr(Text, Start [, Length])",
    help: "Length bytes from Start, which counts from 0. Negative numbers count back from the end.",
    bind(args) {
      const length = args.count > 2 ? args.integer(2) : WHOLE_REST;
      return call("string", substring, args.string(0), args.integer(1), length);
    },
  },
  {
    syntax: "ClipStr(Text, Clips)",
    help: "The start or the end of Text, by bytes or separators: 2>/ is up to the second slash.",
    bind(args) {
      const [text, clips] = [args.string(0), args.bytes(1)];
      return call("string", args.within(() => compileClips(clips)), text);
    },
  },
  {
    syntax: "StrIndex(Text, Part [, Attributes])",
    help: "Where Part first is in Text, from 0, or -1. ncas ignores case; back finds the last.",
    bind(args) {
      const list = args.attributes(2);
      const find = indexFinder(args.within(() => new Attributes(list, SEARCH_ATTRIBUTES)));
      return call("integer", find, args.string(0), args.string(1));
    },
  },
  {
    syntax: "ToUpper(Text)",
    help: "Text with its ASCII letters in upper case.",
    bind: (args) => bindCase(args, UPPER),
  },
  {
    syntax: "ToLower(Text)",
    help: "Text with its ASCII letters in lower case.",
    bind: (args) => bindCase(args, LOWER),
  },
];
