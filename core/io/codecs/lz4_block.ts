/** One lz4 block: runs of literal bytes, each followed by a match in the output so far. */
import { Damage } from "./feed.ts";

/** A length of this value goes on in the next bytes. */
const LONG_LENGTH = 15;
const SHORTEST_MATCH = 4;
/** A shorter copy is quicker byte by byte than through a call. */
const LONG_COPY = 48;

function invalid(): Damage {
  return new Damage("a block is not valid");
}

/** Expands `block` into `output` after the `at` bytes that matches may refer to. Returns the end. */
export function expandBlock(block: Uint8Array, output: Uint8Array, at: number): number {
  for (let from = 0; from < block.length;) {
    const token = block[from++];
    let literals = token >> 4;
    for (let more = literals === LONG_LENGTH; more && from < block.length; from++) {
      literals += block[from];
      more = block[from] === 0xff;
    }
    const literalsEnd = from + literals;
    if (literalsEnd > block.length || at + literals > output.length) throw invalid();
    if (literals >= LONG_COPY) {
      output.set(block.subarray(from, literalsEnd), at);
      at += literals;
      from = literalsEnd;
    }
    while (from < literalsEnd) output[at++] = block[from++];
    if (from === block.length) return at;

    const distance = block[from] | block[from + 1] << 8;
    from += 2;
    let length = token & LONG_LENGTH;
    for (let more = length === LONG_LENGTH; more && from < block.length; from++) {
      length += block[from];
      more = block[from] === 0xff;
    }
    length += SHORTEST_MATCH;
    const end = at + length;
    if (distance === 0 || distance > at || end > output.length) throw invalid();
    if (length >= LONG_COPY && distance >= length) {
      output.copyWithin(at, at - distance, end - distance);
      at = end;
    }
    for (; at < end; at++) output[at] = output[at - distance];
  }
  // A block ends with literals.
  throw invalid();
}
