/**
 * Many wildcard patterns, searched together. Each is filed under one short piece of its literal text,
 * the one that the fewest others are filed under. A subject is then tried only against the patterns
 * whose piece it may contain.
 */
import { BACKSLASH, bytes, LOWER, QUESTION_MARK, STAR } from "../memory/mod.ts";
import { compileWildcard } from "./_wildcard.ts";

const LONGEST_PIECE = 8;
/** So few patterns are faster tried one by one. */
const MOST_UNFILED = 6;
const BUCKETS_PER_PATTERN = 4;
const LEAST_BUCKETS = 16 * 1024;
const END = -1;

/** The hash of a piece that is one byte longer. It ignores case; the pattern's own test may not. */
function extend(hash: number, byte: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ LOWER[byte], 0x9e3779b1);
}

/** The stretches of literal bytes between the wildcards. */
function literalRuns(pattern: Uint8Array): number[][] {
  const runs: number[][] = [[]];
  for (let index = 0; index < pattern.length; index++) {
    if (pattern[index] === STAR || pattern[index] === QUESTION_MARK) {
      runs.push([]);
      continue;
    }
    if (pattern[index] === BACKSLASH && index + 1 < pattern.length) index++;
    runs.at(-1)!.push(pattern[index]);
  }
  return runs.filter((run) => run.length > 0);
}

export class PatternSet {
  /** For each bucket its first pattern, and for each pattern the next, in rising order. */
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly shift: number;
  /** The last bucket, which no piece hashes to. Its patterns are tried on every subject. */
  private readonly unfiled: number;
  /** Bit `n` is set if some piece has `n` bytes. */
  private lengths = 0;
  /** For each bucket, the number of the last search that came upon it. */
  private readonly visits: Float64Array;
  private searches = 0;
  /** The buckets that the current search has come upon. */
  private readonly found: Int32Array;
  private readonly tests: (ReturnType<typeof compileWildcard> | undefined)[];

  /** The patterns are numbered from 0 up to `count`. */
  constructor(
    count: number,
    private readonly patternOf: (id: number) => Uint8Array,
    private readonly ignoreCase: boolean,
  ) {
    this.shift = Math.clz32(Math.max(count * BUCKETS_PER_PATTERN, LEAST_BUCKETS) - 1);
    this.unfiled = 2 ** (32 - this.shift);
    this.heads = new Int32Array(this.unfiled + 1).fill(END);
    this.links = new Int32Array(count);
    this.visits = new Float64Array(this.unfiled);
    this.found = new Int32Array(count + 1);
    this.tests = Array.from({ length: count });
    const loads = new Int32Array(this.unfiled + 1);
    for (let id = count - 1; id >= 0; id--) {
      const bucket = count <= MOST_UNFILED ? this.unfiled : this.choose(patternOf(id), loads);
      loads[bucket]++;
      this.links[id] = this.heads[bucket];
      this.heads[bucket] = id;
    }
  }

  /** The lowest number of a pattern that the string matches, or -1. */
  first(start: number, end: number): number {
    const { heads, links, found } = this;
    let best = links.length;
    for (let index = 0, count = this.search(start, end); index < count; index++) {
      for (let id = heads[found[index]]; id !== END && id < best; id = links[id]) {
        if (this.matches(id, start, end)) best = id;
      }
    }
    return best === links.length ? -1 : best;
  }

  /** The numbers of all the patterns that the string matches, in any order. */
  all(start: number, end: number): number[] {
    const { heads, links, found } = this;
    const ids = [];
    for (let index = 0, count = this.search(start, end); index < count; index++) {
      for (let id = heads[found[index]]; id !== END; id = links[id]) {
        if (this.matches(id, start, end)) ids.push(id);
      }
    }
    return ids;
  }

  private matches(id: number, start: number, end: number): boolean {
    const test = this.tests[id] ??= compileWildcard(this.patternOf(id), this.ignoreCase);
    return test(start, end);
  }

  /** The emptiest bucket among those of the pattern's pieces. Of equals, the longer piece wins. */
  private choose(pattern: Uint8Array, loads: Int32Array): number {
    let best = { bucket: this.unfiled, load: Infinity, length: 0 };
    for (const run of literalRuns(pattern)) {
      const length = Math.min(run.length, LONGEST_PIECE);
      for (let first = 0; first + length <= run.length; first++) {
        let hash = 0;
        for (let at = first; at < first + length; at++) hash = extend(hash, run[at]);
        const bucket = hash >>> this.shift;
        const load = loads[bucket];
        if (load < best.load || (load === best.load && length > best.length)) {
          best = { bucket, load, length };
        }
      }
    }
    if (best.length > 0) this.lengths |= 1 << best.length;
    return best.bucket;
  }

  /** Lists in `found` the buckets whose patterns the string may match, and returns how many. */
  private search(start: number, end: number): number {
    const { heads, visits, found, lengths, shift } = this;
    const search = ++this.searches;
    let count = 0;
    found[count++] = this.unfiled;
    for (let first = start; first < end && lengths !== 0; first++) {
      let hash = 0;
      for (let at = first, wanted = lengths >> 1; wanted !== 0 && at < end; at++, wanted >>= 1) {
        hash = extend(hash, bytes[at]);
        const bucket = hash >>> shift;
        if ((wanted & 1) === 0 || heads[bucket] === END || visits[bucket] === search) continue;
        visits[bucket] = search;
        found[count++] = bucket;
      }
    }
    return count;
  }
}
