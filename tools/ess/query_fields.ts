/** The fields with which a query reads a category whose columns were detected. */
import { derive } from "../../core/derived/mod.ts";
import { detectedAs } from "../../core/formats/detection.ts";
import type { Field } from "../../core/formats/fields.ts";
import { columnUses, rangedTokens } from "../../core/sql/syntax.ts";
import { type Column, foldCase, indexOfName, MISSING_MARKERS } from "../../core/values/mod.ts";

/** After these, a name is that of a result or of a table. */
const BEFORE_OWN_NAME = ["as", "from", "join", ")"];

function namesMarker(query: string): boolean {
  return rangedTokens(query).some(({ kind, text, start }) =>
    kind === "quoted" && `'"`.includes(query[start]) && MISSING_MARKERS.includes(text)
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
  const all = widest.flatMap(({ name }) => name ?? []);
  const uses = columnUses(query, rangedTokens(query), all);
  const hasMarker = namesMarker(query);
  return widest.map((field, index) => {
    if (field.name === undefined) return field;
    const isText = declared[index].type === "S";
    const staysText = field.hasSymbols ? !uses.has(foldCase(field.name)) : hasMarker;
    if (isText && staysText) return declared[index];
    const isWidened = field.type === "F" && declared[index].type !== "F";
    return detectedAs({ ...field, isWidened }, field.type!, isLog);
  });
}

/** The derived columns that a query names, but for the names that it gives to results of its own. */
export function derivedIn(query: string, columns: readonly Column[]): Column[] {
  const [named, taken] = [new Set<string>(), new Set<string>()];
  let previous = "";
  for (const { kind, text, start } of rangedTokens(query)) {
    const isName = kind !== "symbol" && query[start] !== "'";
    if (isName) (BEFORE_OWN_NAME.includes(previous) ? taken : named).add(foldCase(text));
    previous = kind === "quoted" ? "" : foldCase(text);
  }
  return [...named.difference(taken)]
    .filter((name) => indexOfName(columns, name) < 0)
    .flatMap((name) => derive(name, columns) ?? [])
    .map(({ name, type }) => ({ name, type }));
}
