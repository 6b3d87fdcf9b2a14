/**
 * An even sample of the rows, for histograms and commonest values. Each row draws a lot from its
 * record number and length. The sample is all rows whose lot starts with `level` zero bits, at the
 * lowest level where they fit. So it does not depend on the order of the rows, and samples merge.
 */
import { RAGGED_FIELDS_WORD } from "../formats/mod.ts";
import { bytes, kernel, LONGEST_EXCERPT, words } from "../memory/mod.ts";
import { CELL_SIZE, type Rows } from "../values/mod.ts";
import type { Excerpt } from "./_excerpt.ts";

const MOST_ROWS = 8192;
const MOST_BYTES = 8 * 1024 * 1024;
/** A packed row starts with its size, its lot and its number of fields. */
const ROW_HEADER_SIZE = 12;
const HASH_SIZE = 4;

export interface RowSample {
  readonly level: number;
  /** Packed rows, laid out as in docs/stored-formats.md. */
  readonly rows: Uint8Array;
}

function drawLot(record: number, length: number): number {
  let lot = Math.imul(record, 0x9e3779b1) + length;
  lot = Math.imul(lot ^ (lot >>> 16), 0x85ebca6b);
  lot = Math.imul(lot ^ (lot >>> 13), 0xc2b2ae35);
  return lot ^ (lot >>> 16);
}

/** A field is packed as its length, its first bytes, and a hash of the whole if that is longer. */
function packedSize(length: number): number {
  return 4 + (length > LONGEST_EXCERPT ? LONGEST_EXCERPT + HASH_SIZE : length);
}

function viewOf(content: Uint8Array): DataView {
  return new DataView(content.buffer, content.byteOffset, content.length);
}

export class RowSampler {
  private level = 0;
  private count = 0;
  private size = 0;
  private packed = new Uint8Array(0);
  private view = viewOf(this.packed);

  /** Offers ragged rows, the first of which is record number `first`. */
  add({ start, stride, count }: Rows, first: number): void {
    for (let row = 0, word = start >> 2; row < count; row++, word += stride >> 2) {
      const lot = drawLot(first + row, words[word + 1] - words[word]);
      if (Math.clz32(lot) < this.level) continue;
      this.pack(lot, words[word + RAGGED_FIELDS_WORD], words[word + RAGGED_FIELDS_WORD + 1]);
      this.thin();
    }
  }

  merge({ level, rows }: RowSample): void {
    this.reserve(rows.length);
    this.packed.set(rows, this.size);
    this.size += rows.length;
    this.keepLevel(Math.max(level, this.level));
    this.thin();
  }

  summarize(): RowSample {
    return { level: this.level, rows: this.packed.slice(0, this.size) };
  }

  private reserve(more: number): void {
    if (this.size + more <= this.packed.length) return;
    this.packed = new Uint8Array(this.packed.buffer.transfer(2 * (this.size + more)));
    this.view = viewOf(this.packed);
  }

  private pack(lot: number, cells: number, cellsEnd: number): void {
    const fields = (cellsEnd - cells) / CELL_SIZE;
    this.reserve(ROW_HEADER_SIZE + fields * packedSize(Infinity));
    const { packed, view } = this;
    let out = this.size + ROW_HEADER_SIZE;
    for (let word = cells >> 2; word < cellsEnd >> 2; word += 2) {
      const start = words[word];
      const length = words[word + 1] - start;
      const kept = Math.min(length, LONGEST_EXCERPT);
      view.setUint32(out, length, true);
      for (let offset = 0; offset < kept; offset++) {
        packed[out + 4 + offset] = bytes[start + offset];
      }
      if (kept < length) {
        view.setInt32(out + 4 + kept, kernel.murmur3(start, start + length, 0), true);
      }
      out += packedSize(length);
    }
    view.setUint32(this.size, out - this.size, true);
    view.setInt32(this.size + 4, lot, true);
    view.setUint32(this.size + 8, fields, true);
    this.size = out;
    this.count++;
  }

  private thin(): void {
    while (this.count > MOST_ROWS || this.size > MOST_BYTES) this.keepLevel(this.level + 1);
  }

  private keepLevel(level: number): void {
    const end = this.size;
    this.level = level;
    this.size = this.count = 0;
    for (let at = 0, size = 0; at < end; at += size) {
      size = this.view.getUint32(at, true);
      if (Math.clz32(this.view.getInt32(at + 4, true)) < level) continue;
      this.packed.copyWithin(this.size, at, at + size);
      this.size += size;
      this.count++;
    }
  }
}

/** The sample's values, by column. Gives nothing if the rows are not well formed. */
export function unpackSample({ rows }: RowSample): Excerpt[][] | undefined {
  const view = viewOf(rows);
  const columns: Excerpt[][] = [];
  for (let at = 0; at < rows.length;) {
    if (at + ROW_HEADER_SIZE > rows.length) return undefined;
    const end = at + view.getUint32(at, true);
    const fields = view.getUint32(at + 8, true);
    at += ROW_HEADER_SIZE;
    for (let field = 0; field < fields; field++) {
      if (at + 4 > rows.length) return undefined;
      const length = view.getUint32(at, true);
      const text = rows.subarray(at + 4, at + 4 + Math.min(length, LONGEST_EXCERPT));
      at += packedSize(length);
      if (at > rows.length) return undefined;
      const hash = text.length < length ? view.getUint32(at - HASH_SIZE, true) : 0;
      (columns[field] ??= []).push({ hash: BigInt(hash), length, text });
    }
    if (at !== end) return undefined;
  }
  return columns;
}
