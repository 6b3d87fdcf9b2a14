/**
 * Rows packed together with their strings, so that one can be copied anywhere and is found in one or
 * two cache lines. A packed row is two words, its size and a link that is its owner's to use, then
 * its cells, and then the text. The cell of a string holds offsets from the start of the row.
 */
import {
  allocate,
  copyText,
  enlarge,
  type OutputBuffer,
  type Region,
  release,
  words,
} from "../memory/mod.ts";
import { CELL_SIZE, type ColumnType, isSlice, setSlice } from "../values/mod.ts";

export const HEADER_SIZE = 8;
export const LINK_WORD = 1;

/** The size in bytes of the packed row at an address. It is a multiple of 8. */
export function packedSize(packed: number): number {
  return words[packed >> 2];
}

/** Packs some columns of rows. */
export class Packer {
  private readonly isSlice: readonly boolean[];

  constructor(types: readonly ColumnType[], private readonly columns: readonly number[]) {
    this.isSlice = columns.map((column) => isSlice(types[column]));
  }

  measure(row: number): number {
    const { columns, isSlice } = this;
    let size = HEADER_SIZE + columns.length * CELL_SIZE;
    for (let index = 0; index < columns.length; index++) {
      const word = (row >> 2) + columns[index] * 2;
      if (isSlice[index]) size += words[word + 1] - words[word];
    }
    return (size + 7) & ~7;
  }

  /** Packs a row at `out`. `size` is what `measure` gave. */
  pack(row: number, size: number, out: number, link = 0): void {
    const { columns, isSlice } = this;
    words[out >> 2] = size;
    words[(out >> 2) + LINK_WORD] = link;
    let text = out + HEADER_SIZE + columns.length * CELL_SIZE;
    for (let index = 0; index < columns.length; index++) {
      const word = (row >> 2) + columns[index] * 2;
      const cell = out + HEADER_SIZE + index * CELL_SIZE;
      if (isSlice[index]) {
        const start = text;
        text = copyText(words[word], words[word + 1], start);
        setSlice(cell, start - out, text - out);
      } else {
        setSlice(cell, words[word], words[word + 1]);
      }
    }
  }

  /** Packs a row at the end of a buffer, and returns its size. */
  append(row: number, buffer: OutputBuffer, link = 0): number {
    const size = this.measure(row);
    this.pack(row, size, buffer.reserve(size), link);
    buffer.top += size;
    return size;
  }

  /** Fills the columns of `row` from a packed row, which then holds their strings. */
  unpack(packed: number, row: number): void {
    const { columns, isSlice } = this;
    for (let index = 0; index < columns.length; index++) {
      const word = ((packed + HEADER_SIZE) >> 2) + index * 2;
      const base = isSlice[index] ? packed : 0;
      setSlice(row + columns[index] * CELL_SIZE, words[word] + base, words[word + 1] + base);
    }
  }
}

/** A copy of some columns of one row, which outlasts the row's batch. */
export class KeptRow {
  readonly cells: number;
  isEmpty = true;
  private readonly packer: Packer;
  private readonly cellRoom: Region;
  private region = allocate(0);

  constructor(types: readonly ColumnType[], columns: readonly number[]) {
    this.packer = new Packer(types, columns);
    this.cellRoom = allocate(types.length * CELL_SIZE);
    this.cells = this.cellRoom.start;
  }

  keep(row: number): void {
    const size = this.packer.measure(row);
    this.region = enlarge(this.region, size);
    this.packer.pack(row, size, this.region.start);
    this.packer.unpack(this.region.start, this.cells);
    this.isEmpty = false;
  }

  dispose(): void {
    release(this.region);
    release(this.cellRoom);
  }
}
