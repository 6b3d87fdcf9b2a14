/** What MapFrom and MapTo have in common: text with escapes, and variables between `%%`. */
import { decode } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { fromByteText, toByteText } from "../_byte_text.ts";
import { ESCAPES } from "../lexer.ts";

export interface Placeholder {
  readonly kind: "variable";
  /** All of it, for messages. */
  readonly text: string;
  readonly name: string;
  /** What follows each colon. */
  readonly settings: readonly string[];
  /** The bytes that follow the comma. */
  readonly breaks: Uint8Array;
}

export type Piece =
  | { readonly kind: "text"; readonly bytes: Uint8Array }
  | { readonly kind: "%*" | "%?" | "%=" }
  | Placeholder;

const SETTING = /:(\[\]?(?:\\.|[^\]\\])*\]|[@\w-]+)/gs;
const VARIABLE = new RegExp(
  String
    .raw`%%(?<name>\*|\w+)(?<settings>(?:${SETTING.source})*)(?:,(?<breaks>(?:\\.|[^\\])*?))?%%`,
  "sy",
);
/** Text runs up to the next `%` that has a meaning. Only MapFrom has marks such as `%*`. */
const TEXT_BEFORE_MARK = /(?:\\.|%(?![%*?=])|[^%])+/sy;
const TEXT_BEFORE_VARIABLE = /(?:\\.|%(?!%)|[^%])+/sy;

/** The bytes that a part of a map stands for. An unknown escape is kept as it is. */
export function unescapeMap(text: string): Uint8Array {
  return fromByteText(text.replace(/\\(x[0-9a-fA-F]{2}|.)/gs, (whole, code: string) => {
    if (code.length > 1) return String.fromCharCode(parseInt(code.slice(1), 16));
    return code === "%" ? code : ESCAPES[code] ?? whole;
  }));
}

function readPiece(source: string, at: number, hasMarks: boolean): [Piece, length: number] {
  const plain = hasMarks ? TEXT_BEFORE_MARK : TEXT_BEFORE_VARIABLE;
  plain.lastIndex = VARIABLE.lastIndex = at;
  const text = plain.exec(source)?.[0];
  if (text !== undefined) return [{ kind: "text", bytes: unescapeMap(text) }, text.length];
  const mark = source.slice(at, at + 2);
  if (mark === "%*" || mark === "%?" || mark === "%=") return [{ kind: mark }, mark.length];
  const match = VARIABLE.exec(source);
  if (match === null) {
    const rest = decode(fromByteText(source.slice(at, at + 40)));
    throw usageError(`no variable starts at ${rest}; write %%Name%%, or \\% for a percent sign`);
  }
  const { name, settings, breaks = "" } = match.groups!;
  return [{
    kind: "variable",
    text: decode(fromByteText(match[0])),
    name,
    settings: Array.from(settings.matchAll(SETTING), ([, setting]) => setting),
    breaks: unescapeMap(breaks),
  }, match[0].length];
}

export function splitMap(map: Uint8Array, { hasMarks }: { hasMarks: boolean }): Piece[] {
  const source = toByteText(map);
  const pieces: Piece[] = [];
  for (let at = 0; at < source.length;) {
    const [piece, length] = readPiece(source, at, hasMarks);
    pieces.push(piece);
    at += length;
  }
  return pieces;
}
