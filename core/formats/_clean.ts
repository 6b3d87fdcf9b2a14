/** The attributes that rewrite the text of a field, in the same way for every format. */
import {
  type Arena,
  BACKSLASH,
  bytes,
  hexValue,
  isBlank,
  kernel,
  LOWER,
  LOWER_X,
  QUOTE,
  translate,
  UPPER,
  words,
} from "../memory/mod.ts";
import { cellOf, type Rows, setSlice } from "../values/mod.ts";
import type { Batch } from "./_batch.ts";
import type { Field } from "./fields.ts";
import type { InputOptions } from "./_format.ts";
import { visiblePart } from "./_invisible.ts";

/** For the byte after a backslash, the byte that the pair stands for, or -1. */
function escapeTable(others: "themselves" | "kept", letters: Record<string, string>): Int16Array {
  const table = new Int16Array(256).map((_, byte) => others === "themselves" ? byte : -1);
  for (const [letter, meaning] of Object.entries(letters)) {
    table[letter.charCodeAt(0)] = meaning.charCodeAt(0);
  }
  table[BACKSLASH] = BACKSLASH;
  table[QUOTE] = QUOTE;
  return table;
}

const ESCAPES = {
  esc: escapeTable("themselves", { n: "\n", r: "\r", t: "\t", 0: "\0" }),
  escq: escapeTable("kept", {}),
  clf: escapeTable("kept", { n: "\n", r: "\r", t: "\t", v: "\v", f: "\f", b: "\b" }),
};

/** Writes the text at `out` with its escapes undone, and returns the end. */
export function unescape(
  kind: keyof typeof ESCAPES,
  start: number,
  end: number,
  out: number,
): number {
  for (let at = start; at < end; at++) {
    let byte = bytes[at];
    if (byte === BACKSLASH && at + 1 < end) {
      const code = (hexValue(bytes[at + 2]) << 4) | hexValue(bytes[at + 3]);
      if (kind === "clf" && bytes[at + 1] === LOWER_X && at + 3 < end && code >= 0) {
        byte = code;
        at += 3;
      } else if (ESCAPES[kind][bytes[at + 1]] >= 0) {
        byte = ESCAPES[kind][bytes[++at]];
      }
    }
    bytes[out++] = byte;
  }
  return out;
}

/** Where the cells of a batch lie. */
export interface Cells extends Rows {
  readonly arena: Arena;
  /** The start of its text, if strings there may be in quotes. */
  readonly quotedFrom?: number;
}

export function cellsOf(batch: Batch, field: Field, { format, quoted }: InputOptions): Cells {
  const { start, stride, count, arena, textStart } = batch;
  const mayBeQuoted = format === "csv" && quoted && !field.unquoted;
  return { start, stride, count, arena, quotedFrom: mayBeQuoted ? textStart : undefined };
}

/** A string is copied out of the text only to undo the doubled quotes in it. */
function wasQuoted(start: number, { arena, quotedFrom }: Cells): boolean {
  if (quotedFrom === undefined) return false;
  return arena.holds(start) || (start > quotedFrom && bytes[start - 1] === QUOTE);
}

/** Applies a field's `trm`, escape, `lo` and `up` attributes to its column. */
export function cleanColumn(
  { type = "S", trim, letterCase }: Field,
  escape: Field["escape"],
  batch: Cells,
  column: number,
): void {
  const { arena, count, stride } = batch;
  for (let row = 0, cell = cellOf(batch, 0, column); row < count; row++, cell += stride) {
    let start = words[cell >> 2];
    let end = words[(cell >> 2) + 1];
    const keepsBlanks = trim === "outside" && type === "S" && wasQuoted(start, batch);
    const isEscaped = escape !== undefined && (escape !== "escq" || wasQuoted(start, batch));
    if (isEscaped && kernel.findByte(BACKSLASH, start, end) < end) {
      const copy = arena.reserve(end - start);
      end = arena.top = unescape(escape, start, end, copy);
      start = copy;
    }
    if (trim === "invisible") {
      [start, end] = visiblePart(start, end);
    } else if (trim && !keepsBlanks) {
      while (start < end && isBlank(bytes[start])) start++;
      while (start < end && isBlank(bytes[end - 1])) end--;
    }
    if (letterCase !== undefined) {
      const copy = arena.reserve(end - start);
      end = arena.top = translate(letterCase === "lo" ? LOWER : UPPER, start, end, copy);
      start = copy;
    }
    setSlice(cell, start, end);
  }
}
