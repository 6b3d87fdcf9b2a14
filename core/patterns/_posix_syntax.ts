/** POSIX basic and extended syntax, with the GNU extensions and C's escapes for bytes. */
import { LINE_FEED } from "../memory/mod.ts";
import type { Attributes } from "./_attributes.ts";
import {
  AFTER_NEWLINE,
  BEFORE_NEWLINE,
  NOT_WORD_EDGE,
  TEXT_END,
  TEXT_START,
  WORD_EDGE,
  WORD_END,
  WORD_START,
} from "./_boundaries.ts";
import { type Counts, Cursor, QUANTIFIERS } from "./_cursor.ts";
import {
  ANYTHING,
  complement,
  NOT_NEWLINE,
  type Ranges,
  single,
  union,
  WHITE_SPACE,
  withBothCases,
  WORD_CHARACTERS,
} from "./_ranges.ts";
import { boundary, byteOf, choice, type Node, repeat, sequence, type Syntax } from "./_tree.ts";

const GNU_ESCAPES: Readonly<Record<string, Node>> = {
  "w": byteOf(WORD_CHARACTERS),
  "W": byteOf(complement(WORD_CHARACTERS)),
  "s": byteOf(WHITE_SPACE),
  "S": byteOf(complement(WHITE_SPACE)),
  "b": boundary(WORD_EDGE),
  "B": boundary(NOT_WORD_EDGE),
  "<": boundary(WORD_START),
  ">": boundary(WORD_END),
  "`": boundary(TEXT_START),
  "'": boundary(TEXT_END),
};

/** These work inside brackets too, which is the only place where `\b` is a backspace. */
const BYTE_ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\",
  '"': '"',
  "0": "\0",
  "b": "\b",
  "f": "\f",
  "n": "\n",
  "r": "\r",
  "t": "\t",
  "v": "\v",
};

const MOST_STACKED = 4;
const LINE_CONTINUATIONS = /(\\\n)+/y;

/** The operators that the two syntaxes spell differently. */
const BASIC = {
  open: "\\(",
  close: "\\)",
  or: "\\|",
  quantifier: /\*|\\[+?]/y,
  brace: "\\{",
  counts: /(\d+|\d*,\d*)\\\}/y,
  literalOpen: "(",
  braceRemedy: 'write "\\{2,5\\}" to repeat, or "{" for the character',
};
const EXTENDED: typeof BASIC = {
  open: "(",
  close: ")",
  or: "|",
  quantifier: /[*+?]/y,
  brace: "{",
  counts: /(\d+|\d*,\d*)\}/y,
  literalOpen: "\\(",
  braceRemedy: 'write "{2,5}" to repeat, or "\\{" for the character',
};

export function parsePosix(pattern: Uint8Array, attributes: Attributes): Syntax {
  return new PosixParser(new Cursor(pattern), attributes).parse();
}

class PosixParser {
  private readonly extended: boolean;
  private readonly byLine: boolean;
  private readonly ignoreCase: boolean;
  private readonly spelling: typeof BASIC;
  private readonly closedGroups = new Set<number>();
  private groupCount = 0;
  private depth = 0;

  constructor(private readonly cursor: Cursor, attributes: Attributes) {
    this.extended = attributes.has("rx_extended");
    this.byLine = attributes.has("rx_newline");
    this.ignoreCase = attributes.has("ncas");
    this.spelling = this.extended ? EXTENDED : BASIC;
  }

  parse(): Syntax {
    const tree = this.alternatives();
    return { tree, groupCount: this.groupCount, names: new Map() };
  }

  private alternatives(): Node {
    const branches = [this.branch()];
    while (this.cursor.take(this.spelling.or)) branches.push(this.branch());
    return choice(branches);
  }

  private branch(): Node {
    const items: Node[] = [];
    while (!this.atBranchEnd()) {
      const atom = this.atom(items.length === 0);
      items.push(atom.kind === "boundary" ? atom : this.quantified(atom));
    }
    return sequence(items);
  }

  private atBranchEnd(): boolean {
    const { cursor, spelling } = this;
    cursor.match(LINE_CONTINUATIONS);
    return cursor.done || cursor.sees(spelling.or) ||
      (this.depth > 0 && cursor.sees(spelling.close));
  }

  /** Quantifiers may be stacked: `a*?` is `(a*)?`. */
  private quantified(node: Node): Node {
    for (let stacked = 0;; stacked++) {
      this.cursor.match(LINE_CONTINUATIONS);
      const start = this.cursor.at;
      const counts = this.quantifier();
      if (counts === undefined) return node;
      if (stacked === MOST_STACKED) {
        this.cursor.refuse(start, `follows ${MOST_STACKED} other quantifiers; use one`);
      }
      node = repeat(node, counts.min, counts.max);
    }
  }

  private quantifier(): Counts | undefined {
    const { cursor, spelling } = this;
    const start = cursor.at;
    const sign = cursor.match(spelling.quantifier);
    if (sign) return QUANTIFIERS[sign[0].slice(-1)];
    if (!cursor.take(spelling.brace)) return undefined;
    const counts = cursor.match(spelling.counts) ??
      cursor.refuse(start, `begins no count; ${spelling.braceRemedy}`);
    return cursor.counts(start, counts[1]);
  }

