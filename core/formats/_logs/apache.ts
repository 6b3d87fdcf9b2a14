/** The access logs of Apache and nginx, as they are usually configured. */
import type { Field } from "../fields.ts";
import { halfFit, type LogFormat, type LogLayout } from "./log_format.ts";
import { BSD_TIME, ISO_TIME } from "./syslog.ts";
import { columnsIn, combinations, type Template, template } from "./template.ts";

/** A part of a line: what recognises it, and the templates that read it. */
interface Part {
  readonly pattern: string;
  readonly templates: readonly string[];
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const ADDRESS = String.raw`(?:\d+\.\d+\.\d+\.\d+|[\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:.]*)`;
const CLIENT = String.raw`[^\s,]+(?:, ?[^\s,]+)*`;
const USER = String.raw`\S+ .+?`;
const NAMES = "{ident} {user}";

const TAGGED = "{syslog_host} {syslog_tag:word}: ";
const PREFIXES: readonly Part[] = [
  ...[[BSD_TIME, "bsdTime"], [ISO_TIME, "isoTime"]].map(([time, kind]) => ({
    pattern: String.raw`(?:<\d+>)?${time} \S+ \S+: `,
    templates: combinations(["", "<{:digits}>"], [`{syslog_time:${kind}} ${TAGGED}`]),
  })),
  { pattern: "", templates: [""] },
];

const VHOST: Part = {
  pattern: String.raw`[\w.*-]+:\d+ ${CLIENT} \S+ \S.*?`,
  templates: [`{host:word}:{port:digits} {ip:client} ${NAMES}`],
};
const NAMED_HOST: Part = {
  pattern: String.raw`(?!${ADDRESS} )[\w.*-]*\w ${ADDRESS}(?:, ?[^\s,]+)* \S+ \S.*?`,
  templates: [`{host} {ip:client} ${NAMES}`],
};
const USUAL: Part = { pattern: `${CLIENT} ${USER}`, templates: [`{ip:client} ${NAMES}`] };

function forwardedIn(open: string, close: string): Part {
  const escaped = (text: string) => text.replace(/[()[\]]/g, "\\$&");
  return {
    pattern: String.raw`\S+ ${escaped(open)}[\w.:, -]*${escaped(close)} ${USER}`,
    templates: [`{ip:client} ${open}{forwarded}${close} ${NAMES}`],
  };
}

/** What comes before the time. The first that fits half the lines is taken. */
const HEADS: readonly Part[] = [
  VHOST,
  NAMED_HOST,
  forwardedIn("(", ")"),
  forwardedIn("[", "]"),
  forwardedIn("- [", "]"),
  forwardedIn('"', '"'),
  {
    pattern: `"[^"]*" ${ADDRESS} ${USER}`,
    templates: [`"-" {ip:client} ${NAMES}`, `"{ip:client}" {proxy} ${NAMES}`],
  },
  {
    pattern: String.raw`${CLIENT} ${ADDRESS} \S+ \S.*?`,
    templates: [`- {ip:client} ${NAMES}`, `{ip:client} {proxy} ${NAMES}`],
  },
  USUAL,
  { pattern: String.raw`${CLIENT} \S+`, templates: ["{ip:client} {user}"] },
  { pattern: CLIENT, templates: ["{ip:client}"] },
];

const REQUEST_PATTERN = String.raw` \[\d\d/\w{3}/\d{4}:[^\]]+\] ${QUOTED} (?:\d{3}|-) (?:\d+|-)`;
const REQUEST = ' [{time:webTime}] "{request:escaped}" {status:status} {bytes:size}';
const AGENT_PATTERN = ` ${QUOTED} ${QUOTED}`;
const AGENT = ' "{referrer:escaped}" "{agent:escaped}"';

function findStart(lines: readonly string[], heads: readonly Part[]): Part | undefined {
  if (!halfFit(lines, /\] "/)) return undefined;
  for (const prefix of PREFIXES) {
    if (!halfFit(lines, new RegExp(`^${prefix.pattern}`))) continue;
    for (const head of heads) {
      const pattern = `^${prefix.pattern}${head.pattern}${REQUEST_PATTERN}`;
      if (!halfFit(lines, new RegExp(`${pattern}(?: |$)`))) continue;
      return { pattern, templates: combinations(prefix.templates, head.templates) };
    }
  }
}

/**
 * The same templates, but refusing a line that has more words before its time. Only a user's name may
 * hold spaces, and where the ident is usually `-`, only after that.
 */
function withoutShifts(texts: readonly string[], isIdentUnset: boolean): string[] {
  const strict = texts.map((text) => text.replace(" [{time", " {:empty}[{time"));
  if (!texts[0].includes(NAMES)) return strict;
  if (!isIdentUnset) return [...texts];
  return [...texts.map((text) => text.replace("{ident}", "{ident:unset}")), ...strict];
}

/** The fields with the separators of a template, as `-d` would give them. */
function dividedFields(fields: readonly Field[], { slots }: Template): Field[] {
  return fields.map((field, index) => ({
    ...field,
    separator: slots[index].separator || undefined,
  }));
}

export const APACHE_LOG: LogFormat = {
  names: ["common", "combined", "vhost"],
  label: "Web Log",
  recognize: (lines) => findStart(lines, HEADS) !== undefined,
  layout({ firstLines, lines }, name): LogLayout {
    const usual = name === "vhost" ? VHOST : USUAL;
    const start = findStart(firstLines, name === "vhost" ? [VHOST, NAMED_HOST] : HEADS) ??
      { ...usual, pattern: `^${usual.pattern}${REQUEST_PATTERN}` };
    const followedBy = (pattern: string) => new RegExp(start.pattern + pattern);
    const combined = followedBy(AGENT_PATTERN);
    const hasOtherTail = halfFit(firstLines, followedBy(`(?!${AGENT_PATTERN}) `));
    const showsAgent = halfFit(firstLines, combined) ||
      (!hasOtherTail && lines.some((line) => combined.test(line)));
    const isCombined = name === "combined" || (name !== "common" && showsAgent);
    const hasExtra = halfFit(firstLines, followedBy(isCombined ? `${AGENT_PATTERN} ` : " "));
    const tails = isCombined
      ? [...hasExtra ? [`${AGENT} {extra}`] : [], `${AGENT}...`, ""]
      : hasExtra
      ? [" {extra}", ""]
      : ["", ' "{:escaped}" "{:escaped}"...'];
    const hasEscapedUser = lines.some((line) => line.includes("\\") && /^[^[\\]*\\/.test(line));
    const texts = combinations(start.templates, [REQUEST], tails);
    const templates = withoutShifts(texts, halfFit(firstLines, / - [^[]+ \[\d\d\//))
      .map((text) => template(hasEscapedUser ? text.replace("{user}", "{user:escaped}") : text));
    const { fields, typed } = columnsIn(templates);

    const isUsual = start.templates[0] === USUAL.templates[0];
    const otherTail = isCombined ? `(?:${hasExtra ? AGENT_PATTERN : ""})?$` : hasExtra ? "$" : " ";
    const varied = followedBy(otherTail);
    const isDivided = isUsual && name === undefined &&
      !lines.some((line) => /^[^\s,]+,/.test(line) || varied.test(line));
    const hasHost = fields.some((field) => field.name === "host");
    name ??= hasHost ? "vhost" : isCombined ? "combined" : "common";
    return {
      grammar: { name, syntax: "templates", templates, isDivided },
      fields: isDivided ? dividedFields(fields, templates[0]) : fields,
      typed,
    };
  },
};
