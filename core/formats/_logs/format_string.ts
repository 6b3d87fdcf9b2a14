/** The argument of `-log_format`: an Apache `LogFormat` or an nginx `log_format` string. */
import { usageError } from "../../messages/mod.ts";
import { columnNames } from "../_detect/names.ts";
import { apacheColumn, type Directive, nginxColumn } from "./directives.ts";
import type { LogLayout } from "./log_format.ts";
import { columnsIn, opening, type Slot, type Template } from "./template.ts";

const APACHE_DIRECTIVE =
  /%%|%[<>]?(?:!?\d{3}(?:,\d{3})*)?[<>]?(?:\{([^}]*)\})?[<>]?(\^\w\w|[A-Za-z])/g;
const NGINX_VARIABLE = /\$(?:\{(\w+)\}|(\w+))/g;
const STRING = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/gs;
const CONFIGURED = new RegExp(
  String.raw`^\s*(LogFormat\s+|log_format\s+[\w-]+\s+(?:escape=\w+\s+)?)?` +
    String.raw`((?:(?:${STRING.source})\s*)+)[\w-]*;?\s*$`,
  "s",
);
/** With this, nginx writes a backslash as it comes. */
const VERBATIM = /^\s*log_format\s+\S+\s+escape=none\s/;

/** The format itself, without the keyword, the name and the quotes of a configuration file. */
function unquoted(given: string): string {
  const [, keyword, strings = ""] = given.match(CONFIGURED) ?? [];
  const parts = [...strings.matchAll(STRING)].map(([, double, single]) => double ?? single);
  // Several strings in double quotes are fields in quotes, as in "%r" "%u".
  const isWrapped = keyword !== undefined || strings.startsWith("'") ||
    (parts.length === 1 && /\s/.test(parts[0]));
  return (isWrapped ? parts.join("") : given)
    .replace(/\\(["'\\t])/g, (_, mark) => mark === "t" ? "\t" : mark)
    .replace(/(\\n|\n)$/, "");
}

/** The literal text and the directives of a format, in order. */
function partsOf(format: string): (string | Directive)[] {
  const isNginx = /\$\{?[a-z]/i.test(format);
  const parts: (string | Directive)[] = [];
  let at = 0;
  for (const match of format.matchAll(isNginx ? NGINX_VARIABLE : APACHE_DIRECTIVE)) {
    const [text, first, second] = match;
    parts.push(format.slice(at, match.index));
    at = match.index + text.length;
    if (isNginx) parts.push(nginxColumn(first ?? second));
    else parts.push(...text === "%%" ? ["%"] : apacheColumn(second, first));
  }
  return [...parts, format.slice(at)].filter((part) => part !== "");
}

function withoutEscapes(part: string | Directive): string | Directive {
  return typeof part !== "string" && part.kind === "escaped" ? { ...part, kind: "text" } : part;
}

function slotsOf(parts: readonly (string | Directive)[]): Slot[] {
  const slots: Slot[] = [];
  for (const part of parts) {
    const last = slots.at(-1);
    if (typeof part === "string") {
      slots.pop();
      slots.push(
        last === undefined ? opening(part) : { ...last, separator: last.separator + part },
      );
    } else if (last?.separator === "") {
      throw usageError(
        `-log_format: nothing separates ${last.name} from ${part.name}, so they cannot be told ` +
          "apart; write one directive for both",
      );
    } else {
      slots.push({ ...part, separator: "" });
    }
  }
  const names = columnNames(slots.flatMap(({ name }) => name ?? []));
  return slots.map((slot, index) => {
    if (slot.name === undefined) return slot;
    const isLastValue = index === slots.length - 1 && slot.separator === "" &&
      ["status", "size"].includes(slot.kind);
    return { ...slot, name: names.shift(), traits: isLastValue ? { forbidden: " " } : slot.traits };
  });
}

/** A query that follows its path directly starts with a `?`, or is absent. */
function variantsOf(all: readonly (string | Directive)[]): (string | Directive)[][] {
  const nameOf = (part?: string | Directive) => typeof part === "string" ? undefined : part?.name;
  const parts = all.filter((part) => nameOf(part) !== "is_args");
  const query = parts.findIndex((part, index) =>
    nameOf(part) === "query" && nameOf(parts[index - 1]) === "path"
  );
  if (query < 0) return [parts];
  const path: Directive = { name: "path", kind: "word" };
  return [parts.toSpliced(query - 1, 1, path, "?"), parts.toSpliced(query, 1)];
}

export function formatStringLayout(formatString: string): LogLayout {
  const format = unquoted(formatString);
  const isVerbatim = VERBATIM.test(formatString);
  const parts = partsOf(format).map((part) => isVerbatim ? withoutEscapes(part) : part);
  if (parts.every((part) => typeof part === "string")) {
    throw usageError(
      "-log_format: it has no directive such as %h or $remote_addr; " +
        "put it in single quotes, so that the shell leaves it alone",
    );
  }
  if (format.includes("\n")) throw usageError("-log_format: it holds a line end; join its lines");
  const templates = variantsOf(parts).map((variant): Template => ({ slots: slotsOf(variant) }));
  return { grammar: { formatString, syntax: "templates", templates }, ...columnsIn(templates) };
}
