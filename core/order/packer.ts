/**
 * One thread's share of a sort. It prints each row as the outputs will show it, and packs its sort
 * columns for the main thread.
 *
 * A pack is one batch: two words for its row count and its size, the cells of the sort columns, for
 * each channel a word for the printed size of each row, and the strings. The cell of a string holds
 * offsets from the start of the pack.
 */
import type { Channels } from "../formats/writing.ts";
import { copyText, kernel, OutputBuffer, view, words } from "../memory/mod.ts";
import type { Chunk, Consumer } from "../run/mod.ts";
import { Printer } from "../run/printer.ts";
import {
  CELL_SIZE,
  cellOf,
  type Column,
  type ColumnType,
  copyColumn,
  isSlice,
  type Rows,
  setSlice,
} from "../values/mod.ts";
import { keyType, type SortKey, storeValue } from "./_by_value.ts";
import { TextOrderCheck } from "./_text_order.ts";

export interface PackPlan {
  readonly keys: readonly SortKey[];
  readonly channels: Channels;
}

/** The channel of the packs. They follow the text of their rows, which has the printer's channels. */
export const PACKS = -1;

const HEADER_SIZE = 8;

export interface Pack {
  readonly keys: Rows;
  /** For each channel, the printed size of each row. */
  readonly sizes: readonly Int32Array[];
  /** The address of the strings. */
  readonly text: number;
}

function layOut(start: number, count: number, width: number, channels: number): Pack {
  const keys = { start: start + HEADER_SIZE, stride: width * CELL_SIZE, count };
  const first = cellOf(keys, count, 0) >> 2;
  const sizes = Array.from(
    { length: channels },
    (_, channel) => words.subarray(first + channel * count, first + (channel + 1) * count),
  );
  return { keys, sizes, text: (first + channels * count) * 4 };
}

/** The packs in a range of the heap, with their cells pointing at their strings. */
export function* unpack(
  start: number,
  end: number,
  types: readonly ColumnType[],
  channels: number,
): Generator<Pack> {
  for (; start < end; start += view.getInt32(start + 4, true)) {
    const pack = layOut(start, view.getInt32(start, true), types.length, channels);
    types.forEach((type, column) => {
      if (isSlice(type)) shiftSlices(pack.keys, column, start);
    });
    yield pack;
  }
}

function shiftSlices(rows: Rows, column: number, shift: number): void {
  for (let row = 0, cell = cellOf(rows, 0, column); row < rows.count; row++, cell += rows.stride) {
    words[cell >> 2] += shift;
    words[(cell >> 2) + 1] += shift;
  }
}

/** Copies a column's strings to `out`, points its cells at them from `base`, and returns their end. */
function packText({ start, stride, count }: Rows, out: number, base: number): number {
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    const end = copyText(words[cell >> 2], words[(cell >> 2) + 1], out);
    setSlice(cell, out - base, end - base);
    out = end;
  }
  return out;
}

export class SortPacker implements Consumer<undefined> {
  readonly ordered = false;
  readonly needsOnlyOrder = true;
  readonly used: ReadonlySet<number>;
  private readonly printer: Printer;
  private readonly buffer = new OutputBuffer();
  private readonly checks: readonly TextOrderCheck[];

  constructor(private readonly plan: PackPlan, private readonly columns: readonly Column[]) {
    this.printer = new Printer(plan.channels);
    this.used = new Set([...plan.keys.map(({ column }) => column), ...this.printer.used]);
    const isByValue = (column: number) =>
      plan.keys.some((key) => key.column === column && key.notation);
    this.checks = plan.keys.filter((key) => keyType(key, columns) === "S" && !isByValue(key.column))
      .map(({ column }) => new TextOrderCheck(column, columns[column].name));
  }

  consume(rows: Rows, first: number): undefined {
    const { plan: { keys, channels }, columns, buffer } = this;
    for (const check of this.checks) check.add(rows, first);
    let size = HEADER_SIZE + rows.count * (keys.length * CELL_SIZE + channels.length * 4);
    for (const key of keys) {
      if (!isSlice(keyType(key, columns))) continue;
      size += kernel.totalLength(cellOf(rows, 0, key.column), rows.stride, rows.count);
    }
    size = Math.ceil(size / CELL_SIZE) * CELL_SIZE;
    const start = buffer.reserve(size);
    buffer.top += size;
    words.set([rows.count, size], start >> 2);

    const pack = layOut(start, rows.count, keys.length, channels.length);
    pack.sizes.forEach((sizes, channel) => this.printer.printMeasured(channel, rows, sizes));
    let text = pack.text;
    for (const [index, key] of keys.entries()) {
      const target = { ...pack.keys, start: cellOf(pack.keys, 0, index) };
      const { column, notation } = key;
      copyColumn(cellOf(rows, 0, column), rows.stride, target.start, target.stride, rows.count);
      for (let row = 0; notation !== undefined && row < rows.count; row++) {
        storeValue(notation, columns[column], cellOf(target, row, 0), cellOf(target, row, 0));
      }
      if (isSlice(keyType(key, columns))) text = packText(target, text, start);
    }
  }

  take(): Chunk[] {
    const packs = this.buffer.take().map((bytes) => ({ channel: PACKS, bytes }));
    return [...this.printer.take(), ...packs];
  }

  summarize(): undefined {}
}

export function task(plan: PackPlan, columns: readonly Column[]): SortPacker {
  return new SortPacker(plan, columns);
}
