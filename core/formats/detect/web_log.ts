/** The access logs of Apache and nginx. */
import { type Field, parseFields } from "../fields.ts";

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const COMMON = String.raw`\S+ \S+ .+? \[\d\d/\w{3}/\d{4}:[^\]]+\] ${QUOTED} (?:\d{3}|-) (?:\d+|-)`;
const COMBINED = `${COMMON} ${QUOTED} ${QUOTED}`;

const COMMON_SPEC = [
  ...["s:ip", "sep: ", "s:ident", "sep: ", "s:user", "sep: [", "s:time", 'sep:] "'],
  ...["s,clf:request", 'sep:" ', "s:status", "sep: ", "s:bytes"],
];
const COMBINED_SPEC = [...COMMON_SPEC, 'sep: "', "s,clf:referrer", 'sep:" "', "s,clf:agent"];

/** From the longest layout to the shortest. What a server adds at the end is one more column. */
const LAYOUTS: readonly (readonly [pattern: string, spec: readonly string[]])[] = [
  [`${COMBINED} `, [...COMBINED_SPEC, 'sep:" ', "s:extra"]],
  [`${COMBINED}$`, [...COMBINED_SPEC, 'sep:"']],
  [`${COMMON} `, [...COMMON_SPEC, "sep: ", "s:extra"]],
  [`${COMMON}$`, COMMON_SPEC],
];

/** The columns whose type the sample settles. The others are strings. */
export const TYPED_LOG_COLUMNS: ReadonlySet<string> = new Set(["ip", "status", "bytes"]);

const MOST_LINES = 20;
/** Servers cut a request at 8 KB, and the patterns are slow on far longer lines. */
const LONGEST_LINE = 32 * 1024;

/** The fields of a log, all as strings, if at least half of the first lines are of one layout. */
export function logFields(text: string): Field[] | undefined {
  const lines = text.split("\n", MOST_LINES).filter((line) => line.trim() !== "");
  const likely = lines.filter((line) => line.length < LONGEST_LINE && line.includes('] "'));
  if (likely.length === 0) return undefined;
  const layout = LAYOUTS.find(([source]) => {
    const pattern = new RegExp(`^${source}`);
    return likely.filter((line) => pattern.test(line)).length * 2 >= lines.length;
  });
  return layout && parseFields(layout[1]);
}
