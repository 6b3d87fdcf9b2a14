/** The part of Perl-style syntax that stands for one character: literals, escapes and classes. */
import { encode } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";
import type { Cursor } from "./_cursor.ts";
import {
  clip,
  complement,
  LAST_ASCII,
  LAST_BYTE,
  NAMED_CLASSES,
  type Ranges,
  single,
  spans,
  union,
  withBothCases,
} from "./_ranges.ts";
import { byteOf, type Node, sequence } from "./_tree.ts";
import {
  characterAt,
  encodedLength,
  isCharacter,
  propertyRanges,
  UNICODE_CLASSES,
  unicodeRanges,
} from "./_unicode.ts";

const CONTROL_ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
};
const CONTROL_BIT = 0x40;

const CLASS_ESCAPES: Readonly<Record<string, string>> = { d: "digit", s: "space", w: "word" };
const HORIZONTAL_SPACE = spans(..."\t \xa0\u1680\u180e\u202f\u205f\u3000", "\u2000-\u200a");
export const VERTICAL_SPACE = spans("\n-\r", "\x85", "\u2028-\u2029");

/** A Unicode class has hundreds of ranges. */
const MOST_UNICODE_CLASSES = 1000;

interface CharacterOptions {
  readonly utf: boolean;
  readonly ucp: boolean;
  readonly allowEmptyClass: boolean;
  /** Whether `\u` and `\x` are as in JavaScript. */
  readonly scriptEscapes: boolean;
}

export class CharacterReader {
  /** Whether the cursor is between `\Q` and `\E`. */
  quoting = false;
  private unicodeClasses = 0;

  constructor(private readonly cursor: Cursor, readonly options: CharacterOptions) {}

  /** Passes over `\Q`, `\E` and line continuations. */
  skipMarks(): void {
    for (;;) {
      if (this.cursor.take("\\E")) this.quoting = false;
      else if (this.quoting) return;
      else if (this.cursor.take("\\Q")) this.quoting = true;
      else if (!this.cursor.take("\\\n")) return;
    }
  }

  /** The node for one character of a set. */
  nodeOf(ranges: Ranges): Node {
    const highest = ranges.at(-1)?.[1] ?? 0;
    if (!this.options.utf || highest <= LAST_ASCII) return byteOf(ranges);
    if (ranges[0][0] !== highest) return { kind: "character", ranges };
    const encoded = encode(String.fromCodePoint(highest));
    return sequence(Array.from(encoded, (byte) => byteOf(single(byte))));
  }

  /** The characters of `[:name:]`. */
  named(name: string): Ranges {
    const members = this.options.ucp ? UNICODE_CLASSES[name] : undefined;
    if (members === undefined) return NAMED_CLASSES.get(name)!;
    this.countUnicodeClass();
    return unicodeRanges(members);
  }

  private countUnicodeClass(): void {
    if (++this.unicodeClasses <= MOST_UNICODE_CLASSES) return;
    throw usageError(
      `the regular expression has over ${MOST_UNICODE_CLASSES} Unicode classes; split it`,
    );
  }

  /** Reads a literal or an escape. */
  character(ignoreCase: boolean): Ranges {
    const item = this.item();
    if (typeof item !== "number") return item;
    return ignoreCase ? withBothCases(single(item)) : single(item);
  }

