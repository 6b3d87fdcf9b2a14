/** The tokens that XML and HTML share, found in a range of the heap. */
import {
  APOSTROPHE,
  bytes,
  CLOSE_BRACKET,
  EQUALS,
  EXCLAMATION_MARK,
  GREATER_THAN,
  isSpace,
  kernel,
  LESS_THAN,
  LOWER,
  OPEN_BRACKET,
  QUESTION_MARK,
  QUOTE,
  SLASH,
  textOf,
} from "../../memory/mod.ts";

/** `other` is a comment, declaration or instruction, and `stray` a `<` that starts no tag. */
type TokenKind = "text" | "cdata" | "open" | "empty" | "close" | "other" | "stray" | "incomplete";

const CDATA_START = "<![cdata[";

/** Where in a name a byte may stand. */
const InName = { never: 0, anywhere: 1, afterFirst: 2 } as const;
const NAME_BYTES = new Uint8Array(256).map((_, byte) => {
  const character = String.fromCharCode(byte);
  if (byte >= 0x80 || /[A-Za-z_:]/.test(character)) return InName.anywhere;
  return /[\d.-]/.test(character) ? InName.afterFirst : InName.never;
});

/** Whether `text`, which is ASCII in lower case, stands at `at` in any case. */
function standsAt(text: string, at: number, end: number): boolean {
  for (let index = 0; index < text.length; index++) {
    if (LOWER[bytes[at + index]] !== text.charCodeAt(index)) return false;
  }
  return at + text.length <= end;
}

/** The address of the first `text`, as for `standsAt`, or `end`. It starts with no letter. */
export function findText(text: string, at: number, end: number): number {
  for (; (at = kernel.findByte(text.charCodeAt(0), at, end)) < end; at++) {
    if (standsAt(text, at, end)) break;
  }
  return at;
}

export function endOfName(at: number, end: number): number {
  while (at < end && NAME_BYTES[bytes[at]] !== InName.never) at++;
  return at;
}

export function nameAt(start: number, end: number): string {
  let name = "";
  for (let at = start; at < end; at++) {
    if (bytes[at] >= 0x80) return textOf(start, end);
    name += String.fromCharCode(bytes[at]);
  }
  return name;
}

export function skipSpaces(at: number, end: number): number {
  while (at < end && isSpace(bytes[at])) at++;
  return at;
}

/** The address of the `>` that ends a tag, or `end`. One in an attribute's value does not. */
function endOfTag(at: number, end: number): number {
  for (; at < end && bytes[at] !== GREATER_THAN; at++) {
    if (bytes[at] !== EQUALS) continue;
    const value = skipSpaces(at + 1, end);
    if (bytes[value] === QUOTE || bytes[value] === APOSTROPHE) {
      at = kernel.findByte(bytes[value], value + 1, end);
    }
  }
  return Math.min(at, end);
}

/** The same for a DOCTYPE, with the declarations in its brackets. */
function endOfDeclaration(at: number, end: number): number {
  for (let inBrackets = false; at < end && (inBrackets || bytes[at] !== GREATER_THAN); at++) {
    const byte = bytes[at];
    if (byte === QUOTE || byte === APOSTROPHE) at = kernel.findByte(byte, at + 1, end);
    else if (standsAt("<!--", at, end)) at = findText("-->", at, end) + 2;
    else if (byte === OPEN_BRACKET || byte === CLOSE_BRACKET) inBrackets = byte === OPEN_BRACKET;
  }
  return Math.min(at, end);
}

/** The last token read. */
export class Token {
  /** The address after it. */
  next = 0;
  /** Its text, or a tag's name. */
  start = 0;
  end = 0;
  /** The end of a tag's attributes, which start at `end`. */
  attributesEnd = 0;

  /** Reads the token at `at`. Text runs to the next `<`, so it is incomplete unless `final`. */
  read(at: number, end: number, final: boolean): TokenKind {
    if (at >= end) return "incomplete";
    if (bytes[at] !== LESS_THAN) {
      this.start = at;
      this.end = this.next = kernel.findByte(LESS_THAN, at, end);
      return this.end < end || final ? "text" : "incomplete";
    }
    const second = bytes[at + 1];
    if (second === QUESTION_MARK) return this.upTo("?>", at + 2, end, "other");
    if (second === EXCLAMATION_MARK) {
      if (standsAt("<!--", at, end)) return this.upTo("-->", at + 4, end, "other");
      if (standsAt(CDATA_START, at, end)) {
        return this.upTo("]]>", at + CDATA_START.length, end, "cdata");
      }
      return this.upTo(">", endOfDeclaration(at + 2, end), end, "other");
    }
    this.start = at + (second === SLASH ? 2 : 1);
    if (this.start >= end) return "incomplete";
    if (NAME_BYTES[bytes[this.start]] !== InName.anywhere) {
      this.start = at;
      this.end = this.next = at + 1;
      return "stray";
    }
    this.end = endOfName(this.start, end);
    const last = endOfTag(this.end, end);
    if (last === end) return "incomplete";
    const isEmpty = second !== SLASH && bytes[last - 1] === SLASH;
    this.attributesEnd = isEmpty ? last - 1 : last;
    this.next = last + 1;
    if (second === SLASH) return "close";
    return isEmpty ? "empty" : "open";
  }

  get name(): string {
    return nameAt(this.start, this.end);
  }

  private upTo(closer: string, start: number, end: number, kind: TokenKind): TokenKind {
    this.start = start;
    this.end = findText(closer, start, end);
    this.next = this.end + closer.length;
    return this.end < end ? kind : "incomplete";
  }
}
