/** The access logs of Apache and nginx. */
import { parseFields } from "../fields.ts";
import type { LogFormat } from "./log_format.ts";

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const COMMON = String.raw`\S+ \S+ .+? \[\d\d/\w{3}/\d{4}:[^\]]+\] ${QUOTED} (?:\d{3}|-) (?:\d+|-)`;
const COMBINED = `${COMMON} ${QUOTED} ${QUOTED}`;

const COMMON_SPEC = [
  ...["s:ip", "sep: ", "s:ident", "sep: ", "s:user", "sep: [", "s:time", 'sep:] "'],
  ...["s,clf:request", 'sep:" ', "s:status", "sep: ", "s:bytes"],
];
const COMBINED_SPEC = [...COMMON_SPEC, 'sep: "', "s,clf:referrer", 'sep:" "', "s,clf:agent"];

/** The first that fits half the lines is taken. What a server adds at the end is one more column. */
const LAYOUTS: readonly (readonly [pattern: string, spec: readonly string[]])[] = [
  [`${COMBINED} `, [...COMBINED_SPEC, 'sep:" ', "s:extra"]],
  [`${COMBINED}$`, [...COMBINED_SPEC, 'sep:"']],
  [`${COMMON} `, [...COMMON_SPEC, "sep: ", "s:extra"]],
  [`${COMMON}$`, COMMON_SPEC],
];

/** Servers cut a request at 8 KB, and the patterns are slow on far longer lines. */
const LONGEST_LINE = 32 * 1024;

export const APACHE_LOG: LogFormat = {
  label: "Web Log",
  recognize(lines) {
    const likely = lines.filter((line) => line.length < LONGEST_LINE && line.includes('] "'));
    if (likely.length === 0) return undefined;
    const [, spec] = LAYOUTS.find(([source]) => {
      const pattern = new RegExp(`^${source}`);
      return likely.filter((line) => pattern.test(line)).length * 2 >= lines.length;
    }) ?? [];
    const typedColumns = ["ip", "status", "bytes"];
    return spec && { format: "div", fields: parseFields(spec), typedColumns };
  },
};
