/** The result of a query, as the rows that the writers take. */
import type { OutputColumn } from "../../core/formats/mod.ts";
import { doubles, encode, scratch } from "../../core/memory/mod.ts";
import { type Result, type SqlValue, valueText } from "../../core/sql/mod.ts";
import {
  cellOf,
  type ColumnType,
  RowBuffer,
  type Rows,
  setSlice,
  storeInteger,
  storeMissing,
} from "../../core/values/mod.ts";

const COLUMN_TYPES = { int: "LS", real: "F", text: "S" } as const;

export function outputColumns(result: Result): OutputColumn[] {
  return result.types().map((type, index) => ({
    label: result.columns[index],
    type: COLUMN_TYPES[type],
    isNullable: type !== "text",
  }));
}

function writeValue(type: ColumnType, cell: number, value: SqlValue): void {
  if (type === "S") {
    const content = value instanceof Uint8Array
      ? value
      : encode(value === null ? "" : valueText(value));
    setSlice(cell, scratch.add(content), scratch.top);
  } else if (value === null) {
    storeMissing(cell);
  } else if (type === "F") {
    doubles[cell >> 3] = Number(value);
  } else {
    storeInteger(cell, value as bigint);
  }
}

export function* resultRows(result: Result, columns: readonly OutputColumn[]): Generator<Rows> {
  const rows = new RowBuffer(columns.length);
  for (const batch of result.batches()) {
    for (let first = 0; first < batch.length; first += rows.count) {
      const mark = scratch.mark();
      rows.count = Math.min(rows.capacity, batch.length - first);
      for (let row = 0; row < rows.count; row++) {
        columns.forEach(({ type }, column) =>
          writeValue(type, cellOf(rows, row, column), batch[first + row][column])
        );
      }
      yield rows;
      scratch.release(mark);
    }
  }
  rows.dispose();
}
