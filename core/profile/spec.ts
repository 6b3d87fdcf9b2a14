/** The column spec of `-o_pp_col`, and the command that reads the input with it. */
import { shellWord } from "../cli/clauses.ts";
import type { Field } from "../formats/fields.ts";
import { visibleText } from "../formats/visible_text.ts";
import { encode } from "../memory/text.ts";
import type { ColumnSummary, Summary } from "./summary.ts";
import { MOST_COLUMNS } from "../values/spec.ts";

function hexEscape(byte: number): string {
  return `\\x${byte.toString(16).padStart(2, "0")}`;
}

/** A mark in a number, written so that a shell neither splits nor expands it. */
function markText(byte: number): string {
  const mark = String.fromCharCode(byte);
  return /[.,_]/.test(mark) ? mark : hexEscape(byte);
}

export function attributesOf({ width, trim, escape, decimal, grouping }: Field): string[] {
  return [
    width !== undefined && `n=${width}`,
    trim && "trm",
    escape,
    decimal !== undefined && `decimal=${markText(decimal)}`,
    grouping !== undefined && `grouping=${markText(grouping)}`,
  ].filter((attribute) => typeof attribute === "string");
}

function wordsOf(field: Field): string[] {
  const { name, type, key, separator, width, trim, escape } = field;
  const spec = name === undefined
    ? ["X", ...attributesOf({ width, trim, escape })].join(",")
    : `${[type, ...attributesOf(field)].join(",")}:${name}${key === undefined ? "" : `:${key}`}`;
  return separator === undefined ? [spec] : [spec, `sep:${separator}`];
}

/** The arguments of `-d` for some columns, with an X for each of the others that must be passed. */
export function specOf(
  { profile: { reading } }: Summary,
  columns: readonly ColumnSummary[],
): string[] {
  const chosen = new Map(columns.slice(0, MOST_COLUMNS).map(({ index, field }) => [index, field]));
  const length = Math.max(0, ...[...chosen.keys()].map((index) => index + 1));
  return Array.from({ length }, (_, index) => {
    const field = chosen.get(index);
    if (field !== undefined) return wordsOf(field);
    return reading.format === "jsn" ? [] : wordsOf(reading.fields[index] ?? reading.otherFields);
  }).flat();
}

/** The columns that every row has, or all but the share of rows that may be bad. */
export function fullColumns({ columns, rows, tolerance }: Summary): ColumnSummary[] {
  return columns.filter(({ lengths }) => rows - lengths.count <= rows * tolerance);
}

/** Like `shellWord`, but a control character is written as an escape that the shell undoes. */
function visibleWord(word: string): string {
  if (visibleText(word) === word) return shellWord(word);
  return `$'${word.replace(/[^\w.:/-]/gu, (sign) => [...encode(sign)].map(hexEscape).join(""))}'`;
}

/** The words of an aq_pp command that reads the input, quoted for a shell. */
export function startingWords(summary: Summary): string[] {
  const { profile: { reading, totals }, columns, rows } = summary;
  const hasShortRows = columns.some(({ lengths }) => lengths.count < rows);
  const isPadded = hasShortRows && reading.format === "csv";
  const hasBadRows = totals.badRows > 0 || (hasShortRows && !isPadded) ||
    columns.some(({ misfits }) => misfits > 0);
  const option = `${reading.option}${isPadded ? ",pad" : ""}${hasBadRows ? ",eok" : ""}`;
  const rest = [...reading.paths, "-d", ...specOf(summary, columns)];
  return ["aq_pp", visibleText(option), ...rest.map(visibleWord)];
}
