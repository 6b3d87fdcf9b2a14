/** Tells from a sample what kind of input it is and how it is laid out. Types are not its concern. */
import { markedEncoding, unmarkedUtf16 } from "../../io/mod.ts";
import { CARRIAGE_RETURN, decode, encode, LINE_FEED } from "../../memory/mod.ts";
import { foreignProblem } from "../_advice/foreign.ts";
import type { InputOptions } from "../_format.ts";
import { recognizeFormat } from "../_input_formats.ts";
import { decodePart, guessCodePage } from "./code_page.ts";
import { commentedShape } from "./comments.ts";
import { NO_TABLE, type Shape, type ShapeHints } from "./shape.ts";

export interface Hints extends ShapeHints {
  readonly encoding?: string;
  /** What the user skips, in lines or bytes. The dialect is that of the rest. */
  readonly skip?: InputOptions["skip"];
  /** False if the input goes on after the sample, whose last line may then be cut short. */
  readonly isWhole?: boolean;
  /** Whole lines from further on. */
  readonly spots?: readonly Uint8Array[];
}

export interface Dialect extends Shape {
  /** Whether it is of a `TypedFormat`, which tells its own columns when it is opened. */
  readonly isTyped?: boolean;
  /** What the text must be converted from. Absent for UTF-8, and where a byte-order mark tells. */
  readonly encoding?: string;
  /** Whether it starts with a byte-order mark. */
  readonly hasMark?: boolean;
  /** What precedes the first record, titles included. */
  readonly skip?: InputOptions["skip"];
  /** Why it cannot be read, as for the kind `binary`, and what to do. */
  readonly problem?: string;
  readonly newline: number;
  /** The records of the sample as UTF-8, in pieces. */
  readonly records: readonly Uint8Array[];
}

/** Whether its columns are keys of JSON, of which the sample may lack some. */
export function hasJsonKeys({ kind, log }: Dialect): boolean {
  return kind === "json" || log?.syntax === "cri json";
}

const BINARY_LOOK = 2048;
/** The control bytes that text may hold: white space, separators, end of file and escape. */
const TEXT_CONTROLS = [0x01, 0x09, 0x0a, 0x0c, 0x0d, 0x1a, 0x1b, 0x1e, 0x1f];
const MOST_CONTROL_SHARE = 0.05;

function binaryProblem(text: Uint8Array, separator?: number): string | undefined {
  const look = text.subarray(0, BINARY_LOOK);
  const controls = look.filter((byte) =>
    byte < 0x20 && byte !== separator && !TEXT_CONTROLS.includes(byte)
  );
  if (controls.length < 2 || controls.length < look.length * MOST_CONTROL_SHARE) return undefined;
  return "it is binary data, not text; if it is UTF-16 with no byte-order mark, add enc=utf-16le";
}

function notText(kind: Dialect["kind"], problem?: string): Dialect {
  return { ...NO_TABLE, kind, problem, newline: LINE_FEED, records: [] };
}

/** A carriage return if most lines end in a lone one, as the reader will find too. */
function newlineOf(text: Uint8Array): number {
  const start = decode(text.subarray(0, 64 * 1024));
  if (!/\r[^\r\n]|\r$/.test(start)) return LINE_FEED;
  const ends = start.replace(/"[^"]*"/g, "").match(/\r{0,2}\n|\r/g) ?? [];
  const returns = ends.filter((end) => end === "\r").length;
  return ends[0] === "\r" && returns * 2 > ends.length ? CARRIAGE_RETURN : LINE_FEED;
}

function afterLines(text: Uint8Array, count: number, newline: number): number {
  let at = 0;
  for (; count > 0 && at < text.length; count--) at = text.indexOf(newline, at) + 1 || text.length;
  return at;
}

/** Text whose lines all end in a line feed alone. */
function linesOf(text: Uint8Array, newline: number): string {
  const lines = decode(text).replace(newline === LINE_FEED ? /\r{1,2}\n/g : /\r/g, "\n");
  return lines === "" || lines.endsWith("\n") ? lines : `${lines}\n`;
}

/** The dialect of an input that starts with `sample`, which is not compressed. */
export function detectDialect(sample: Uint8Array, hints: Hints = {}): Dialect {
  const { skip, isWhole = true } = hints;
  const [format] = recognizeFormat(sample) ?? [];
  if (format !== undefined) return { ...notText(format), format, isTyped: true };
  const marked = markedEncoding(sample);
  if (marked?.startsWith("utf-32")) {
    return notText("binary", "it is UTF-32; convert it with iconv -f utf-32 -t utf-8");
  }
  const known = marked ?? hints.encoding ??
    (hints.separator === 0 ? undefined : unmarkedUtf16(sample));
  const isWide = known?.startsWith("utf-16") ?? false;
  const skippedBytes = skip?.unit === "bytes" ? skip.count : 0;
  const problem = isWide || skippedBytes > 0
    ? undefined
    : foreignProblem(sample) ?? binaryProblem(sample, hints.separator);
  if (problem !== undefined) return notText("binary", problem);

  const rawSpots = isWide ? [] : hints.spots ?? [];
  const guessed = known === undefined ? guessCodePage([sample, ...rawSpots]) : undefined;
  const encoding = known ?? guessed ?? "utf-8";
  const toUtf8 = (part: Uint8Array) =>
    encoding === "utf-8" ? part : encode(decodePart(part, encoding));
  const whole = toUtf8(sample);
  const newline = newlineOf(whole);
  const skippedLines = skip?.unit === "lines" ? skip.count : 0;
  const start = Math.max(
    marked === "utf-8" ? encode("\ufeff").length : 0,
    skippedBytes || afterLines(whole, skippedLines, newline),
  );
  const end = isWhole ? whole.length : whole.lastIndexOf(newline) + 1 || whole.length;
  const text = whole.subarray(start, end);
  const spots = rawSpots.map(toUtf8);

  const pieces = [text, ...spots].map((piece) => linesOf(piece, newline));
  const shape = commentedShape(pieces, hints, skippedLines + 1);
  const isUntold = shape.kind === "empty" && !isWhole;
  const skipped = afterLines(text, shape.linesToSkip, newline);
  const count = skippedBytes > 0 ? start + skipped : skippedLines + shape.linesToSkip;
  const unit = skippedBytes > 0 ? "bytes" : "lines";
  const skipsRows = shape.kind === "html" && shape.linesToSkip > 0;
  const preamble: Dialect["skip"] = skipsRows
    ? { count: shape.linesToSkip, unit: "records" }
    : { count, unit };
  const keepsBytes = shape.keepsBytes && guessed !== undefined;
  const doubts = guessed === undefined || keepsBytes ? [] : [
    `it is not UTF-8, so it is read as ${guessed}; enc=${guessed}, or another enc=, settles it`,
  ];
  return {
    ...shape,
    hasMark: marked !== undefined,
    problem: isUntold ? "its start holds no record to detect anything from; give -d" : undefined,
    encoding: marked !== undefined || keepsBytes ? undefined : known ?? guessed,
    skip: preamble.count > 0 ? preamble : undefined,
    doubts: [...doubts, ...shape.doubts],
    newline,
    records: shape.kind === "html" ? [text] : [text.subarray(skipped), ...spots],
  };
}
