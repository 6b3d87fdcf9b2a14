/** Prints strings so that a spreadsheet shows them, and does not run them as formulas. */
import {
  APOSTROPHE,
  bytes,
  CARRIAGE_RETURN,
  encode,
  LINE_FEED,
  QUOTE,
  SPACE,
  Style,
  TAB,
  textOf,
  words,
} from "../../memory/mod.ts";
import type { CellPrinter } from "./_line_writer.ts";

/** Japanese editions of Excel take the full-width signs too. */
const SIGNS = "=+-@＝＋－＠";
const FORMULA = new RegExp(String.raw`^([\t\r\n]| *[${SIGNS.replace("-", "\\-")}])`);
/** A lone sign and a signed number are values. */
const HARMLESS = /^[+-](\d+(\.\d*)?|\.\d+)?$/;

/** The bytes that a formula can begin with. Only strings that begin so are decoded. */
const SUSPECT = new Uint8Array(256);
for (const byte of [TAB, CARRIAGE_RETURN, LINE_FEED, SPACE]) SUSPECT[byte] = 1;
for (const sign of SIGNS) SUSPECT[encode(sign)[0]] = 1;

function isFormula(start: number, end: number): boolean {
  if (!SUSPECT[bytes[start]]) return false;
  const text = textOf(start, end);
  return FORMULA.test(text) && !HARMLESS.test(text);
}

function print(cell: number, out: number): number {
  const start = words[cell >> 2];
  const end = words[(cell >> 2) + 1];
  if (start === end) return out;
  bytes[out++] = QUOTE;
  if (isFormula(start, end)) bytes[out++] = APOSTROPHE;
  for (let at = start; at < end; at++) {
    if (bytes[at] === QUOTE) bytes[out++] = QUOTE;
    bytes[out++] = bytes[at];
  }
  bytes[out++] = QUOTE;
  return out;
}

export const INERT_PRINTER: CellPrinter = { style: Style.hostString, room: 3, print };
