/** Fields that need only a little cleaning to be a derived column. */
import {
  BACKSLASH,
  bytes,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  findByte,
  give,
  MINUS,
  OPEN_BRACKET,
  QUOTE,
  returned,
  type SharedArena,
  shown,
} from "../memory/mod.ts";
import { RecordError } from "../messages/mod.ts";
import { IPV6_SIZE, parseAddress, parseInteger } from "../values/mod.ts";

/** The text, unless it is the `-` that logs write for nothing. */
export function present(start: number, end: number): number {
  return give(start, end - start === 1 && bytes[start] === MINUS ? start : end);
}

export function count(start: number, end: number): number {
  if (present(start, end) === returned.end) return 0;
  const value = parseInteger(start, end);
  if (typeof value === "number") return value;
  throw new RecordError(`${shown(start, end)} is not a whole number`);
}

/** The first string of a JSON array, as Caddy logs a header. Any other text stays as it is. */
export function firstItem(start: number, end: number): number {
  if (end - start < 2 || bytes[start] !== OPEN_BRACKET) return give(start, end);
  if (bytes[start + 1] !== QUOTE) return give(start, start);
  let at = start + 2;
  while (at < end && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return give(start + 2, Math.min(at, end));
}

function lastColon(start: number, end: number): number {
  let at = end - 1;
  while (at >= start && bytes[at] !== COLON) at--;
  return at < start ? end : at;
}

/**
 * Reads an address that may have a port, or be the first of a list. Without brackets, the port of an
 * IPv6 address can look like its last group, so `hasPort` says whether there always is one.
 */
function parseClient(start: number, end: number, hasPort: boolean, out: number): number {
  const last = findByte(COMMA, start, end);
  if (bytes[start] === OPEN_BRACKET) {
    return parseAddress(start + 1, findByte(CLOSE_BRACKET, start, last), out);
  }
  const outEnd = hasPort ? -1 : parseAddress(start, last, out);
  return outEnd >= 0 ? outEnd : parseAddress(start, lastColon(start, last), out);
}

/** With `allowsNames`, what is no address, such as a host name, gives 0.0.0.0. */
export function clientReader(
  { hasPort = false, allowsNames = false },
  arena: () => SharedArena,
): (start: number, end: number) => number {
  return (start, end) => {
    if (present(start, end) === returned.end) return give(0, 0);
    const room = arena();
    const out = room.reserve(IPV6_SIZE);
    const outEnd = parseClient(start, end, hasPort, out);
    if (outEnd < 0) {
      if (allowsNames) return give(0, 0);
      throw new RecordError(`${shown(start, end)} is not an IP address`);
    }
    room.top = outEnd;
    return give(out, outEnd);
  };
}
