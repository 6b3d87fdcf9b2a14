// Inflates a deflate stream (RFC 1951), and can stop and go on at any byte of its input or output.
// A fast loop does nearly all the work. It leaves the rare symbols, and those near the end of either
// buffer, to steps that check everything.
import { decodeSymbol, distanceBase, distanceExtraBits, lengthBase } from "./huffman";
import { DISTANCE_BITS, DISTANCE_SYMBOLS, END_OF_BLOCK, HAS_LENGTH, MISS } from "./huffman";
import { lengthExtraBits, LITLEN_BITS, LITLEN_SYMBOLS } from "./huffman";
import { LONGEST_MATCH, SHORTEST_MATCH } from "./huffman";
import { readHeader } from "./inflate_header";
import { DISTANCE_CODE, DISTANCE_TABLE, LITLEN_CODE, LITLEN_TABLE } from "./inflate_state";
import { INFLATER, InflateStage, InflateStop, Inflation } from "./inflate_state";
import { isPastInput, peekBits, takeBits } from "./inflate_state";

/** The most that one turn of the fast loop uses of the input, and that it writes. */
const BITS_PER_TURN: i32 = 40;
const OUTPUT_MARGIN: usize = LONGEST_MATCH + 80;

/** The value of an entry's extra bits, which follow its code. */
function extraOf(entry: u32, bits: u64): u32 {
  return (u32(bits >> 2) & ((1 << entry) - 1)) >> (entry >> 24);
}

function copy32(out: usize, match: usize): void {
  v128.store(out, v128.load(match));
  v128.store(out, v128.load(match, 16), 16);
}

/** It may overwrite 63 bytes past the match. Few lengths need a loop, whose end is hard to predict. */
function copyWide(out: usize, distance: usize, length: usize): void {
  const end = out + length;
  if (distance >= 16) {
    inline.always(copy32(out, out - distance));
    if (length <= 32) return;
    out += 32;
    do {
      inline.always(copy32(out, out - distance));
      inline.always(copy32(out + 32, out + 32 - distance));
      out += 64;
    } while (out < end);
    return;
  }
  // Each store puts down the repeating bytes once, and the next overwrites the rest of it.
  const isRun = distance == 1;
  const period = isRun ? v128.load8_splat(out - 1) : v128.load(out - distance);
  const step: usize = isRun ? 16 : distance;
  do {
    v128.store(out, period);
    out += step;
  } while (out < end);
}

/**
 * The input from a bit on, after the two bits before it. So the entry for the next code is found with
 * one mask and no shift, and each symbol waits less for the one before.
 */
function bitsAt(input: usize, position: i32): u64 {
  return load<u64>(input + ((position - 2) >> 3)) >> ((position - 2) & 7);
}

function litlenEntryOf(bits: u64): u32 {
  return load<u32>(u32(bits) & ((4 << LITLEN_BITS) - 4), INFLATER + LITLEN_TABLE);
}

/**
 * Decodes until the output reaches `outLimit`. Returns false if it stops at a symbol that it leaves.
 * The kernel exports it only so that it is not inlined among calls, which would cost it registers.
 */
export function inflateFast(outLimit: usize): bool {
  const state = changetype<Inflation>(INFLATER);
  const input = state.input;
  const history = state.history;
  let out = state.out;
  let position = state.position;
  // Each entry is looked up a turn ahead, in the bits that the turn before has left.
  let entry = litlenEntryOf(bitsAt(input, position));
  while (out < outLimit) {
    const bits = bitsAt(input, position);
    const rest = bits >> entry;
    store<u16>(out, entry >> 8);
    out += (entry >> 6) & 3;
    position += entry & 63;
    if (!(entry & HAS_LENGTH)) {
      if (entry & MISS) break;
      entry = litlenEntryOf(rest);
      continue;
    }
    const far = load<u32>(u32(rest) & ((4 << DISTANCE_BITS) - 4), INFLATER + DISTANCE_TABLE);
    const length = SHORTEST_MATCH + ((entry >> 16) & 0xff) + inline.always(extraOf(entry, bits));
    entry = litlenEntryOf(rest >> far);
    const distance: usize = ((far >> 8) & 0xffff) + inline.always(extraOf(far, rest));
    // A miss gives the distance 0, so one comparison finds that too.
    if (distance - 1 >= out - history) {
      state.length = length;
      state.stage = InflateStage.distance;
      break;
    }
    position += far & 63;
    inline.always(copyWide(out, distance, length));
    out += length;
  }
  state.out = out;
  state.position = position;
  return out >= outLimit && state.stage == InflateStage.symbol;
}

