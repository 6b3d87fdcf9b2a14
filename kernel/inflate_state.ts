// What an inflater keeps between calls.
import { CODE_SIZE, DISTANCE_BITS, LITLEN_BITS } from "./huffman";

/** What comes next in the stream. */
export const enum InflateStage {
  header,
  stored,
  symbol,
  distance,
  match,
  end,
}

/** Why the inflater has stopped. Those after `outputFull` are damage. */
export const enum InflateStop {
  none,
  ended,
  needsInput,
  outputFull,
  blockType,
  storedLength,
  codeLengths,
  symbol,
  distance,
}

/** A stream starts with zeros in all fields. The tables follow, up to `INFLATION_SIZE`. */
@unmanaged
export class Inflation {
  input!: usize;
  /** How many bits of the input are used, and how many it has. Bytes after it may be read. */
  position!: u32;
  inputBits!: u32;
  /** The earlier output, which matches copy, lies from `history` to `out`. */
  history!: usize;
  out!: usize;
  outEnd!: usize;
  stage!: InflateStage;
  isLastBlock!: u32;
  hasFixedCodes!: u32;
  /** What is left of the match or of the stored block. */
  length!: u32;
  distance!: u32;
}

export const LITLEN_TABLE: usize = 64;
export const DISTANCE_TABLE: usize = LITLEN_TABLE + (4 << LITLEN_BITS);
export const LITLEN_CODE: usize = DISTANCE_TABLE + (4 << DISTANCE_BITS);
export const DISTANCE_CODE: usize = LITLEN_CODE + CODE_SIZE;
export const CODE_LENGTHS: usize = DISTANCE_CODE + CODE_SIZE;
export const INFLATION_SIZE: usize = CODE_LENGTHS + 320;

/** The thread's one state. At a fixed address, its tables take a step less to reach. */
export const INFLATER = memory.data(i32(INFLATION_SIZE), 64);

/** The next 32 bits. */
export function peekBits(state: Inflation): u32 {
  return u32(load<u64>(state.input + (state.position >> 3)) >> (state.position & 7));
}

export function takeBits(state: Inflation, count: u32): u32 {
  const bits = peekBits(state) & ((1 << count) - 1);
  state.position += count;
  return bits;
}

export function isPastInput(state: Inflation): bool {
  return state.position > state.inputBits;
}
