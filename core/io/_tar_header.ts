/** Recognises a tar archive. The oldest kind has no magic number, so the header's checksum decides. */
import { decode, SPACE } from "../memory/mod.ts";

export const TAR_BLOCK_SIZE = 512;
export const TAR_NAME_SIZE = 100;
const CHECKSUM_START = 148;
const CHECKSUM_END = 156;
/** The mode follows the name. Unlike the later numbers, it is never in binary. */
const MODE_END = 108;

export function isTarHeader(head: Uint8Array): boolean {
  const header = head.subarray(0, TAR_BLOCK_SIZE);
  if (header.length < TAR_BLOCK_SIZE || !header.includes(0)) return false;
  const digits = decode(header.subarray(CHECKSUM_START, CHECKSUM_END)).match(/^ *([0-7]+)[ \0]*$/);
  if (digits === null) return false;
  const summed = Uint8Array.from(header).fill(SPACE, CHECKSUM_START, CHECKSUM_END);
  // Some old programs added the bytes up as signed numbers.
  return [[...summed], [...new Int8Array(summed.buffer)]].some((values) =>
    values.reduce((sum, value) => sum + value) === parseInt(digits[1], 8)
  );
}

/** Whether more bytes could still make `head` a header. A line of text rules that out. */
export function mayBecomeTarHeader(head: Uint8Array): boolean {
  if (head.length >= TAR_BLOCK_SIZE || head[0] === 0) return false;
  const zero = head.indexOf(0);
  const name = zero < 0 ? head : head.subarray(0, zero);
  const mode = decode(head.subarray(TAR_NAME_SIZE, MODE_END));
  return name.every((byte) => byte >= SPACE) && /^[0-7 \0]*$/.test(mode);
}
