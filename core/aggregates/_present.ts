/** Keeps missing values away from the aggregates. */
import { scratch } from "../memory/mod.ts";
import {
  CELL_SIZE,
  copyCells,
  hasMissing,
  isMissing,
  MOST_ROWS,
  type Rows,
} from "../values/mod.ts";
import { type Accumulator, recordOf, type Records } from "./_aggregate.ts";

const presentGroups = new Int32Array(MOST_ROWS);
const presentRecords = new Float64Array(MOST_ROWS);

/** Adds the values that are not missing. It uses the scratch area. */
export function addPresent(
  accumulator: Accumulator,
  groups: Int32Array,
  values: Rows,
  records: Records,
): void {
  if (!hasMissing(values)) return accumulator.add(groups, values, records);
  const start = scratch.reserveCells(values.count);
  let count = 0;
  for (let row = 0, cell = values.start; row < values.count; row++, cell += values.stride) {
    if (isMissing(cell)) continue;
    copyCells(cell, start + count * CELL_SIZE);
    presentGroups[count] = groups[row];
    presentRecords[count++] = recordOf(records, row);
  }
  accumulator.add(presentGroups, { start, stride: CELL_SIZE, count }, presentRecords);
}
