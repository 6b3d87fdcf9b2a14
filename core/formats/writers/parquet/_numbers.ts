/** The chunk of a column of numbers. A whole row group's worth fits one page. */
import { bytes, kernel, scratch, words } from "../../../memory/mod.ts";
import {
  CELL_SIZE,
  copyCells,
  hasMissing,
  type IntegerType,
  isMissing,
  MOST_ROWS,
  packedSize,
  type Rows,
  setSlice,
  sliceRows,
} from "../../../values/mod.ts";
import { buildDictionary, type Dictionary, scratchWords } from "./_dictionary.ts";
import type { ChunkWriter, PlainValues } from "./_pages.ts";
import { floatBounds, integerBounds, type Statistics } from "./_statistics.ts";

/** Moves the values that are not missing to the front, notes their rows in `levels`, and counts them. */
function dropMissing({ start, stride, count }: Rows, levels: Int32Array): number {
  let kept = 0;
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    levels[row] = isMissing(cell) ? 0 : 1;
    copyCells(cell, start + kept * stride);
    kept += levels[row];
  }
  return kept;
}

/** Fills the cells at `out` with the addresses of the first `size` bytes of these. */
function pointAt({ start, stride, count }: Rows, size: number, out: number): void {
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    setSlice(out + row * CELL_SIZE, cell, cell + size);
  }
}

/** The dictionary of the first `size` bytes of each cell. */
function dictionaryOf(values: Rows, size: number): Dictionary | undefined {
  const slices = scratch.reserveCells(MOST_ROWS);
  return buildDictionary(values.count, (from, to) => {
    pointAt(sliceRows(values, from, to), size, slices);
    return { start: slices, stride: CELL_SIZE, count: to - from };
  });
}

function plainEntries({ distinct }: Dictionary, width: number): PlainValues {
  const first = words[distinct.start >> 2];
  const size = distinct.count * width;
  const put = (out: number) => {
    bytes.copyWithin(out, first, first + size);
    return out + size;
  };
  return { size, put };
}

export function writeNumbers(
  type: IntegerType | "F",
  isNullable: boolean,
  cells: Rows,
  writer: ChunkWriter,
): Statistics {
  const levels = isNullable && hasMissing(cells) ? scratchWords(cells.count) : undefined;
  const values = levels === undefined ? cells : { ...cells, count: dropMissing(cells, levels) };
  const presence = { rows: cells.count, levels };
  const width = packedSize(type);
  const dictionary = dictionaryOf(values, width);
  if (dictionary !== undefined) {
    writer.addIndexed(presence, dictionary, plainEntries(dictionary, width));
  } else {
    writer.addPlain(presence, {
      size: values.count * width,
      put: (out) => kernel.packNumbers(width, values.start, values.stride, values.count, out),
    });
  }
  const bounds = type === "F" ? floatBounds(values) : integerBounds(type, values);
  return { nulls: cells.count - values.count, ...bounds };
}
