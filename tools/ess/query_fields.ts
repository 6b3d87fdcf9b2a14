/** The fields with which a query reads a category whose columns were detected. */
import { derive } from "../../core/derived/mod.ts";
import { detectedAs } from "../../core/formats/detection.ts";
import type { Field } from "../../core/formats/fields.ts";
import { type Column, indexOfName, MISSING_MARKERS } from "../../core/values/mod.ts";

/** Whether a query sums a column, sorts by it, or has it in arithmetic or beside a number. */
function usesAsNumber(query: string, name: string): boolean {
  const column = String.raw`[\["\x60]?\b${name}\b[\]"\x60]?`;
  const uses = [
    String.raw`\b(sum|avg|total|min|max|abs|round|percentile|stddev\w*)\s*\(\s*(\w+\.)?${column}`,
    String.raw`\border\s+by\b[^()]*${column}`,
    String.raw`${column}\s*([-+*/%]|([<>=!]+|between)\s*-?\.?\d)`,
    String.raw`([-+*/%]|\d\s*[<>=!]+)\s*${column}`,
  ];
  return new RegExp(uses.join("|"), "i").test(query);
}

function namesMarker(query: string): boolean {
  return MISSING_MARKERS.some((marker) =>
    [`'${marker}'`, `"${marker}"`].some((text) => query.includes(text))
  );
}

/**
 * The widest fields, whose numbers may be missing. One that is text in the column spec, for its NAs or
 * its currency signs, stays text where the query takes it so.
 */
export function fieldsFor(
  query: string,
  declared: readonly Field[],
  widest: readonly Field[],
): Field[] {
  const isLog = declared.some(({ separator }) => separator !== undefined);
  return widest.map((field, index) => {
    if (field.name === undefined) return field;
    const isText = declared[index].type === "S";
    const staysText = field.hasSymbols ? !usesAsNumber(query, field.name) : namesMarker(query);
    if (isText && staysText) return declared[index];
    const isWidened = field.type === "F" && declared[index].type !== "F";
    return detectedAs({ ...field, isWidened }, field.type!, isLog);
  });
}

/** The derived columns that a query names, but for the names that it gives to results of its own. */
export function derivedIn(query: string, columns: readonly Column[]): Column[] {
  const text = query.toLowerCase().replaceAll(/'[^']*'|\S+:\S+/g, " ");
  const taken = new Set(text.match(/(?<=(\bas\s+|\bfrom\s+|\bjoin\s+|\)\s*)["[`]?)\w+/g));
  return [...new Set(text.match(/\w+/g)).difference(taken)]
    .filter((name) => indexOfName(columns, name) < 0)
    .flatMap((name) => derive(name, columns) ?? [])
    .map(({ name, type }) => ({ name, type }));
}