  /** Reads `[...]`. */
  brackets(ignoreCase: boolean, skipBlanks: boolean): Ranges {
    const { cursor } = this;
    const start = cursor.at;
    cursor.refuseBareClass();
    cursor.take("[");
    const negated = cursor.take("^");
    const members: Ranges[] = [];
    const skipToItem = () => {
      do this.skipMarks(); while (skipBlanks && !this.quoting && cursor.match(/[ \t]+/y));
      if (cursor.done) cursor.refuseUnclosed(start, "[", "]", "\\[");
    };
    for (;;) {
      skipToItem();
      const mayClose = members.length > 0 || this.options.allowEmptyClass;
      if (mayClose && !this.quoting && cursor.take("]")) break;
      const memberStart = cursor.at;
      const low = this.bracketItem(ignoreCase);
      skipToItem();
      // After a class, as in [\w-.], a hyphen is literal.
      if (typeof low !== "number") {
        members.push(low);
        continue;
      }
      let member = single(low);
      if (!this.quoting && cursor.match(/-(?=[^\]])/y)) {
        skipToItem();
        member = cursor.range(memberStart, low, this.bracketItem(ignoreCase));
      }
      members.push(ignoreCase ? withBothCases(member) : member);
    }
    return negated ? complement(union(members)) : union(members);
  }

  private bracketItem(ignoreCase: boolean): number | Ranges {
    const { cursor } = this;
    if (this.quoting) return this.literal();
    const start = cursor.at;
    if (cursor.match(/\[([.=])[^\]]{1,32}\1\]/y)) {
      cursor.refuse(start, "is a collating element; write the character itself");
    }
    const found = cursor.match(/\[:(\^?)(\w+):\]/y);
    if (found === undefined) return this.item();
    const [, negated, name] = found;
    cursor.namedClass(start, name);
    const ranges = ignoreCase ? withBothCases(this.named(name)) : this.named(name);
    return negated ? complement(ranges) : ranges;
  }

  private item(): number | Ranges {
    const { cursor } = this;
    const start = cursor.at;
    if (this.quoting || !cursor.take("\\")) return this.literal();
    if (cursor.done) cursor.refuse(start, 'ends the pattern; write "\\\\" for a backslash');
    const escaped = this.classEscape(start) ?? this.codeEscape(start);
    if (escaped !== undefined) return escaped;
    if (cursor.match(/[A-Za-z]/y)) {
      cursor.refuse(start, 'has no meaning here; drop the backslash, or write "\\\\" for one');
    }
    return this.literal();
  }

  private literal(): number {
    const { cursor } = this;
    if (!this.options.utf) return cursor.takeByte();
    const code = characterAt(cursor.pattern, cursor.at, cursor.pattern.length);
    if (code < 0) cursor.refuse(cursor.at++, "is not UTF-8; drop the utf attribute to match bytes");
    cursor.at += encodedLength(code);
    return code;
  }

  private classEscape(start: number): Ranges | undefined {
    const letter = this.cursor.match(/[dhpsvw]/iy)?.[0];
    if (letter === undefined) return undefined;
    const lower = letter.toLowerCase();
    let ranges: Ranges;
    if (lower === "p") ranges = this.property(start);
    else if (lower === "h") ranges = HORIZONTAL_SPACE;
    else if (lower === "v") ranges = VERTICAL_SPACE;
    else ranges = this.named(CLASS_ESCAPES[lower]);
    return letter === lower ? ranges : complement(ranges);
  }

  private property(start: number): Ranges {
    const { cursor } = this;
    this.countUnicodeClass();
    const found = cursor.match(/\{(\^?)([^}]*)\}|([A-Z])/y);
    const ranges = (found && propertyRanges(found[2] ?? found[3])) ??
      cursor.refuse(start, 'names no Unicode property; write one such as "\\p{Lu}" or "\\p{Han}"');
    if (!this.options.utf && clip(ranges, 0, LAST_BYTE).length === 0) {
      cursor.refuse(start, "matches no single byte; add the utf attribute");
    }
    return found?.[1] ? complement(ranges) : ranges;
  }

  private codeEscape(start: number): number | undefined {
    const { cursor } = this;
    const control = cursor.match(/[abefnrt]/y);
    if (control) return CONTROL_ESCAPES[control[0]].charCodeAt(0);
    const key = cursor.match(/c([ -~])/y);
    if (key) return key[1].toUpperCase().charCodeAt(0) ^ CONTROL_BIT;
    const octal = cursor.match(/([0-7]{1,3})|o\{([0-7]+)\}/y);
    if (octal) return this.checked(start, parseInt(octal[1] ?? octal[2], 8));
    const hexadecimal = this.options.scriptEscapes
      ? cursor.match(/x([\da-fA-F]{2})|u([\da-fA-F]{4})/y)
      : cursor.match(/x([\da-fA-F]{1,2})|(?:x\{|N\{U\+)([\da-fA-F]+)\}/y);
    if (hexadecimal) return this.checked(start, parseInt(hexadecimal[1] ?? hexadecimal[2], 16));
    const letter = cursor.match(/[xuU]/y)?.[0];
    if (letter === undefined || this.options.scriptEscapes) return letter?.charCodeAt(0);
    cursor.refuse(start, 'gives no character; write its code as in "\\x1f" or "\\x{3042}"');
  }

  private checked(start: number, code: number): number {
    if (!isCharacter(code)) this.cursor.refuse(start, "is not a Unicode character; check the code");
    if (!this.options.utf && code > LAST_BYTE) {
      this.cursor.refuse(start, "does not fit in a byte; add the utf attribute");
    }
    return code;
  }
}