/** Runs the fast loop, whose every turn makes a byte or more, for as many turns as the input allows. */
function takeUsualSymbols(state: Inflation): void {
  for (;;) {
    const turns = i32(state.inputBits - state.position) / BITS_PER_TURN - 2;
    const room = isize(state.outEnd - state.out - OUTPUT_MARGIN);
    if (min(turns, room) <= 0 || !inflateFast(state.out + min(turns, room))) return;
  }
}

function takeSymbol(state: Inflation, code: usize): u32 {
  const decoded = decodeSymbol(changetype<usize>(state) + code, peekBits(state));
  state.position += decoded >> 16;
  return decoded & 0xffff;
}

function endBlock(state: Inflation): InflateStop {
  state.stage = state.isLastBlock ? InflateStage.end : InflateStage.header;
  return InflateStop.none;
}

function readSymbol(state: Inflation): InflateStop {
  if (state.out == state.outEnd) return InflateStop.outputFull;
  const symbol = takeSymbol(state, LITLEN_CODE);
  if (isPastInput(state)) return InflateStop.needsInput;
  if (symbol == END_OF_BLOCK) return endBlock(state);
  if (symbol >= LITLEN_SYMBOLS) return InflateStop.symbol;
  if (symbol < END_OF_BLOCK) {
    store<u8>(state.out++, symbol);
  } else {
    state.length = SHORTEST_MATCH + lengthBase(symbol) + takeBits(state, lengthExtraBits(symbol));
    state.stage = InflateStage.distance;
  }
  return InflateStop.none;
}

function readDistance(state: Inflation): InflateStop {
  const symbol = takeSymbol(state, DISTANCE_CODE);
  if (symbol >= DISTANCE_SYMBOLS) return InflateStop.distance;
  state.distance = distanceBase(symbol) + takeBits(state, distanceExtraBits(symbol));
  state.stage = InflateStage.match;
  return state.distance > u32(state.out - state.history) ? InflateStop.distance : InflateStop.none;
}

function copyMatch(state: Inflation): InflateStop {
  const count = min(state.length, u32(state.outEnd - state.out));
  const distance = state.distance;
  const end = state.out + count;
  for (let out = state.out; out < end; out++) store<u8>(out, load<u8>(out - distance));
  state.out = end;
  state.length -= count;
  if (state.length > 0) return InflateStop.outputFull;
  state.stage = InflateStage.symbol;
  return InflateStop.none;
}

function copyStored(state: Inflation): InflateStop {
  const atHand = (state.inputBits - state.position) >> 3;
  const count = min(min(state.length, atHand), u32(state.outEnd - state.out));
  memory.copy(state.out, state.input + (state.position >> 3), count);
  state.out += count;
  state.position += count << 3;
  state.length -= count;
  if (state.length == 0) return endBlock(state);
  return count == atHand ? InflateStop.needsInput : InflateStop.outputFull;
}

function takeStep(state: Inflation): InflateStop {
  switch (state.stage) {
    case InflateStage.header:
      return readHeader(state);
    case InflateStage.stored:
      return copyStored(state);
    case InflateStage.symbol:
      return readSymbol(state);
    case InflateStage.distance:
      return readDistance(state);
    case InflateStage.match:
      return copyMatch(state);
    default:
      return InflateStop.ended;
  }
}

/** Works until it must stop, and says why. It writes nothing at or after `outEnd`. */
export function inflate(): InflateStop {
  const state = changetype<Inflation>(INFLATER);
  let stop = InflateStop.none;
  while (stop == InflateStop.none) {
    if (state.stage == InflateStage.symbol) takeUsualSymbols(state);
    const stage = state.stage;
    const position = state.position;
    stop = takeStep(state);
    if (isPastInput(state)) {
      state.stage = stage;
      state.position = position;
      return InflateStop.needsInput;
    }
  }
  return stop;
}
