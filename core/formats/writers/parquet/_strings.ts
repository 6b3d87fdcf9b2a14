/** The chunk of a column of text or addresses. */
import { encode, kernel, scratch, textOf, words } from "../../../memory/mod.ts";
import {
  cellOf,
  copyCells,
  isNullText,
  LONGEST_ADDRESS,
  printAddress,
  type Rows,
  setSlice,
  sliceRows,
} from "../../../values/mod.ts";
import { LENGTH_SIZE } from "../../_binary.ts";
import { buildDictionary, scratchWords } from "./_dictionary.ts";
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

/** Moves the strings that are not NULL to the front. `levels` has a 1 for each of their rows. */
export function withoutNulls(cells: Rows): { values: Rows; levels?: Int32Array } {
  const levels = scratchWords(cells.count);
  let kept = 0;
  for (let row = 0; row < cells.count; row++) {
    levels[row] = isNullText(cellOf(cells, row, 0)) ? 0 : 1;
    copyCells(cellOf(cells, row, 0), cellOf(cells, kept, 0));
    kept += levels[row];
  }
  return kept === cells.count ? { values: cells } : { values: { ...cells, count: kept }, levels };
}

/** With `levels`, the cells are those of the rows that are not NULL, and they take one page. */
export function writeStrings(cells: Rows, writer: ChunkWriter, levels?: Int32Array): Statistics {
  const presence = { rows: levels?.length ?? cells.count, levels };
  const nulls = presence.rows - cells.count;
  const dictionary = buildDictionary(cells.count, (from, to) => sliceRows(cells, from, to));
  if (dictionary !== undefined) {
    writer.addIndexed(presence, dictionary, plainStrings(dictionary.distinct));
    return { nulls, ...textBounds(dictionary.distinct) };
  }
  if (levels !== undefined) {
    writer.addPlain(presence, plainStrings(cells));
    return cells.count === 0 ? { nulls } : { nulls, ...textBounds(cells) };
  }
  for (let from = 0, to = 0; from < cells.count; from = to) {
    to = pageEnd(cells, from);
    writer.addPlain({ rows: to - from }, plainStrings(sliceRows(cells, from, to)));
  }
  return { nulls, ...textBounds(cells) };
}
