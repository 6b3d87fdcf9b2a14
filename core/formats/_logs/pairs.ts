/** The logs whose lines name their values: logfmt and LTSV. */
import { columnNames } from "../_detect/names.ts";
import type { LogFormat, LogLayout } from "./log_format.ts";

const LOGFMT_PAIR = /([^ ="]+)(?:(=)(?:"(?:[^"\\]|\\.)*"|(?!")[^ ]*))?(?: +|$)/gy;
const LTSV_LABEL = /^[^\s:"]+(?=:)/;
/** What a key must be like where the format is not named. */
const LIKELY_KEY = /^[A-Za-z_@][\w.@/#-]*$/;

/** The keys of a line, or none if it is not logfmt. */
function logfmtKeys(line: string, needsValues = false): string[] {
  const text = line.trimStart();
  const pairs = [...text.matchAll(LOGFMT_PAIR)];
  const length = pairs.reduce((sum, [pair]) => sum + pair.length, 0);
  if (length < text.length || pairs[0][2] === undefined) return [];
  const bound = pairs.filter(([, , binder]) => binder !== undefined);
  return needsValues && bound.length * 2 <= pairs.length ? [] : pairs.map(([, key]) => key);
}

function ltsvKeys(line: string): string[] {
  const keys = line.split("\t").filter((pair) => pair !== "")
    .map((pair) => pair.match(LTSV_LABEL)?.[0]);
  return keys.every((key) => key !== undefined) ? keys : [];
}

function halfArePairs(lines: readonly string[], keysOf: (line: string) => string[]): boolean {
  const fitting = lines.map(keysOf).filter((keys) =>
    new Set(keys).size > 1 && keys.every((key) => LIKELY_KEY.test(key))
  );
  return fitting.length > 0 && fitting.length * 2 >= lines.length;
}

function layoutOf(syntax: "logfmt" | "ltsv", found: readonly string[]): LogLayout {
  const keys = [...new Set(found)];
  const names = columnNames(keys);
  return {
    grammar: { name: syntax, syntax },
    fields: names.map((name, index) => ({
      name,
      type: "S",
      key: keys[index] === name ? undefined : keys[index],
    })),
    typed: names,
  };
}

export const LOGFMT_LOG: LogFormat = {
  names: ["logfmt"],
  label: "logfmt",
  recognize: (lines) => halfArePairs(lines, (line) => logfmtKeys(line, true)),
  layout: ({ lines }) => layoutOf("logfmt", lines.flatMap((line) => logfmtKeys(line))),
};

export const LTSV_LOG: LogFormat = {
  names: ["ltsv"],
  label: "LTSV",
  // A table of URLs has a colon in each field too.
  recognize: (lines) => halfArePairs(lines, (line) => /^\w+:\/\//.test(line) ? [] : ltsvKeys(line)),
  layout: ({ lines }) => layoutOf("ltsv", lines.flatMap(ltsvKeys)),
};
