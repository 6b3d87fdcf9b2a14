/** Reads the pages of one chunk from the file, one at a time. */
import type { Encoding as KnownEncoding, PageType } from "hyparquet";
import { Encodings, PageTypes } from "hyparquet/src/constants.js";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { allocate, enlarge, memory, release, view } from "../../memory/mod.ts";
import { checkCrc, expand } from "./codecs.ts";
import { damaged, unsupported, wrongEncoding } from "./faults.ts";
import type { Chunk, Leaf } from "./plan.ts";

export type Encoding = KnownEncoding | "ALP";
/** By their numbers. The library's list ends before the newest. */
const ENCODINGS: readonly Encoding[] = [...Encodings, "ALP"];

/** Reads `size` bytes from an offset of the file to an address of the heap. */
export type ReadFile = (offset: number, size: number, out: number) => void;

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface PageHeader {
  readonly type: PageType;
  /** The number of its values, nulls included. */
  readonly count: number;
  readonly encoding?: Encoding;
  /** Where its body lies in the file. */
  readonly offset: number;
  readonly storedSize: number;
  readonly size: number;
  readonly crc?: number;
  readonly isCompressed: boolean;
  /** In version 1, the encodings of the repetition and definition levels. */
  readonly levelEncodings?: readonly Encoding[];
  /** In version 2 their sizes, since they are never compressed. */
  readonly levelSizes: readonly number[];
}

export interface PageBody {
  readonly repetitions: Range;
  readonly definitions: Range;
  readonly values: Range;
}

/** A header is seldom longer than this, unless it has statistics of long strings. */
const USUAL_HEADER_SIZE = 256;
/** Small pages are read several at a time. */
const LEAST_READ = 16 * 1024;
const LONGEST_HEADER = 16 * 1024 * 1024;
const LARGEST_PAGE = 1024 * 1024 * 1024;

function isSize(value: unknown): boolean {
  return Number.isInteger(value) && value as number >= 0;
}

/** The numbers of the fields are those of PageHeader in parquet.thrift. */
function parseHeader(start: number, length: number, offset: number): PageHeader {
  const reader = { view: new DataView(memory.buffer, start, length), offset: 0 };
  const fields = deserializeTCompactProtocol(reader);
  const { field_5: first, field_7: dictionary, field_8: second } = fields;
  const type = PageTypes[fields.field_1];
  const own = type === "DATA_PAGE" ? first : type === "DATA_PAGE_V2" ? second : dictionary;
  const isSecond = type === "DATA_PAGE_V2";
  return {
    type,
    count: type === "INDEX_PAGE" ? 0 : own.field_1,
    encoding: ENCODINGS[isSecond ? own.field_4 : own?.field_2],
    offset: offset + reader.offset,
    storedSize: fields.field_3,
    size: fields.field_2,
    crc: fields.field_4,
    isCompressed: !isSecond || own.field_7 !== false,
    levelEncodings: isSecond ? undefined : [ENCODINGS[own?.field_4], ENCODINGS[own?.field_3]],
    levelSizes: isSecond ? [own.field_6, own.field_5] : [0, 0],
  };
}

export class Pages {
  private chunk!: Chunk;
  /** The offset of the next header. */
  private offset = 0;
  /** The part of the file that `stored` holds. */
  private held: Range = { start: 0, end: 0 };
  private stored = allocate(0);
  private expanded = allocate(0);

  constructor(private readonly leaf: Leaf, private readonly readFile: ReadFile) {}

  start(chunk: Chunk): void {
    this.chunk = chunk;
    this.offset = chunk.start;
    this.held = { start: 0, end: 0 };
  }

  /** Whether the chunk has no more pages. */
  get isAtEnd(): boolean {
    return this.offset >= this.chunk.end;
  }

  /** Moves to the next page. The body of the one before is then gone. */
  next(): PageHeader {
    if (this.isAtEnd) throw damaged("a column has fewer values than its row group has rows");
    const header = this.readHeader();
    const { type, count, offset, storedSize, size, levelSizes } = header;
    const isValid = type !== undefined && [count, storedSize, size, ...levelSizes].every(isSize) &&
      levelSizes[0] + levelSizes[1] <= Math.min(size, storedSize) &&
      offset + storedSize <= this.chunk.limit;
    if (!isValid) throw damaged("a page header is not valid");
    this.offset = offset + storedSize;
    return header;
  }

  body(header: PageHeader): PageBody {
    const { offset, storedSize, crc, levelSizes, levelEncodings } = header;
    const start = this.load(offset, storedSize);
    if (crc !== undefined) checkCrc(start, start + storedSize, crc);
    const repetitions = { start, end: start + levelSizes[0] };
    const definitions = { start: repetitions.end, end: repetitions.end + levelSizes[1] };
    const rest = this.expand(header, { start: definitions.end, end: start + storedSize });
    if (header.type !== "DATA_PAGE") return { repetitions, definitions, values: rest };
    let at = rest.start;
    const [first, second] = [this.leaf.repeated, this.leaf.defined].map((highest, index) => {
      if (highest === 0) return { start: at, end: at };
      const encoding = levelEncodings![index];
      if (encoding === "BIT_PACKED") throw unsupported("the BIT_PACKED encoding of levels");
      if (encoding !== "RLE") throw wrongEncoding();
      const levels = countedRange({ start: at, end: rest.end });
      at = levels.end;
      return levels;
    });
    return { repetitions: first, definitions: second, values: { start: at, end: rest.end } };
  }

  dispose(): void {
    release(this.stored);
    release(this.expanded);
  }

  private expand({ size, levelSizes, isCompressed }: PageHeader, stored: Range): Range {
    const { codec } = this.chunk;
    const length = size - levelSizes[0] - levelSizes[1];
    if (codec === "UNCOMPRESSED" || !isCompressed) return stored;
    if (length > LARGEST_PAGE) {
      if (length > this.chunk.textSize) throw damaged("a page is larger than its column");
      throw unsupported("a page of over 1 GB", "write the file with smaller pages");
    }
    const { start } = this.expanded = enlarge(this.expanded, length);
    if (length > 0) expand(codec, stored.start, stored.end, start, start + length);
    return { start, end: start + length };
  }

  private readHeader(): PageHeader {
    const left = this.chunk.limit - this.offset;
    for (let length = USUAL_HEADER_SIZE;; length *= 16) {
      const start = this.load(this.offset, Math.min(length, left));
      try {
        return parseHeader(start, Math.min(length, left), this.offset);
      } catch {
        if (length >= Math.min(left, LONGEST_HEADER)) throw damaged("a page header is not valid");
      }
    }
  }

  /** The address of `size` bytes of the file. */
  private load(offset: number, size: number): number {
    if (offset < this.held.start || offset + size > this.held.end) {
      const wanted = Math.max(size + USUAL_HEADER_SIZE, LEAST_READ);
      const length = Math.min(wanted, this.chunk.limit - offset);
      this.stored = enlarge(this.stored, length);
      this.readFile(offset, length, this.stored.start);
      this.held = { start: offset, end: offset + length };
    }
    return this.stored.start + offset - this.held.start;
  }
}

/** The bytes at the start of a range that follow their length, which takes four. */
export function countedRange({ start, end }: Range): Range {
  const range = { start: start + 4, end: start + 4 + view.getUint32(start, true) };
  if (range.end > end) throw damaged("a page is shorter than its parts");
  return range;
}
