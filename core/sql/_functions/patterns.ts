/** Perl-style patterns in SQL. The arguments are in the order that DuckDB and ClickHouse use. */
import { Replacer } from "../../expr/mod.ts";
import { bytes, encode, joinBytes, textOf } from "../../memory/mod.ts";
import { compileRegex, type Regex } from "../../patterns/regex.ts";
import type { SqlValue } from "../_table.ts";
import { memoized, numericValue, textValue } from "./arguments.ts";
import type { SqlFunction } from "./define.ts";
import { given, onHeap, place } from "./heap_text.ts";

const regexOf = memoized((pattern) => compileRegex(encode(pattern), ["utf", "ucp"]));

/** The literal bytes and the numbers of groups that a replacement is made of. */
const templateOf = memoized((replacement) =>
  replacement.split(/(\\[\d\\])/).map((part, index) => {
    if (index % 2 === 0) return encode(part);
    return part[1] === "\\" ? encode("\\") : Number(part[1]);
  })
);

function groupIndex({ groupCount, names }: Regex, group: SqlValue): number {
  const index = Number(numericValue(group) ?? names.get(textValue(group)));
  if (Number.isInteger(index) && index >= 0 && index <= groupCount) return index;
  throw new Error(
    `the pattern has no group ${
      textValue(group)
    }; 0 is the whole match, and 1 the first in parentheses`,
  );
}

function matches(text: SqlValue, pattern: SqlValue): SqlValue {
  return BigInt(regexOf(pattern).test(...place(text)));
}

function extract(text: SqlValue, pattern: SqlValue, group: SqlValue = 0n): SqlValue {
  const regex = regexOf(pattern);
  const index = groupIndex(regex, group);
  const [start, end] = place(text);
  if (!regex.search(start, end, start) || regex.groups[2 * index] < 0) return null;
  return textOf(regex.groups[2 * index], regex.groups[2 * index + 1]);
}

function groupBytes({ groups }: Regex, index: number): Uint8Array {
  const start = groups[2 * index];
  return start < 0 ? new Uint8Array(0) : bytes.subarray(start, groups[2 * index + 1]);
}

function replace(text: SqlValue, pattern: SqlValue, to: SqlValue, flags: SqlValue = ""): SqlValue {
  if (flags !== "" && flags !== "g") {
    throw new Error("the only flag is 'g'; to ignore case, start the pattern with (?i)");
  }
  const regex = regexOf(pattern);
  const template = templateOf(to);
  for (const part of template) if (typeof part === "number") groupIndex(regex, BigInt(part));
  const replacer = new Replacer(regex, flags === "g");
  replacer.begin(...place(text));
  while (replacer.next()) {
    const parts = template.map((part) => typeof part === "number" ? groupBytes(regex, part) : part);
    replacer.replace(...place(joinBytes(parts)));
  }
  return given(replacer.finish());
}

export const PATTERN_FUNCTIONS: readonly SqlFunction[] = [
  {
    syntax: "regexp(Pattern, Text)",
    help: "What Text REGEXP Pattern calls: 1 if the Perl-style pattern matches part of Text, or 0.",
    load: () => onHeap((pattern, text) => matches(text, pattern)),
  },
  {
    syntax: "regexp_matches(Text, Pattern)",
    help: "The same, with the text first.",
    load: () => onHeap(matches),
  },
  {
    syntax: "regexp_extract(Text, Pattern [, Group])",
    help: "The first match, or its group by name or by number from 1. NULL without a match.",
    load: () => onHeap(extract),
  },
  {
    syntax: "regexp_replace(Text, Pattern, Replacement [, Flag])",
    help: "Text with its first match replaced, or with the flag 'g' all. \\1 is the first group.",
    load: () => onHeap(replace),
  },
];
