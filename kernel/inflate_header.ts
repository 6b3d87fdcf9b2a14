// Reads the header of a deflate block, and builds the block's codes.
import { buildCode, buildTable, decodeSymbol, NO_SYMBOL, pairEntries } from "./huffman";
import { DISTANCE_SYMBOLS, END_OF_BLOCK, FIRST_LENGTH, LITLEN_SYMBOLS } from "./huffman";
import { CODE_LENGTHS, DISTANCE_CODE, DISTANCE_TABLE, LITLEN_CODE } from "./inflate_state";
import { InflateStage, InflateStop, Inflation, LITLEN_TABLE } from "./inflate_state";
import { isPastInput, peekBits, takeBits } from "./inflate_state";

const STORED: u32 = 0;
const FIXED: u32 = 1;
const DYNAMIC: u32 = 2;

/** The lengths of a block's codes are themselves coded, with these symbols in this order. */
const LENGTH_ORDER = memory.data<u8>(
  [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15],
);
const LENGTH_SYMBOLS: u32 = 19;
const REPEAT_LAST: u32 = 16;
const FEW_ZEROS: u32 = 17;

function buildCodes(base: usize, litlenCount: u32, distanceCount: u32): bool {
  const lengths = base + CODE_LENGTHS;
  if (load<u8>(lengths + END_OF_BLOCK) == 0) return false;
  if (!buildCode(base + LITLEN_CODE, lengths, litlenCount)) return false;
  if (!buildCode(base + DISTANCE_CODE, lengths + litlenCount, distanceCount)) return false;
  buildTable(base + LITLEN_TABLE, base + LITLEN_CODE, false);
  pairEntries(base + LITLEN_TABLE);
  buildTable(base + DISTANCE_TABLE, base + DISTANCE_CODE, true);
  return true;
}

/** The lengths are those of RFC 1951, section 3.2.6. */
function buildFixedCodes(base: usize): void {
  const lengths = base + CODE_LENGTHS;
  memory.fill(lengths, 8, 288);
  memory.fill(lengths + 144, 9, 112);
  memory.fill(lengths + 256, 7, 24);
  memory.fill(lengths + 288, 5, 32);
  buildCodes(base, 288, 32);
}

function readCodes(state: Inflation): bool {
  const base = changetype<usize>(state);
  const lengths = base + CODE_LENGTHS;
  const litlenCount = FIRST_LENGTH + takeBits(state, 5);
  const distanceCount: u32 = 1 + takeBits(state, 5);
  const listed: u32 = 4 + takeBits(state, 4);
  if (litlenCount > LITLEN_SYMBOLS || distanceCount > DISTANCE_SYMBOLS) return false;
  memory.fill(lengths, 0, LENGTH_SYMBOLS);
  for (let index: u32 = 0; index < listed; index++) {
    store<u8>(lengths + load<u8>(LENGTH_ORDER + index), takeBits(state, 3));
  }
  const lengthCode = base + DISTANCE_CODE;
  if (!buildCode(lengthCode, lengths, LENGTH_SYMBOLS)) return false;

  const total = litlenCount + distanceCount;
  for (let filled: u32 = 0; filled < total;) {
    const decoded = decodeSymbol(lengthCode, peekBits(state));
    const symbol = decoded & 0xffff;
    state.position += decoded >> 16;
    if (symbol == NO_SYMBOL || isPastInput(state)) return false;
    if (symbol < REPEAT_LAST) {
      store<u8>(lengths + filled++, symbol);
      continue;
    }
    let length: u8 = 0;
    let count: u32;
    if (symbol == REPEAT_LAST) {
      if (filled == 0) return false;
      length = load<u8>(lengths + filled - 1);
      count = 3 + takeBits(state, 2);
    } else {
      count = symbol == FEW_ZEROS ? 3 + takeBits(state, 3) : 11 + takeBits(state, 7);
    }
    if (count > total - filled) return false;
    memory.fill(lengths + filled, length, count);
    filled += count;
  }
  return buildCodes(base, litlenCount, distanceCount);
}

/** It may go past the input. The caller then discards the result, and has it start again later. */
export function readHeader(state: Inflation): InflateStop {
  state.isLastBlock = takeBits(state, 1);
  const kind = takeBits(state, 2);
  if (kind == STORED) {
    state.position = (state.position + 7) & ~7;
    state.length = takeBits(state, 16);
    state.stage = InflateStage.stored;
    return (takeBits(state, 16) ^ 0xffff) == state.length
      ? InflateStop.none
      : InflateStop.storedLength;
  }
  state.stage = InflateStage.symbol;
  if (kind == FIXED) {
    if (!state.hasFixedCodes) buildFixedCodes(changetype<usize>(state));
    state.hasFixedCodes = 1;
    return InflateStop.none;
  }
  if (kind != DYNAMIC) return InflateStop.blockType;
  state.hasFixedCodes = 0;
  return readCodes(state) ? InflateStop.none : InflateStop.codeLengths;
}
