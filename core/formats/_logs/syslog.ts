/** Syslog: RFC 3164, as daemons also write it to files, and RFC 5424. */
import { halfFit, type LogFormat } from "./log_format.ts";
import { columnsIn, combinations, template } from "./template.ts";

export const BSD_TIME = String.raw`[A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d(?:\.\d{6})?`;
export const ISO_TIME = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[\d.:Z+-]*`;

/** An application's own log has its level where syslog has the host. */
const LEVEL = String.raw`\[?(?:TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|CRITICAL)\]? `;
const RFC_3164 = new RegExp(
  String.raw`^(?:<\d{1,3}>)?(?:${BSD_TIME}|${ISO_TIME}) (?!${LEVEL})[\w.:-]+ [^\s:]+:(?: |$)`,
  "i",
);
const RFC_5424 = new RegExp(String.raw`^<\d{1,3}>1 (?:${ISO_TIME}|-) \S+ \S+ \S+ \S+ [-[]`);

const PRIORITY = "<{priority:digits}>";
const TAGS = [
  "{program:word}[{pid:digits}]: {message}",
  "{program:word}: {message}",
  "{program:word}[{pid:digits}]:",
  "{program:word}:",
  "{message}",
];
const COLUMNS_5424 = combinations(
  [`${PRIORITY}1 `],
  ["{time:isoTime}", "{time:dash}"],
  [" {host} {program} {pid:value} {msgid} "],
  ["{data:dash} {message}", "{data:bracketed}] {message}", "{data:dash}", "{data:bracketed}]"],
);

export const SYSLOG: LogFormat = {
  names: ["syslog"],
  label: "Syslog",
  recognize: (lines) => halfFit(lines, new RegExp(`${RFC_3164.source}|${RFC_5424.source}`, "i")),
  layout({ firstLines, lines }) {
    const hasPriority = lines.some((line) => /^<\d+>/.test(line));
    const times = ["{time:bsdTime} {host} ", "{time:isoTime} {host} "];
    if (halfFit(firstLines, /^(<\d+>)?\d{4}-/)) times.reverse();
    times.push("{time:fineBsdTime} {host} ");
    const older = combinations(hasPriority ? [PRIORITY, ""] : ["", PRIORITY], times, TAGS);
    const isNewer = halfFit(firstLines, RFC_5424);
    const all = isNewer ? [...COLUMNS_5424, ...older] : [...older, ...COLUMNS_5424];
    const templates = all.map(template);
    const hasNewer = lines.some((line) => RFC_5424.test(line));
    const { fields, typed } = columnsIn([template(hasNewer ? COLUMNS_5424[0] : older[0])]);
    return { grammar: { name: "syslog", syntax: "templates", templates }, fields, typed };
  },
};
