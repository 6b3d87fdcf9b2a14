/** The chunk of a column of text or addresses. */
import { encode, kernel, scratch, textOf, words } from "../../../memory/mod.ts";
import {
  cellOf,
  LONGEST_ADDRESS,
  printAddress,
  type Rows,
  setSlice,
  sliceRows,
} from "../../../values/mod.ts";
import { LENGTH_SIZE } from "../../_binary.ts";
import { buildDictionary } from "./_dictionary.ts";
import type { ChunkWriter, PlainValues } from "./_pages.ts";
import { type Statistics, textBounds } from "./_statistics.ts";

/** A page ends with the string that takes it to this size. Readers decompress a page at once. */
const PAGE_BYTES = 1024 * 1024;

/** Points cells of addresses at their text, in the scratch area. */
export function printAddresses({ start, stride, count }: Rows): void {
  let out = scratch.reserve(count * LONGEST_ADDRESS);
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    const end = printAddress(words[cell >> 2], words[(cell >> 2) + 1], out);
    setSlice(cell, out, end);
    out = end;
  }
  scratch.top = out;
}

/**
 * Puts U+FFFD for bytes that are not UTF-8, since readers refuse a whole file for them. Tells whether
 * there were any.
 */
export function repairText(cells: Rows): boolean {
  const end = cellOf(cells, cells.count, 0);
  const first = kernel.findInvalidString(cells.start, end);
  for (let cell = first; cell < end; cell = kernel.findInvalidString(cell + cells.stride, end)) {
    const repaired = encode(textOf(words[cell >> 2], words[(cell >> 2) + 1]));
    setSlice(cell, scratch.add(repaired), scratch.top);
  }
  return first < end;
}

function plainStrings(cells: Rows): PlainValues {
  const { start, stride, count } = cells;
  return {
    size: kernel.totalLength(start, stride, count) + count * LENGTH_SIZE,
    put: (out) => kernel.putPlainStrings(start, cellOf(cells, count, 0), out),
  };
}

/** The row after the last of the page that starts at `row`. */
function pageEnd({ start, stride, count }: Rows, row: number): number {
  for (
    let size = 0, cell = start + row * stride;
    row < count && size < PAGE_BYTES;
    cell += stride
  ) {
    size += LENGTH_SIZE + words[(cell >> 2) + 1] - words[cell >> 2];
    row++;
  }
  return row;
}

export function writeStrings(cells: Rows, writer: ChunkWriter): Statistics {
  const dictionary = buildDictionary(cells.count, (from, to) => sliceRows(cells, from, to));
  if (dictionary !== undefined) {
    writer.addIndexed({ rows: cells.count }, dictionary, plainStrings(dictionary.distinct));
    return { nulls: 0, ...textBounds(dictionary.distinct) };
  }
  for (let from = 0, to = 0; from < cells.count; from = to) {
    to = pageEnd(cells, from);
    writer.addPlain({ rows: to - from }, plainStrings(sliceRows(cells, from, to)));
  }
  return { nulls: 0, ...textBounds(cells) };
}
