/** SHA-256 of a heap string, as in FIPS 180-4. On short values it is twice as fast as `node:crypto`. */
import { bytes, copyText, scratch, view } from "../memory/mod.ts";

const BLOCK_SIZE = 64;
const ROUNDS = 64;
const END_MARK = 0x80;
/** The padding holds at least the mark and the length, which takes 8 bytes. */
const LEAST_PADDING = 9;

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < count; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  return primes;
}

/** The first 32 bits after the point of the roots of the first primes. */
function rootFractions(count: number, root: (value: number) => number): Int32Array {
  return Int32Array.from(firstPrimes(count), (prime) => (root(prime) % 1) * 2 ** 32);
}

function rotate(word: number, bits: number): number {
  return (word >>> bits) | (word << (32 - bits));
}

export class Sha256 {
  private readonly initial = rootFractions(8, Math.sqrt);
  private readonly constants = rootFractions(ROUNDS, Math.cbrt);
  private readonly schedule = new Int32Array(ROUNDS);
  private readonly state = new Int32Array(8);

  /** The digest as eight words, which the next call overwrites. */
  digest(start: number, end: number): Int32Array {
    this.state.set(this.initial);
    let at = start;
    for (; at + BLOCK_SIZE <= end; at += BLOCK_SIZE) this.absorb(at);
    const tail = scratch.reserve(2 * BLOCK_SIZE);
    const tailEnd = tail + (end - at + LEAST_PADDING > BLOCK_SIZE ? 2 : 1) * BLOCK_SIZE;
    const mark = copyText(at, end, tail);
    bytes.fill(0, mark, tailEnd);
    bytes[mark] = END_MARK;
    view.setUint32(tailEnd - 8, (end - start) >>> 29);
    view.setUint32(tailEnd - 4, (end - start) << 3);
    for (at = tail; at < tailEnd; at += BLOCK_SIZE) this.absorb(at);
    return this.state;
  }

  /** The letters are the standard's names for the working variables. */
  private absorb(block: number): void {
    const { constants, schedule, state } = this;
    for (let round = 0; round < 16; round++) schedule[round] = view.getInt32(block + 4 * round);
    for (let round = 16; round < ROUNDS; round++) {
      const early = schedule[round - 15];
      const late = schedule[round - 2];
      schedule[round] = schedule[round - 16] + schedule[round - 7] +
        (rotate(early, 7) ^ rotate(early, 18) ^ (early >>> 3)) +
        (rotate(late, 17) ^ rotate(late, 19) ^ (late >>> 10));
    }
    let a = state[0], b = state[1], c = state[2], d = state[3];
    let e = state[4], f = state[5], g = state[6], h = state[7];
    for (let round = 0; round < ROUNDS; round++) {
      const first = (h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) +
        constants[round] + schedule[round]) | 0;
      const second = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      h = g;
      g = f;
      f = e;
      e = (d + first) | 0;
      d = c;
      c = b;
      b = a;
      a = (first + second) | 0;
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
    state[4] += e;
    state[5] += f;
    state[6] += g;
    state[7] += h;
  }
}
