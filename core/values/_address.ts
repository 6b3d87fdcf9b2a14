/**
 * IP addresses. A value is a heap string of 4 or 16 bytes in network order, except that 0.0.0.0 is
 * always the empty string.
 */
import {
  bytes,
  COLON,
  compareText,
  DOT,
  hexValue,
  isDigit,
  kernel,
  putAscii,
  view,
  ZERO,
} from "../memory/mod.ts";

export const IPV4_SIZE = 4;
export const IPV6_SIZE = 16;
/** The room that the text of an address needs. */
export const LONGEST_ADDRESS = 48;
const GROUP_SIZE = 2;

const { printIpv4 } = kernel;

/** Writes the four bytes of a dotted address. Leading zeros do not make a part octal. */
function parseIpv4(start: number, end: number, out: number): boolean {
  let at = start;
  for (let part = 0; part < IPV4_SIZE; part++) {
    if (part > 0 && bytes[at++] !== DOT) return false;
    const first = at;
    let value = 0;
    while (at < end && at - first < 3 && isDigit(bytes[at])) {
      value = value * 10 + bytes[at++] - ZERO;
    }
    if (at === first || value > 255) return false;
    bytes[out + part] = value;
  }
  return at === end;
}

/** Moves the groups from `gap` to `filled` to the end of the address, with zeros before them. */
function widenGap(gap: number, filled: number, limit: number): void {
  while (filled > gap) bytes[--limit] = bytes[--filled];
  while (limit > gap) bytes[--limit] = 0;
}

function parseIpv6(start: number, end: number, out: number): boolean {
  const limit = out + IPV6_SIZE;
  let gap = -1;
  let at = start;
  if (end - start >= 2 && bytes[at] === COLON && bytes[at + 1] === COLON) {
    gap = out;
    at += 2;
  }
  while (at < end) {
    const first = at;
    let group = 0;
    for (; at < end && at - first < 4; at++) {
      const digit = hexValue(bytes[at]);
      if (digit < 0) break;
      group = group * 16 + digit;
    }
    if (at === first || out === limit) return false;
    if (at < end && bytes[at] === DOT) {
      if (out + IPV4_SIZE > limit || !parseIpv4(first, end, out)) return false;
      out += IPV4_SIZE;
      break;
    }
    view.setUint16(out, group);
    out += GROUP_SIZE;
    if (at === end) break;
    if (bytes[at++] !== COLON || at === end) return false;
    if (bytes[at] === COLON) {
      if (gap >= 0) return false;
      gap = out;
      at++;
    }
  }
  if (gap < 0) return out === limit;
  widenGap(gap, out, limit);
  return out < limit;
}

/** Writes the address at `out`, which has room for 16 bytes. Returns its end, or -1. */
export function parseAddress(start: number, end: number, out: number): number {
  if (start === end) return out;
  if (parseIpv4(start, end, out)) return view.getInt32(out) === 0 ? out : out + IPV4_SIZE;
  return parseIpv6(start, end, out) ? out + IPV6_SIZE : -1;
}

const HEX_DIGITS = "0123456789abcdef";

/** Prints the groups in a range of an IPv6 address, with colons between them. */
function printGroups(start: number, end: number, out: number): number {
  for (let at = start; at < end; at += GROUP_SIZE) {
    if (at > start) bytes[out++] = COLON;
    const group = view.getUint16(at);
    for (let shift = (31 - Math.clz32(group | 1)) & ~3; shift >= 0; shift -= 4) {
      bytes[out++] = HEX_DIGITS.charCodeAt((group >> shift) & 15);
    }
  }
  return out;
}

function printIpv6(start: number, end: number, out: number): number {
  // The first of the longest runs of zero groups becomes "::".
  let gap = start;
  let gapSize = 0;
  for (let at = start, run = 0; at < end; at += GROUP_SIZE) {
    run = view.getUint16(at) === 0 ? run + GROUP_SIZE : 0;
    if (run > gapSize) {
      gap = at + GROUP_SIZE - run;
      gapSize = run;
    }
  }
  if (gapSize <= GROUP_SIZE) return printGroups(start, end, out);
  out = putAscii("::", printGroups(start, gap, out));
  const ipv4 = end - IPV4_SIZE;
  const gapEnd = gap + gapSize;
  if (gap === start && gapEnd === ipv4) return printIpv4(ipv4, out);
  if (gap === start && gapEnd === ipv4 - GROUP_SIZE && view.getUint16(gapEnd) === 0xffff) {
    return printIpv4(ipv4, putAscii("ffff:", out));
  }
  return printGroups(gapEnd, end, out);
}

/** Prints an address as `inet_ntop` does, in at most 45 bytes, and returns the end. */
export function printAddress(start: number, end: number, out: number): number {
  if (start === end) return putAscii("0.0.0.0", out);
  return end - start === IPV4_SIZE ? printIpv4(start, out) : printIpv6(start, end, out);
}

/** Orders addresses by value, with IPv4 before IPv6: negative, zero or positive. */
export function compareAddresses(
  start: number,
  end: number,
  other: number,
  otherEnd: number,
): number {
  return (end - start) - (otherEnd - other) || compareText(start, end, other, otherEnd);
}

/** Whether the address is 0.0.0.0 or `::`. */
export function isZeroAddress(start: number, end: number): boolean {
  while (start < end) if (bytes[start++] !== 0) return false;
  return true;
}

/** Whether it is an IPv4 address in the form `::ffff:192.0.2.1`, as dual-stack servers log it. */
export function isMappedIpv4(start: number, end: number): boolean {
  return end - start === IPV6_SIZE && view.getInt32(start + 8) === 0xffff &&
    isZeroAddress(start, start + 8);
}
