/** Prints the plan of an input as the `-f` and `-d` that give it, ready for a shell. */
import { COMMA, TAB } from "../../memory/mod.ts";
import { hexEscape, shellPart } from "../../messages/mod.ts";
import type { Field } from "../fields.ts";
import type { InputOptions, Layout } from "../_format.ts";

/** A byte as the value of an attribute. */
export function byteText(byte: number): string {
  if (byte === TAB) return "'\\t'";
  const character = String.fromCharCode(byte);
  const isPlain = /[ -~]/.test(character) && !/['\\:]/.test(character);
  return shellPart(isPlain ? character : hexEscape(byte));
}

export function markerText(marker: string): string {
  return shellPart(marker.replace(/[,'\\]/g, (mark) => hexEscape(mark.charCodeAt(0))));
}

function present(words: readonly (string | false | undefined)[]): string[] {
  return words.filter((word) => typeof word === "string");
}

function trimText({ trim, type }: Field): string | undefined {
  if (trim === "invisible" || (trim === "outside" && type === "S")) return `trm=${trim}`;
  return trim ? "trm" : undefined;
}

/** The attributes of a field in `-d`. `markText` writes the byte of a mark in a number. */
export function fieldAttributes(field: Field, markText: (byte: number) => string): string[] {
  const { width, decimal, grouping } = field;
  return present([
    width !== undefined && `n=${width}`,
    trimText(field),
    field.escape,
    field.unquoted && "noq",
    field.hex && "hex",
    field.hasSymbols && "symbols",
    field.letterCase,
    decimal !== undefined && `decimal=${markText(decimal)}`,
    grouping !== undefined && `grouping=${markText(grouping)}`,
  ]);
}

function fieldText(field: Field): string {
  const { name, type = "", key, separator } = field;
  const typeText = name === undefined ? "X" : type.toLowerCase();
  const head = [typeText, ...fieldAttributes(field, byteText)].join(",");
  const column = present([head, name, key !== undefined && shellPart(key)]).join(":");
  return separator === undefined ? column : `${column} sep:${shellPart(separator)}`;
}

/** The arguments of `-d`. */
export function fieldsText(fields: readonly Field[]): string {
  return fields.map(fieldText).join(" ");
}

function formatAttributes({ format, separator, quoted, log }: InputOptions): string[] {
  if (log !== undefined) return log.isDivided ? ["div"] : present([log.name && `log=${log.name}`]);
  if (format !== "csv") return [format];
  return present([
    quoted && "csv",
    (separator !== COMMA || !quoted) && `sep=${byteText(separator)}`,
  ]);
}

/** The option `-f` with the attributes that tell how records are read, but not what errors cost. */
export function optionText(options: InputOptions): string {
  const { skip, encoding, base, comment, missingText, log, option = "-f" } = options;
  return present([
    log?.formatString ? `-log_format ${shellPart(log.formatString)} ${option}` : option,
    ...formatAttributes(options),
    encoding !== undefined && `enc=${encoding}`,
    base !== undefined && `base=${shellPart(base)}`,
    skip !== undefined && `+${skip.count}${skip.unit === "lines" ? "" : skip.unit[0]}`,
    comment !== undefined && `comment=${markerText(comment)}`,
    options.refusesExtra && "nox",
    options.padsShortRows && "pad",
    options.skipsEmptyRows && "noblank",
    options.marksMissing && (missingText === undefined ? "null" : `null=${shellPart(missingText)}`),
    options.isExact && "exact",
    options.checksUtf8 && "utf8",
  ]).join(",");
}

/** The name of an input, with its spec if that was detected. */
export function describeInput({ name, options, fields }: Layout): string {
  if (!options.hasDetectedDialect || fields.length === 0) return name;
  return `${name} as ${optionText(options)} -d ${fieldsText(fields)}`;
}
