/** Encodes one row group, on whichever thread it is. */
import { BATCH, joinBytes, kernel, scratch, words, writeStruct } from "../../../memory/mod.ts";
import { CELL_SIZE, isSlice, type Rows } from "../../../values/mod.ts";
import { STORAGE } from "../../_binary.ts";
import type { OutputColumn } from "../../_format.ts";
import type { RowGroup } from "./_cutter.ts";
import { writeNumbers } from "./_numbers.ts";
import { type ChunkLayout, ChunkWriter } from "./_pages.ts";
import type { Statistics } from "./_statistics.ts";
import { printAddresses, repairText, writeStrings } from "./_strings.ts";

export interface EncodedChunk extends ChunkLayout {
  readonly statistics: Statistics;
}

export interface EncodedGroup {
  readonly rows: number;
  /** The chunks of all the columns, one after another. */
  readonly pages: Uint8Array<ArrayBuffer>;
  readonly chunks: readonly EncodedChunk[];
  /** The labels of the columns that had bytes that are not UTF-8. */
  readonly repaired: readonly string[];
  /** The buffer that held the records. */
  readonly spare: ArrayBuffer;
}

/** Puts records in the scratch area, and gives the cells of each column, side by side. */
function transpose(columns: readonly OutputColumn[], { records, rows }: RowGroup): Rows[] {
  const start = scratch.add(records);
  const end = start + records.length;
  const cells = scratch.reserveCells(rows * columns.length);
  const offsetOf = (column: number) => column * rows * CELL_SIZE;
  const fields = scratch.reserveCells(columns.length);
  words.set(columns.flatMap(({ type }, column) => [STORAGE[type], offsetOf(column)]), fields >> 2);
  const batch = scratch.reserveCells(Math.ceil(BATCH.sizeof / CELL_SIZE));
  writeStruct(BATCH, batch, {
    cells,
    stride: CELL_SIZE,
    starts: scratch.reserveCells(rows),
    capacity: rows,
    count: 0,
    faults: scratch.reserveCells(rows),
    faultCount: 0,
    lines: 0,
  });
  kernel.scanRecords(fields, columns.length, batch, start, end, end);
  return columns.map((_, column) => ({
    start: cells + offsetOf(column),
    stride: CELL_SIZE,
    count: rows,
  }));
}

export function encodeGroup(columns: readonly OutputColumn[], group: RowGroup): EncodedGroup {
  const groupMark = scratch.mark();
  const parts: Uint8Array[] = [];
  const repaired: string[] = [];
  const chunks = transpose(columns, group).map((cells, index) => {
    const { label, type, isNullable = false } = columns[index];
    const mark = scratch.mark();
    const writer = new ChunkWriter(parts);
    if (type === "IP") printAddresses(cells);
    if (type === "S" && repairText(cells)) repaired.push(label);
    const statistics = isSlice(type)
      ? writeStrings(cells, writer)
      : writeNumbers(type, isNullable, cells, writer);
    scratch.release(mark);
    return { ...writer.layout, statistics };
  });
  scratch.release(groupMark);
  const { rows, records } = group;
  return { rows, pages: joinBytes(parts), chunks, repaired, spare: records.buffer };
}
