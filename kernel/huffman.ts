// The Huffman codes of deflate (RFC 1951), and the tables that decode them several bits at a time.

export const LONGEST_CODE: u32 = 15;
export const END_OF_BLOCK: u32 = 256;
export const FIRST_LENGTH: u32 = 257;
export const LITLEN_SYMBOLS: u32 = 286;
export const DISTANCE_SYMBOLS: u32 = 30;
export const SHORTEST_MATCH: u32 = 3;
export const LONGEST_MATCH: u32 = 258;
export const NO_SYMBOL: u32 = 0xffff;

/** A canonical code is 16-bit numbers: how many codes have each length, then the symbols in order. */
const SYMBOLS: usize = 2 * (LONGEST_CODE + 1);
export const CODE_SIZE: usize = SYMBOLS + 2 * 288;

export const LITLEN_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 10;

// An entry of the literal/length table is one literal, two, a length, or a literal and a length:
//   bits 0-5    how many bits it takes in all     bits 16-23  the second literal, or the length's base
//   bits 6-7    how many literals it has          bits 24-28  how many of its bits are not extra bits
//   bits 8-15   the first literal
// A distance has its base in bits 8-23, and the same two counts of bits.
export const HAS_LENGTH: u32 = 1 << 31;
/** The table does not have the symbol: its code is long or invalid, or it ends the block. */
export const MISS: u32 = 1 << 30;
const ONE_LITERAL: u32 = 1 << 6;
const LITERAL_BYTE: u32 = 0xff00;

const NEXT_PLACES = memory.data(i32(SYMBOLS), 2);

/** Makes the code with these lengths. It must be complete, unless it has one code or none. */
export function buildCode(code: usize, lengths: usize, count: u32): bool {
  memory.fill(code, 0, SYMBOLS);
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const tally = code + 2 * usize(load<u8>(lengths + symbol));
    store<u16>(tally, load<u16>(tally) + 1);
  }
  let unused: i32 = 1;
  let used: u32 = 0;
  for (let length: u32 = 1; length <= LONGEST_CODE; length++) {
    const tally: u32 = load<u16>(code + 2 * length);
    store<u16>(NEXT_PLACES + 2 * length, used);
    used += tally;
    unused = 2 * unused - tally;
    if (unused < 0) return false;
  }
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const length: usize = load<u8>(lengths + symbol);
    if (length == 0) continue;
    const place: usize = load<u16>(NEXT_PLACES + 2 * length);
    store<u16>(code + 2 * place, symbol, SYMBOLS);
    store<u16>(NEXT_PLACES + 2 * length, place + 1);
  }
  return unused == 0 || used == 0 || (used == 1 && load<u16>(code, 2) == 1);
}

/** Decodes a bit at a time. The symbol is in the low half, and the length of its code in the high. */
export function decodeSymbol(code: usize, bits: u32): u32 {
  let rank: u32 = 0;
  let place: u32 = 0;
  for (let length: u32 = 1; length <= LONGEST_CODE; length++) {
    const tally: u32 = load<u16>(code + 2 * length);
    rank = 2 * rank + (bits & 1);
    if (rank < tally) return (length << 16) | load<u16>(code + 2 * (place + rank), SYMBOLS);
    rank -= tally;
    place += tally;
    bits >>= 1;
  }
  return (1 << 16) | NO_SYMBOL;
}

export function lengthExtraBits(symbol: u32): u32 {
  const rank = symbol - FIRST_LENGTH;
  return rank < 8 || symbol == LITLEN_SYMBOLS - 1 ? 0 : (rank >> 2) - 1;
}

/** The least length that a symbol stands for, less `SHORTEST_MATCH`. */
export function lengthBase(symbol: u32): u32 {
  if (symbol == LITLEN_SYMBOLS - 1) return LONGEST_MATCH - SHORTEST_MATCH;
  const rank = symbol - FIRST_LENGTH;
  return rank < 8 ? rank : (4 + (rank & 3)) << lengthExtraBits(symbol);
}

export function distanceExtraBits(symbol: u32): u32 {
  return symbol < 4 ? 0 : (symbol >> 1) - 1;
}

export function distanceBase(symbol: u32): u32 {
  return 1 + (symbol < 4 ? symbol : (2 + (symbol & 1)) << distanceExtraBits(symbol));
}

function litlenEntry(symbol: u32, length: u32): u32 {
  const counts = (length << 24) | length;
  if (symbol < END_OF_BLOCK) return counts | ONE_LITERAL | (symbol << 8);
  if (symbol == END_OF_BLOCK || symbol >= LITLEN_SYMBOLS) return MISS;
  return (counts + lengthExtraBits(symbol)) | HAS_LENGTH | (lengthBase(symbol) << 16);
}

function distanceEntry(symbol: u32, length: u32): u32 {
  if (symbol >= DISTANCE_SYMBOLS) return MISS;
  return (length << 24) | (distanceBase(symbol) << 8) | (length + distanceExtraBits(symbol));
}

/** Fills a table that the next bits index. It doubles for each length, which repeats shorter codes. */
export function buildTable(table: usize, code: usize, isDistance: bool): void {
  const tableBits = isDistance ? DISTANCE_BITS : LITLEN_BITS;
  let symbols = code + SYMBOLS;
  // Codes arrive with their first bit lowest, so this counts with its bits reversed.
  let index: u32 = 0;
  store<u32>(table, MISS);
  for (let length: u32 = 1; length <= tableBits; length++) {
    const half: usize = 2 << length;
    memory.copy(table + half, table, half);
    for (let left: u32 = load<u16>(code + 2 * length); left > 0; left--) {
      const symbol: u32 = load<u16>(symbols);
      symbols += 2;
      const entry = isDistance ? distanceEntry(symbol, length) : litlenEntry(symbol, length);
      store<u32>(table + 4 * index, entry);
      const highestZero = u32(1) << (31 - clz(index ^ ((1 << length) - 1)));
      index = (index & (highestZero - 1)) | highestZero;
    }
  }
}

/** Adds to each literal of the table the symbol after it, where both codes fit in the index. */
export function pairEntries(table: usize): void {
  // Downwards, because the second symbol's entry has a lower index and must still be single.
  for (let index: i32 = (1 << LITLEN_BITS) - 1; index >= 0; index--) {
    const first = load<u32>(table + 4 * index);
    const second = load<u32>(table + 4 * (index >> first));
    const pair = first + (second & ~LITERAL_BYTE) + ((second & LITERAL_BYTE) << 8);
    const fits = u32(((pair >> 24) & 0x7f) <= LITLEN_BITS) & (first >> 6);
    store<u32>(table + 4 * index, select<u32>(pair, first, fits));
  }
}
