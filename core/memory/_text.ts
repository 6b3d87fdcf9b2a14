/** Byte strings on the heap. A string is passed as its `start` and `end` addresses. */
import { scratch } from "./_arena.ts";
import { isBlank } from "./_ascii.ts";
import { bytes, view } from "./_heap.ts";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** A function that gives a string returns its start and leaves its end here. */
export const returned = { end: 0 };

/** Returns the string from `start` to `end`. */
export function give(start: number, end: number): number {
  returned.end = end;
  return start;
}

/** Returns the string just written at `scratch.top`, and keeps it. */
export function giveScratch(start: number, end: number): number {
  scratch.top = end;
  return give(start, end);
}

/** Returns a copy of bytes from outside the heap. */
export function giveBytes(content: Uint8Array): number {
  const start = scratch.add(content);
  return give(start, start + content.length);
}

export function encode(text: string): Uint8Array {
  return encoder.encode(text);
}

export function decode(content: Uint8Array): string {
  return decoder.decode(content);
}

/** Decodes a heap string as UTF-8. Too slow for every row. */
export function textOf(start: number, end: number): string {
  return decoder.decode(bytes.subarray(start, end));
}

const LONGEST_SHOWN = 60;

/** A heap string as a message shows it: quoted, with control characters escaped, and cut short. */
export function shown(start: number, end: number): string {
  const cut = Math.min(end, start + LONGEST_SHOWN);
  return JSON.stringify(textOf(start, cut) + (cut < end ? "..." : ""))
    .replace(/(?! )[\p{Z}\p{Cf}\p{Default_Ignorable_Code_Point}]/gu, (invisible) => {
      const code = invisible.codePointAt(0)!.toString(16).padStart(4, "0");
      return code.length > 4 ? `\\u{${code}}` : `\\u${code}`;
    });
}

/** Beyond this length the runtime's own copy repays the cost of calling it. */
const LONG_COPY = 96;

/** Copies a string to `out` and returns the end of the copy. May overwrite 3 bytes past it. */
export function copyText(start: number, end: number, out: number): number {
  const length = end - start;
  if (length > LONG_COPY) {
    bytes.copyWithin(out, start, end);
  } else {
    for (let offset = 0; offset < length; offset += 4) {
      view.setInt32(out + offset, view.getInt32(start + offset, true), true);
    }
  }
  return out + length;
}

/** Writes text that is known to be ASCII at `out`, and returns its end. */
export function putAscii(text: string, out: number): number {
  for (let index = 0; index < text.length; index++) bytes[out + index] = text.charCodeAt(index);
  return out + text.length;
}

/** The address of the first `byte` in the range, or `end`. */
export function findByte(byte: number, start: number, end: number): number {
  while (start < end && bytes[start] !== byte) start++;
  return start;
}

/** The start and end of a string without the blanks around it. Too slow for every row. */
export function withoutBlanks(start: number, end: number): [start: number, end: number] {
  while (start < end && isBlank(bytes[start])) start++;
  while (start < end && isBlank(bytes[end - 1])) end--;
  return [start, end];
}

export function equalText(start: number, end: number, other: number, otherEnd: number): boolean {
  if (end - start !== otherEnd - other) return false;
  while (start < end) if (bytes[start++] !== bytes[other++]) return false;
  return true;
}

/** Orders two strings by their bytes: negative, zero or positive. */
export function compareText(start: number, end: number, other: number, otherEnd: number): number {
  for (; start < end && other < otherEnd; start++, other++) {
    if (bytes[start] !== bytes[other]) return bytes[start] - bytes[other];
  }
  return (end - start) - (otherEnd - other);
}

const EVERY_BYTE = new Uint8Array(new Uint8Array(256).keys());
/** Each byte in lower case and in upper case. Only ASCII letters change. */
export const LOWER = EVERY_BYTE.slice().copyWithin(65, 97, 97 + 26);
export const UPPER = EVERY_BYTE.slice().copyWithin(97, 65, 65 + 26);

/** Like `compareText`, with ASCII letters taken as lower case. */
export function compareFolded(start: number, end: number, other: number, otherEnd: number): number {
  for (; start < end && other < otherEnd; start++, other++) {
    const difference = LOWER[bytes[start]] - LOWER[bytes[other]];
    if (difference !== 0) return difference;
  }
  return (end - start) - (otherEnd - other);
}

/** Writes a string at `out` with each byte looked up in `table`, and returns the end. */
export function translate(table: Uint8Array, start: number, end: number, out: number): number {
  while (start < end) bytes[out++] = table[bytes[start++]];
  return out;
}

/** Whether `content` begins with the bytes of `prefix`. */
export function startsWith(content: Uint8Array, prefix: ArrayLike<number>): boolean {
  return Array.from(prefix).every((byte, index) => content[index] === byte);
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
