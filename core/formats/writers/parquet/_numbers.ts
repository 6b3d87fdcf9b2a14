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
} from "../../../values/mod.ts";
import { buildDictionary, type Dictionary, scratchWords } from "./_dictionary.ts";
import type { ChunkWriter, PlainValues } from "./_pages.ts";
import { floatBounds, integerBounds, type Statistics } from "./_statistics.ts";

/** Moves the values that are not missing to the front of the cells, and tells which rows had them. */
function dropMissing({ start, stride, count }: Rows): { values: Rows; levels: Int32Array } {
  const levels = scratchWords(count);
  let kept = 0;
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    levels[row] = isMissing(cell) ? 0 : 1;
    copyCells(cell, start + kept * stride);
    kept += levels[row];
  }
  return { values: { start, stride, count: kept }, levels };
}

/** The dictionary of the first `size` bytes of each cell. */
function dictionaryOf(values: Rows, size: number): Dictionary | undefined {
  const slices = scratch.reserveCells(MOST_ROWS);
  return buildDictionary(values.count, (from, to) => {
    for (let row = from; row < to; row++) {
      const cell = values.start + row * values.stride;
      setSlice(slices + (row - from) * CELL_SIZE, cell, cell + size);
    }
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
  const { values, levels } = isNullable && hasMissing(cells)
    ? dropMissing(cells)
    : { values: cells, levels: undefined };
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
