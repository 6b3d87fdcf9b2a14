/** The W3C extended format of IIS and CloudFront, whose `#Fields:` lines name the columns. */
import { columnNames } from "../_detect/names.ts";
import type { LogFormat } from "./log_format.ts";
import { columnsIn, type SlotKind, type Template } from "./template.ts";

export const FIELDS_DIRECTIVE = "#Fields:";

/** The titles that a line gives, if it is a `#Fields:` line. */
export function titlesIn(line: string): string[] | undefined {
  if (!line.startsWith(FIELDS_DIRECTIVE)) return undefined;
  return line.slice(FIELDS_DIRECTIVE.length).trim().split(/\s+/);
}

function kindOf(title: string): SlotKind {
  if (/^(sc-|cs-)?bytes$/i.test(title)) return "size";
  if (/^sc-status$/i.test(title)) return "status";
  // A header or a part of the URL is text, even if the sample has only `-` for it.
  return /\(|uri|username|forwarded-for|^date$|^time$/i.test(title) ? "text" : "value";
}

function w3cTemplate(titles: readonly string[], separator: string): Template {
  const slots = columnNames(titles).map((name, index) => {
    const isLast = index === titles.length - 1;
    const start = titles[index] === "date" ? { start: "9" } : {};
    return {
      name,
      kind: kindOf(titles[index]),
      separator: isLast ? "" : separator,
      traits: isLast ? { ...start, forbidden: separator } : start,
    };
  });
  return { slots };
}

/** Some servers end each line with a separator. */
export function w3cTemplates(titles: readonly string[], separator: string): Template[] {
  const { slots } = w3cTemplate(titles, separator);
  return [{ slots }, { slots: slots.with(-1, { ...slots.at(-1)!, separator, traits: {} }) }];
}

export const W3C_LOG: LogFormat = {
  names: ["w3c"],
  label: "W3C Log",
  recognize(lines) {
    const firstRecord = lines.findIndex((line) => !line.startsWith("#"));
    const directives = firstRecord < 0 ? lines : lines.slice(0, firstRecord);
    return directives.some((line) => (titlesIn(line)?.length ?? 0) > 1 && !line.includes(","));
  },
  layout({ lines, hasAllDirectives }) {
    const lists = lines.map(titlesIn).filter((titles) => titles !== undefined);
    const separator = lines.find((line) => !line.startsWith("#"))?.includes("\t") ? "\t" : " ";
    const isUniform = hasAllDirectives && new Set(lists.map(String)).size === 1;
    return {
      grammar: { name: "w3c", syntax: "w3c", separator, titles: lists[0] ?? [""], isUniform },
      ...columnsIn(lists.map((titles) => w3cTemplate(titles, separator))),
    };
  },
};
