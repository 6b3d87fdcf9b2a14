/** The result of a query, as the rows that the writers take. */
import type { OutputColumn } from "../../core/formats/mod.ts";
import { doubles, encode, scratch } from "../../core/memory/mod.ts";
import { type Result, type SqlValue, valueText } from "../../core/sql/mod.ts";
import {
  cellOf,
  NULL_TEXT_BYTE,
  RowBuffer,
  type Rows,
  setSlice,
  storeInteger,
  storeMissing,
} from "../../core/values/mod.ts";

const COLUMN_TYPES = { int: "LS", real: "F", text: "S" } as const;

/** The formats that tell NULL from empty text. */
const WITH_NULL_TEXT = ["jsn", "parquet"];
const NULL_TEXT = Uint8Array.of(NULL_TEXT_BYTE);

export function outputColumns(result: Result, format: string): OutputColumn[] {
  return result.types().map((type, index) => ({
    label: result.columns[index],
    type: COLUMN_TYPES[type],
    isNullable: type !== "text",
    hasNullText: type === "text" && WITH_NULL_TEXT.includes(format),
  }));
}

function bytesOf(value: SqlValue, hasNullText = false): Uint8Array {
  if (value === null) return hasNullText ? NULL_TEXT : encode("");
  if (!(value instanceof Uint8Array)) return encode(valueText(value));
  // These formats put U+FFFD for what is not UTF-8. Doing it here keeps a blob from passing for NULL.
  return hasNullText ? encode(new TextDecoder().decode(value)) : value;
}

function writeValue({ type, hasNullText }: OutputColumn, cell: number, value: SqlValue): void {
  if (type === "S") {
    setSlice(cell, scratch.add(bytesOf(value, hasNullText)), scratch.top);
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
        columns.forEach((column, at) =>
          writeValue(column, cellOf(rows, row, at), batch[first + row][at])
        );
      }
      yield rows;
      scratch.release(mark);
    }
  }
  rows.dispose();
}
