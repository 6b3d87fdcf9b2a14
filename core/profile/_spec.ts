/** The column spec of `-o_pp_col`, and the command that reads the input with it. */
import type { Field } from "../formats/fields.ts";
import { fieldAttributes } from "../formats/mod.ts";
import { hexEscape, visibleText, visibleWord } from "../messages/mod.ts";
import { MOST_COLUMNS } from "../values/mod.ts";
import type { ColumnSummary, Summary } from "./_summary.ts";

/** A mark in a number, written so that a shell neither splits nor expands it. */
function markText(byte: number): string {
  const mark = String.fromCharCode(byte);
  return /[.,_]/.test(mark) ? mark : hexEscape(byte);
}

export function attributesOf(field: Field): string[] {
  return fieldAttributes(field, markText);
}

function wordsOf(field: Field): string[] {
  const { name, type, key, separator, width, trim, escape } = field;
  const head = name === undefined
    ? ["X", ...attributesOf({ width, trim, escape })]
    : [type, ...attributesOf(field)];
  const parts = name === undefined ? [] : [name, key].filter((part) => part !== undefined);
  const spec = [head.join(","), ...parts].join(":");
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

/** What follows `-f` to read the input with the spec of `-o_pp_col`, for `-f$(...)` in a shell. */
export function inputAttributes({ profile: { reading, totals }, tolerance }: Summary): string {
  // What a substitution gives is split and expanded, but its quotes are not removed.
  const bare = reading.option.replace(/^(-log_format .* )?[^,]*/, "").replace(
    /'([^']*)'/g,
    (_, text: string) => text.replace(/[ *?[]/g, (mark) => hexEscape(mark.charCodeAt(0))),
  );
  return tolerance > 0 || totals.badRows > 0 ? `${bare},eok` : bare;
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
