/** The fields with which a query reads a category whose columns were detected. */
import { detectedAs } from "../../core/formats/detection.ts";
import type { Field } from "../../core/formats/fields.ts";
import { columnUses, namesMarker, rangedTokens } from "../../core/sql/syntax.ts";
import { foldCase } from "../../core/values/mod.ts";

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
  const hasMarker = namesMarker(query, rangedTokens(query));
  return widest.map((field, index) => {
    if (field.name === undefined) return field;
    const isText = declared[index].type === "S";
    const staysText = field.hasSymbols ? !uses.has(foldCase(field.name)) : hasMarker;
    if (isText && staysText) return declared[index];
    const isWidened = field.type === "F" && declared[index].type !== "F";
    return detectedAs({ ...field, isWidened }, field.type!, isLog);
  });
}
