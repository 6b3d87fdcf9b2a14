/** What is wrong with a piece of JSON, and where reading can go on after it. */
import {
  bytes,
  COMMA,
  Expected,
  isSpace,
  kernel,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  shown,
} from "../../memory/mod.ts";
import type { Span } from "../_format.ts";
import { DEEPEST } from "../_keyed/key_path.ts";

export interface Fault {
  readonly at: number;
  readonly expected: Expected;
}

const PROBLEMS: Record<Expected, (found: string) => string> = {
  [Expected.Value]: (found) => `bad JSON: expected a value, but found ${found}`,
  [Expected.Key]: (found) => `bad JSON: expected a key in double quotes, but found ${found}`,
  [Expected.Colon]: (found) => `bad JSON: expected a colon, but found ${found}`,
  [Expected.ObjectEnd]: (found) => `bad JSON: expected a comma or }, but found ${found}`,
  [Expected.ArrayEnd]: (found) => `bad JSON: expected a comma or ], but found ${found}`,
  [Expected.StringEnd]: (found) => `bad JSON: a string is not closed before ${found}`,
  [Expected.Escape]: (found) => `bad JSON: an escape cannot go on with ${found}`,
  [Expected.Digit]: (found) => `bad JSON: expected a digit, but found ${found}`,
  [Expected.LessDepth]: () => `the JSON nests more than ${DEEPEST} deep`,
  [Expected.More]: () => "bad JSON: the record is cut short",
  [Expected.Record]: (found) => `bad JSON: expected { or [ to start a record, but found ${found}`,
  [Expected.Object]: () => "the record is an array; to read its elements, use base=[*]",
  [Expected.Array]: () => "the record is an object, but the keys are for an array; remove the [ ]",
};

/** Shows only the one byte: how much of what follows is at hand depends on how the input arrives. */
export function explain({ at, expected }: Fault): string {
  const isAscii = bytes[at] < 0x80;
  return PROBLEMS[expected](isAscii ? shown(at, at + 1) : `the byte 0x${bytes[at].toString(16)}`);
}

export function isOpener(byte: number): boolean {
  return byte === OPEN_BRACE || byte === OPEN_BRACKET;
}

/** In ASCII, each closing bracket is two after its opening one. */
export function closerOf(opener: number): number {
  return opener + 2;
}

/** Passes over white space, and with `commas` over those too, as between records. */
export function skipSpace(at: number, end: number, commas: boolean): number {
  while (at < end && bytes[at] <= COMMA) {
    if (!isSpace(bytes[at]) && !(commas && bytes[at] === COMMA)) break;
    at++;
  }
  return at;
}

/** The start of the line that `at` is on, or `from` if that is later. */
export function lineStart(from: number, at: number, newline: number): number {
  while (at > from && bytes[at - 1] !== newline) at--;
  return at;
}

/**
 * Where a bad record that starts at `start` ends, if the span shows that. Its brackets cannot be
 * trusted, so the layout decides: it takes its first line, those that are indented further or start
 * with a key, and a closing bracket that is in line with its start.
 */
function endOfBadRecord(start: number, span: Span, newline: number): number | undefined {
  const { end } = span;
  const indent = start - lineStart(span.from, start, newline);
  for (let at = start;;) {
    const lineEnd = kernel.findByte(newline, at, end);
    if (lineEnd < end && !isOpener(bytes[start])) return lineEnd;
    at = skipSpace(lineEnd, end, false);
    if (at === end) return span.final ? end : undefined;
    const depth = at - lineStart(lineEnd, at, newline);
    if (depth === indent && bytes[at] === closerOf(bytes[start])) return at + 1;
    if (depth < indent || (depth === indent && bytes[at] !== QUOTE)) return lineEnd;
  }
}

/** A bad record: the address to report, what to say, and where to go on. */
export interface BadRecord {
  readonly address: number;
  readonly problem: string;
  readonly next: number;
}

/** Settles the record at `start`, if the span holds enough. `span.from` is before its indent. */
export function settle(
  fault: Fault,
  start: number,
  span: Span,
  newline: number,
): BadRecord | undefined {
  if (fault.expected === Expected.More && !span.final) return undefined;
  const next = endOfBadRecord(start, span, newline);
  if (next === undefined) return undefined;
  // A fault past the record's end means that it is cut short, and the scan ran into the next.
  const isCutShort = fault.at >= next || skipSpace(fault.at, next, false) === next;
  return isCutShort
    ? { address: start, problem: explain({ at: start, expected: Expected.More }), next }
    : { address: fault.at, problem: explain(fault), next };
}
