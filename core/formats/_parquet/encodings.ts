/** Decodes values into cells as they are stored: numbers, or ranges of bytes. */
import { type Arena, bytes, kernel, PlainKind, words } from "../../memory/mod.ts";
import { CELL_SIZE, type Rows, setSlice } from "../../values/mod.ts";
import { damaged, unsupported, wrongEncoding } from "./faults.ts";
import type { Encoding, Range } from "./pages.ts";
import type { Leaf } from "./plan.ts";
import { tooFewValues } from "./runs.ts";

function plainKindOf({ physical, meaning }: Leaf): PlainKind {
  if (physical === "INT32") {
    return meaning.kind === "unsigned" ? PlainKind.Unsigned32 : PlainKind.Signed32;
  }
  if (physical === "INT64" || physical === "DOUBLE") return PlainKind.Bits64;
  if (physical === "FLOAT") return PlainKind.Float32;
  return physical === "BYTE_ARRAY" ? PlainKind.Counted : PlainKind.Fixed;
}

/** Fills the first cell of each row from plain values, and returns the address after those. */
export function readPlain(leaf: Leaf, from: number, end: number, rows: Rows): number {
  const { start, stride, count } = rows;
  const next = kernel.readPlain(plainKindOf(leaf), leaf.size, from, end, start, stride, count);
  if (next === 0 && count > 0) throw tooFewValues();
  return next;
}

function cellsIn(arena: Arena, count: number): Rows {
  return { start: arena.reserveCells(count), stride: CELL_SIZE, count };
}

/** Decodes all the values of a page into `arena`. There are at most `most`. */
type Decoder = (leaf: Leaf, values: Range, most: number, arena: Arena) => Rows;

export const decodePlain: Decoder = (leaf, { start, end }, count, arena) => {
  if (count * (leaf.size || 4) > end - start) throw tooFewValues();
  const cells = cellsIn(arena, count);
  readPlain(leaf, start, end, cells);
  return cells;
};

const decodeStreams: Decoder = (leaf, { start, end }, _most, arena) => {
  const count = (end - start) / leaf.size;
  if (!Number.isInteger(count)) throw tooFewValues();
  const out = arena.reserve(end - start);
  kernel.joinStreams(start, leaf.size, count, out);
  return decodePlain(leaf, { start: out, end: arena.top = out + end - start }, count, arena);
};

/** The integers at the start of a range, and the rest of it. */
function readDeltas({ start, end }: Range, most: number, arena: Arena): [Rows, Range] {
  const count = kernel.countDeltas(start, end) >>> 0;
  const cells = cellsIn(arena, Math.min(count, most));
  const next = count > most ? 0 : kernel.readDeltas(start, end, cells.start);
  if (next === 0) throw damaged("a page's deltas are not valid");
  return [cells, { start: next, end }];
}

const decodeDeltas: Decoder = (leaf, values, most, arena) => {
  const [cells] = readDeltas(values, most, arena);
  // The sums of 32-bit values wrap, so only the low half of each cell counts.
  const { start, count } = cells;
  for (let index = 0; leaf.size === 4 && index < count; index++) {
    const word = (start >> 2) + index * 2;
    words[word + 1] = leaf.meaning.kind === "unsigned" ? 0 : words[word] >> 31;
  }
  return cells;
};

const decodeDeltaLengths: Decoder = (_leaf, values, most, arena) => {
  const [cells, { start, end }] = readDeltas(values, most, arena);
  for (let index = 0, at = start; index < cells.count; index++) {
    const cell = cells.start + index * CELL_SIZE;
    const length = words[cell >> 2] >>> 0;
    if (length > end - at) throw tooFewValues();
    setSlice(cell, at, at += length);
  }
  return cells;
};

/** Each value is a start of the one before it, and then a suffix. */
const decodePrefixes: Decoder = (leaf, values, most, arena) => {
  const [prefixes, rest] = readDeltas(values, most, arena);
  const cells = decodeDeltaLengths(leaf, rest, most, arena);
  if (cells.count !== prefixes.count) throw tooFewValues();
  for (let index = 0, last = 0, lastEnd = 0; index < cells.count; index++) {
    const word = (cells.start >> 2) + index * 2;
    const prefix = words[(prefixes.start >> 2) + index * 2] >>> 0;
    const length = prefix + words[word + 1] - words[word];
    if (prefix > lastEnd - last || (leaf.size > 0 && length !== leaf.size)) {
      throw damaged("a page's prefixes are not valid");
    }
    const out = arena.reserve(length);
    bytes.copyWithin(out, last, last + prefix);
    bytes.copyWithin(out + prefix, words[word], words[word + 1]);
    setSlice(word << 2, last = out, lastEnd = arena.top = out + length);
  }
  return cells;
};

interface Scheme {
  readonly types: readonly Leaf["physical"][];
  readonly decode: Decoder;
}

const FIXED = "FIXED_LEN_BYTE_ARRAY";
const SCHEMES: Partial<Record<Encoding, Scheme>> = {
  BYTE_STREAM_SPLIT: { types: ["INT32", "INT64", "FLOAT", "DOUBLE", FIXED], decode: decodeStreams },
  DELTA_BINARY_PACKED: { types: ["INT32", "INT64"], decode: decodeDeltas },
  DELTA_LENGTH_BYTE_ARRAY: { types: ["BYTE_ARRAY"], decode: decodeDeltaLengths },
  DELTA_BYTE_ARRAY: { types: ["BYTE_ARRAY", FIXED], decode: decodePrefixes },
};

/** The decoder for an encoding that cannot be read a batch at a time. */
export function decoderFor(encoding: Encoding | undefined, { physical }: Leaf): Decoder {
  const scheme = encoding && SCHEMES[encoding];
  if (scheme?.types.includes(physical)) return scheme.decode;
  throw encoding === "ALP" ? unsupported("the ALP encoding") : wrongEncoding();
}