  /** In basic syntax, `^`, `$` and `*` are literal wherever they could not be operators. */
  private atom(isFirst: boolean): Node {
    const { cursor, spelling } = this;
    const start = cursor.at;
    if (cursor.take(spelling.open)) return this.group(start);
    if (cursor.sees("[")) return byteOf(this.brackets());
    if (cursor.take(".")) return byteOf(this.byLine ? NOT_NEWLINE : ANYTHING);
    if ((this.extended || isFirst) && cursor.take("^")) {
      return boundary(TEXT_START | (this.byLine ? AFTER_NEWLINE : 0));
    }
    if (cursor.take("$")) {
      if (!this.extended && !this.atBranchEnd()) return this.literal(cursor.pattern[start]);
      return boundary(TEXT_END | (this.byLine ? BEFORE_NEWLINE : 0));
    }
    if (cursor.take(spelling.brace)) {
      cursor.refuse(start, `has nothing to repeat; ${spelling.braceRemedy}`);
    }
    const sign = this.extended && cursor.match(spelling.quantifier);
    if (sign) cursor.refuse(start, `has nothing to repeat; write "\\${sign[0]}" for the character`);
    if (!this.extended && cursor.take(spelling.close)) {
      cursor.refuse(start, 'closes no group; add "\\(" before it, or write ")" for the character');
    }
    return cursor.sees("\\") ? this.escape() : this.literal(cursor.takeByte());
  }

  private group(start: number): Node {
    const { cursor, spelling } = this;
    if (this.extended && cursor.take("?")) {
      cursor.refuse(start, "is Perl style; use the pcre attribute");
    }
    const group = ++this.groupCount;
    cursor.checkDepth(start, ++this.depth);
    const body = this.alternatives();
    this.depth--;
    if (!cursor.take(spelling.close)) {
      cursor.refuseUnclosed(start, spelling.open, spelling.close, spelling.literalOpen);
    }
    this.closedGroups.add(group);
    return { kind: "group", body, group };
  }

  private escape(): Node {
    const { cursor } = this;
    const start = cursor.at;
    const gnu = cursor.match(/\\([wWsSbB<>`'])/y);
    if (gnu) return GNU_ESCAPES[gnu[1]];
    const byte = this.byteEscape();
    if (byte !== undefined) return this.literal(byte);
    cursor.take("\\");
    if (cursor.done) cursor.refuse(start, 'ends the pattern; write "\\\\" for a backslash');
    const digit = cursor.match(/[1-9]/y);
    if (digit) return this.reference(start, Number(digit[0]));
    if (cursor.take("x")) cursor.refuse(start, 'needs two hexadecimal digits, as in "\\x1f"');
    if (cursor.take("d")) {
      cursor.refuse(start, 'is Perl style; write "[0-9]", or use the pcre attribute');
    }
    if (cursor.match(/[A-Za-z]/y)) {
      cursor.refuse(start, "is not POSIX syntax; drop the backslash, or use the pcre attribute");
    }
    return this.literal(cursor.takeByte());
  }

  private reference(start: number, group: number): Node {
    if (!this.closedGroups.has(group)) {
      const { open, close } = this.spelling;
      this.cursor.refuse(start, `needs group ${group} before it; a group is "${open}...${close}"`);
    }
    return { kind: "reference", group, ignoreCase: this.ignoreCase };
  }

  private byteEscape(): number | undefined {
    const found = this.cursor.match(/\\(?:x([\da-fA-F]{2})|([\\"0bfnrtv]))/y);
    if (found === undefined) return undefined;
    return found[1] ? parseInt(found[1], 16) : BYTE_ESCAPES[found[2]].charCodeAt(0);
  }

  private literal(byte: number): Node {
    return byteOf(this.folded(single(byte)));
  }

  private folded(ranges: Ranges): Ranges {
    return this.ignoreCase ? withBothCases(ranges) : ranges;
  }

  private brackets(): Ranges {
    const { cursor } = this;
    const start = cursor.at;
    cursor.refuseBareClass();
    cursor.take("[");
    const negated = cursor.take("^");
    const members: Ranges[] = [];
    for (;;) {
      cursor.match(LINE_CONTINUATIONS);
      if (cursor.done) cursor.refuseUnclosed(start, "[", "]", "\\[");
      if (members.length > 0 && cursor.take("]")) break;
      const memberStart = cursor.at;
      const low = this.bracketItem();
      if (cursor.match(/-(?=[^\]])/y)) {
        members.push(cursor.range(memberStart, low, this.bracketItem()));
      } else {
        members.push(typeof low === "number" ? single(low) : low);
      }
    }
    if (negated && this.byLine) members.push(single(LINE_FEED));
    const set = this.folded(union(members));
    return negated ? complement(set) : set;
  }

  private bracketItem(): number | Ranges {
    const { cursor } = this;
    const start = cursor.at;
    const named = cursor.match(/\[([:.=])(.{1,32}?)\1\]/sy);
    if (named === undefined) {
      const open = cursor.match(/\[([:.=])/y);
      if (open) cursor.refuse(start, `is never closed; add "${open[1]}]", or put the "[" last`);
      return this.byteEscape() ?? cursor.takeByte();
    }
    const [, mark, name] = named;
    if (mark === ":") return cursor.namedClass(start, name);
    if (name.length > 1) cursor.refuse(start, "is a collating element; write a single byte");
    return name.charCodeAt(0);
  }
}
