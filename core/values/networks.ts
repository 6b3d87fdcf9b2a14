/** Networks and ranges of IP addresses. An IPv4-mapped address counts as IPv4. */
import {
  bytes,
  COLON,
  compareText,
  findByte,
  isBlank,
  isDigit,
  MINUS,
  SLASH,
  ZERO,
} from "../memory/mod.ts";
import { IPV4_SIZE, IPV6_SIZE, isMappedIpv4, parseAddress } from "./_address.ts";

/** A range on the heap is its first address, and this far on its last. Both have one size. */
export const LAST_OFFSET = IPV6_SIZE;
export const RANGE_ROOM = 2 * IPV6_SIZE;
/** In place of the size of a range that is not valid. */
export const NO_RANGE = 0;
export const NETWORK_FORMS = '"10.0.0.0/8", "2001:db8::/32", "10.0.0.1-10.0.0.9" or one address';
export const NOT_A_NETWORK = `is not a network; write it as ${NETWORK_FORMS}`;

/** The size that an address counts as. Its bytes are then the last of its value, unless that is empty. */
export function addressSize(start: number, end: number): number {
  return end - start === IPV6_SIZE && !isMappedIpv4(start, end) ? IPV6_SIZE : IPV4_SIZE;
}

/** Writes an address in full at `out`, and returns its size. */
export function putBound(start: number, end: number, out: number): number {
  const size = addressSize(start, end);
  for (let index = 0; index < size; index++) {
    bytes[out + index] = start === end ? 0 : bytes[end - size + index];
  }
  return size;
}

/** The size of a range whose bounds have these sizes, if they make one. */
export function checkedRange(range: number, firstSize: number, lastSize: number): number {
  const last = range + LAST_OFFSET;
  const isValid = firstSize === lastSize &&
    compareText(range, range + firstSize, last, last + lastSize) <= 0;
  return isValid ? firstSize : NO_RANGE;
}

function parseBound(start: number, end: number, out: number): number {
  while (start < end && isBlank(bytes[start])) start++;
  while (start < end && isBlank(bytes[end - 1])) end--;
  const outEnd = start === end ? -1 : parseAddress(start, end, out);
  return outEnd < 0 ? NO_RANGE : putBound(out, outEnd, out);
}

/** The number after the slash, or -1. */
function parsePrefix(start: number, end: number): number {
  while (start < end && isBlank(bytes[end - 1])) end--;
  let bits = start === end ? -1 : 0;
  for (; start < end; start++) {
    if (!isDigit(bytes[start])) return -1;
    bits = bits * 10 + bytes[start] - ZERO;
  }
  return bits;
}

function parseCidr(start: number, slash: number, end: number, range: number): number {
  const size = parseBound(start, slash, range);
  const wasMapped = size === IPV4_SIZE && findByte(COLON, start, slash) < slash;
  const bits = parsePrefix(slash + 1, end) - (wasMapped ? (IPV6_SIZE - IPV4_SIZE) * 8 : 0);
  if (bits < 0 || bits > size * 8) return NO_RANGE;
  for (let index = 0; index < size; index++) {
    const hostBits = 0xff >> Math.min(Math.max(bits - index * 8, 0), 8);
    bytes[range + index] &= ~hostBits;
    bytes[range + LAST_OFFSET + index] = bytes[range + index] | hostBits;
  }
  return size;
}

/** Reads a network, a range or one address into `range`. Returns its size, or `NO_RANGE`. */
export function parseNetwork(start: number, end: number, range: number): number {
  const slash = findByte(SLASH, start, end);
  if (slash < end) return parseCidr(start, slash, end, range);
  const dash = findByte(MINUS, start, end);
  const firstSize = parseBound(start, dash, range);
  const lastSize = parseBound(dash < end ? dash + 1 : start, end, range + LAST_OFFSET);
  return checkedRange(range, firstSize, lastSize);
}

/** Whether an address is in a range of this size, which starts at `ranges[at]`. */
export function isInRange(
  start: number,
  end: number,
  ranges: Uint8Array,
  at: number,
  size: number,
): boolean {
  if (addressSize(start, end) !== size) return false;
  let aboveFirst = 0;
  let belowLast = 0;
  for (let index = 0; index < size && (aboveFirst === 0 || belowLast === 0); index++) {
    const byte = start === end ? 0 : bytes[end - size + index];
    aboveFirst ||= byte - ranges[at + index];
    belowLast ||= ranges[at + LAST_OFFSET + index] - byte;
    if (aboveFirst < 0 || belowLast < 0) return false;
  }
  return true;
}
