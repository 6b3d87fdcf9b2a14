/** A hash of the values in a CSV answer, whatever their quoting and however numbers are printed. */
import { Buffer } from "node:buffer";

const CHUNK_SIZE = 1 << 20;
const [NEWLINE, QUOTE, COMMA, MINUS, POINT, ZERO, NINE] = new TextEncoder().encode('\n",-.09');
/** Up to here, a decimal is the quotient of two exact doubles. */
const MOST_EXACT_LENGTH = 15;
const POWERS_OF_TEN = Array.from({ length: MOST_EXACT_LENGTH }, (_, power) => Number(`1e${power}`));

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function mixed(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x85ebca6b);
  return product ^ (product >>> 15);
}

/** NaN for anything but a decimal, and for a whole number too long for a double. */
function numberAt(bytes: Buffer, start: number, end: number): number {
  const isNegative = bytes[start] === MINUS;
  let digits = 0;
  let point = -1;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= ZERO && byte <= NINE) digits = digits * 10 + (byte - ZERO);
    else if (byte === POINT && point < 0) point = at;
    else return NaN;
  }
  if (end === start) return NaN;
  if (end - start > MOST_EXACT_LENGTH) {
    return point < 0 ? NaN : Number(bytes.toString("latin1", start, end));
  }
  return (isNegative ? -digits : digits) / POWERS_OF_TEN[point < 0 ? 0 : end - point - 1];
}

/** Gives `take` a row's hash so far, after each field. `bytes` ends with a newline. */
function hashFields(
  bytes: Buffer,
  start: number,
  take: (hash: number, isLast: boolean) => void,
): void {
  let row = 1;
  for (let at = start; at < bytes.length; at++) {
    const fieldStart = at;
    const isQuoted = bytes[at] === QUOTE;
    let isOpen = isQuoted;
    let field = 1;
    if (isQuoted) at++;
    for (let byte = bytes[at]; byte !== NEWLINE && (isOpen || byte !== COMMA); byte = bytes[++at]) {
      // Of a doubled quote, the first closes the field and the second opens it again and counts.
      if (byte === QUOTE && isQuoted && !(isOpen = !isOpen)) continue;
      field = (Math.imul(field, 0x01000193) + byte) | 0;
    }
    double[0] = isQuoted ? NaN : numberAt(bytes, fieldStart, at);
    row = mixed(row, Number.isNaN(double[0]) ? field : mixed(mixed(1, halves[0]), halves[1]));
    const isLast = bytes[at] === NEWLINE;
    take(row, isLast);
    if (isLast) row = 1;
  }
}

/**
 * The order of the rows counts only in their first `orderedColumns`. The title line is left out.
 * Answers that differ only in their last digits have different digests.
 */
export function digestOf(path: string, orderedColumns: number): string {
  const state = { column: 0, sequence: 0, sum: 0, rows: 0 };
  const take = (hash: number, isLast: boolean) => {
    if (state.column++ < orderedColumns) state.sequence = mixed(state.sequence, hash);
    if (!isLast) return;
    state.sum = (state.sum + mixed(hash, 1)) | 0;
    state.rows++;
    state.column = 0;
  };
  using file = Deno.openSync(path);
  const chunk = Buffer.alloc(CHUNK_SIZE);
  let rest = Buffer.alloc(0);
  let hasTitles = true;
  for (let size = file.readSync(chunk); size !== null; size = file.readSync(chunk)) {
    const bytes = Buffer.concat([rest, chunk.subarray(0, size)]);
    const lines = bytes.subarray(0, bytes.lastIndexOf(NEWLINE) + 1);
    hashFields(lines, hasTitles ? lines.indexOf(NEWLINE) + 1 : 0, take);
    hasTitles &&= lines.length === 0;
    rest = bytes.subarray(lines.length);
  }
  return `${state.rows} ${state.sum} ${state.sequence} ${rest}`;
}
