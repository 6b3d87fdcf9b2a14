/** Finds the columns that only invisible characters keep from being numbers. */
import { bytes, shown } from "../../memory/mod.ts";
import { isNumeric } from "../../values/mod.ts";
import type { Field } from "../fields.ts";
import { visiblePart } from "../_invisible.ts";
import type { Cells } from "./oddities.ts";
import { typeOfKinds } from "./value_kind.ts";

interface Surveyed {
  readonly field: Field;
  readonly kinds: readonly number[];
  readonly doubt?: string;
}

/** The index of the first value with an invisible character at an end, or -1. */
function findMarked(cells: Cells): number {
  for (let at = 0; at < cells.length; at += 2) {
    if (bytes[cells[at]] < 0x80 && bytes[cells[at + 1] - 1] < 0x80) continue;
    const [start, end] = visiblePart(cells[at], cells[at + 1]);
    if (start < end && end - start < cells[at + 1] - cells[at]) return at;
  }
  return -1;
}

function visibleCells(cells: Cells): Cells {
  return cells.flatMap((start, at) => at % 2 === 0 ? visiblePart(start, cells[at + 1]) : []);
}

/** Surveys columns, and again without such characters where there are any. */
export function surveyVisible<Survey extends Surveyed>(
  columns: readonly Cells[],
  survey: (columns: readonly Cells[]) => Survey[],
): Survey[] {
  const surveys = survey(columns);
  const isNumber = ({ kinds }: Survey) => isNumeric(typeOfKinds(kinds));
  const marked = columns.map((cells, index) => isNumber(surveys[index]) ? -1 : findMarked(cells));
  if (marked.every((at) => at < 0)) return surveys;
  const trimmed = columns.map((cells, index) => marked[index] < 0 ? cells : visibleCells(cells));
  return survey(trimmed).map((found, index) => {
    const at = marked[index];
    if (at < 0 || !isNumber(found)) return surveys[index];
    const value = shown(columns[index][at], columns[index][at + 1]);
    const doubt = `column ${found.field.name} is read as numbers, without the invisible ` +
      `character in ${value}; -d settles its type`;
    return { ...found, field: { ...found.field, trim: "invisible" }, doubt };
  });
}
