/** Perl-style syntax, as PCRE2 defines it. */
import { usageError } from "../messages/mod.ts";
import { mayBeEmpty } from "./_analysis.ts";
import type { Attributes } from "./_attributes.ts";
import {
  AFTER_NEWLINE,
  BEFORE_LAST_NEWLINE,
  BEFORE_NEWLINE,
  type Boundary,
  NOT_WORD_EDGE,
  TEXT_END,
  TEXT_START,
  WORD_EDGE,
} from "./_boundaries.ts";
import { type Counts, Cursor, QUANTIFIERS } from "./_cursor.ts";
import { lookBehind } from "./_look_behind.ts";
import { CharacterReader, VERTICAL_SPACE } from "./_perl_characters.ts";
import { GroupTable } from "./_perl_groups.ts";
import { ANYTHING, NOT_NEWLINE, spans } from "./_ranges.ts";
import { boundary, byteOf, choice, EMPTY, not, repeat, sequence } from "./_tree.ts";
import type { Node, Syntax } from "./_tree.ts";

/** The attributes that a pattern can also switch with `(?i)`. "X" stands for `(?xx)`. */
const FLAG_ATTRIBUTES = [
  ["i", "ncas"],
  ["m", "multiline"],
  ["s", "dotall"],
  ["x", "extended"],
  ["J", "dupnames"],
  ["U", "ungreedy"],
] as const;

const REFUSED: readonly [RegExp, string][] = [
  [/\(\?(R|[-+]?\d+|&\w+|P>\w+)\)|\\g[<'][-+]?\w+[>']/y, "is recursion; write the group out"],
  [/\(\?\((R[&\w]*|DEFINE)\)/y, "belongs to recursion; write the group out"],
  [/\(\?C/y, "is a callout; remove it"],
  [/\(\*[A-Za-z_:]+/y, "is a verb; remove it"],
  [/\\X/y, 'is a grapheme cluster; write "\\P{M}\\p{M}*" with the utf attribute'],
];

const INSIDE_CHARACTER = byteOf(spans("\x80-\xbf"));

export function parsePerl(pattern: Uint8Array, attributes: Attributes): Syntax {
  return new PerlParser(new Cursor(pattern), attributes).parse();
}

class PerlParser {
  private readonly characters: CharacterReader;
  private readonly groups: GroupTable;
  /** The letters of the flags in force. */
  private flags: Set<string>;
  private depth = 0;
  private lookDepth = 0;
  private inCondition = false;

  constructor(private readonly cursor: Cursor, private readonly attributes: Attributes) {
    const leading = cursor.match(/(\(\*(UTF8?|UCP)\))*/y)![0];
    const [utf, ucp] = (["utf", "ucp"] as const).map((mode) => {
      const wanted = attributes.has(mode) || leading.includes(mode.toUpperCase());
      if (wanted && attributes.has(`never_${mode}`)) {
        throw usageError(`the attribute never_${mode} forbids ${mode}; drop one of them`);
      }
      return wanted;
    });
    this.characters = new CharacterReader(cursor, {
      utf,
      ucp,
      allowEmptyClass: attributes.has("allow_empty_class"),
      scriptEscapes: attributes.has("alt_bsux"),
    });
    this.groups = new GroupTable(cursor, attributes.has("match_unset_backref"));
    const given = FLAG_ATTRIBUTES.filter(([, name]) => attributes.has(name));
    this.flags = new Set(given.map(([letter]) => letter));
  }

  parse(): Syntax {
    const { cursor, groups } = this;
    let tree = choice(this.alternatives());
    if (cursor.take(")")) {
      cursor.refuse(cursor.at - 1, 'closes no group; write "\\)" for the character');
    }
    groups.resolve();
    if (this.characters.options.utf && mayBeEmpty(tree)) {
      tree = sequence([choice([boundary(TEXT_START), not(INSIDE_CHARACTER)]), tree]);
    }
    return { tree, groupCount: groups.opened, names: groups.names };
  }

  private alternatives(shareNumbers = false): Node[] {
    const { groups } = this;
    const before = groups.opened;
    let highest = before;
    const branches: Node[] = [];
    do {
      if (shareNumbers) groups.opened = before;
      branches.push(this.branch());
      highest = Math.max(highest, groups.opened);
    } while (this.cursor.take("|"));
    groups.opened = highest;
    return branches;
  }

  private branch(): Node {
    const { cursor } = this;
    const items: Node[] = [];
    for (this.skipIgnored(); !cursor.done; this.skipIgnored()) {
      if (!this.characters.quoting) {
        if (cursor.sees("|") || cursor.sees(")")) break;
        if (this.takeFlags(")")) continue;
      }
      items.push(this.quantified(this.atom()));
    }
    return sequence(items);
  }

  private skipIgnored(): void {
    const { cursor, characters } = this;
    const ignored = this.flags.has("x") ? /\(\?#[^)]*\)|[\t-\r ]+|#[^\n]*/y : /\(\?#[^)]*\)/y;
    do characters.skipMarks(); while (!characters.quoting && cursor.match(ignored));
  }

  /** Takes flags such as `(?i-s` if `closer` follows them, and puts them in force. */
  private takeFlags(closer: ")" | ":"): boolean {
    const start = this.cursor.at;
    const found = this.cursor.match(/\(\?(\^?)([imnsxJU]*)(?:-([imnsxJU]*))?/y);
    if (found === undefined || !this.cursor.take(closer)) {
      this.cursor.at = start;
      return false;
    }
    const [, reset, on, off = ""] = found;
    const flags = new Set(this.flags);
    if (reset) { for (const letter of "imnsxX") flags.delete(letter); }
    if ((on + off).includes("x")) flags.delete("X");
    for (const letter of on.replace("xx", "xX")) flags.add(letter);
    for (const letter of off) flags.delete(letter);
    this.flags = flags;
    return true;
  }

  private quantified(atom: Node): Node {
    this.skipIgnored();
    const counts = this.characters.quoting ? undefined : this.quantifier();
    if (counts === undefined) return atom;
    const { min, max } = counts;
    if (this.cursor.take("+")) return { kind: "atomic", body: repeat(atom, min, max) };
    return repeat(atom, min, max, this.cursor.take("?") === this.flags.has("U"));
  }

  private quantifier(): Counts | undefined {
    const start = this.cursor.at;
    const found = this.cursor.match(/[*+?]|\{(\d+,?\d*|,\d+)\}/y);
    return found && (QUANTIFIERS[found[0]] ?? this.cursor.counts(start, found[1]));
  }

  private atom(): Node {
    const { cursor, characters, flags } = this;
    const special = characters.quoting ? undefined : this.specialAtom();
    if (special !== undefined) return special;
    const isClass = !characters.quoting && cursor.sees("[");
    return characters.nodeOf(
      isClass
        ? characters.brackets(flags.has("i"), flags.has("X"))
        : characters.character(flags.has("i")),
    );
  }

  private specialAtom(): Node | undefined {
    const { cursor } = this;
    const start = cursor.at;
    for (const [construct, complaint] of REFUSED) {
      if (cursor.match(construct)) cursor.refuse(start, `is not supported: it ${complaint}`);
    }
    if (this.quantifier()) {
      cursor.refuse(start, "has nothing to repeat; put a backslash before it for the character");
    }
    if (cursor.take(".")) {
      return this.characters.nodeOf(this.flags.has("s") ? ANYTHING : NOT_NEWLINE);
    }
    if (cursor.take("^")) return boundary(this.lineStart());
    if (cursor.take("$")) return boundary(this.lineEnd());
    const letter = cursor.match(/\\([ABCGKRZbz]|N(?!\{U))/y);
    if (letter) return this.escape(start, letter[1]);
    return this.reference() ?? (cursor.sees("(") ? this.group() : undefined);
  }

  private lineStart(): Boundary {
    const first = this.attributes.has("notbol") ? 0 : TEXT_START;
    if (!this.flags.has("m")) return first;
    const excluded = this.attributes.has("alt_circumflex") ? 0 : TEXT_END;
    return first | (AFTER_NEWLINE & ~excluded);
  }

  private lineEnd(): Boundary {
    const last = this.attributes.has("noteol") ? 0 : TEXT_END;
    if (this.flags.has("m")) return last | BEFORE_NEWLINE;
    return last === 0 || this.attributes.has("dollar_endonly") ? last : last | BEFORE_LAST_NEWLINE;
  }

  private escape(start: number, letter: string): Node {
    const { cursor, characters } = this;
    switch (letter) {
      case "A":
        return boundary(TEXT_START);
      case "z":
        return boundary(TEXT_END);
      case "Z":
        return boundary(TEXT_END | BEFORE_LAST_NEWLINE);
      case "G":
        return { kind: "searchStart" };
      case "N":
        return characters.nodeOf(NOT_NEWLINE);
      case "R": {
        const pair = sequence([byteOf(spans("\r")), byteOf(spans("\n"))]);
        return { kind: "atomic", body: choice([pair, characters.nodeOf(VERTICAL_SPACE)]) };
      }
      case "K":
        if (this.lookDepth > 0) cursor.refuse(start, "is inside a look-around; move it out");
        return { kind: "resetStart" };
      case "C":
        if (this.attributes.has("never_backslash_c")) {
          cursor.refuse(start, "is forbidden by never_backslash_c; drop one of them");
        }
        return byteOf(ANYTHING);
      default:
        return this.wordEdge(letter === "B");
    }
  }

  private wordEdge(negated: boolean): Node {
    const { characters } = this;
    if (!characters.options.ucp) return boundary(negated ? NOT_WORD_EDGE : WORD_EDGE);
    const word = characters.nodeOf(characters.named("word"));
    const afterWord = lookBehind([word], characters.options.utf)!;
    const edge = choice([
      sequence([afterWord, not(word)]),
      sequence([not(afterWord), { kind: "look", body: word, negated: false }]),
    ]);
    return negated ? not(edge) : edge;
  }

  private reference(): Node | undefined {
    const { cursor, groups } = this;
    const start = cursor.at;
    const found = cursor.match(/\\([1-9]\d*)|\\g([-+]?\d+)|\\[gk]\{([-+]?\w+)\}/y) ??
      cursor.match(/\\k<(\w+)>|\\k'(\w+)'|\(\?P=(\w+)\)/y);
    if (found === undefined) return undefined;
    const isOctal = /^\\[1-7]\d/.test(found[0]) && Number(found[1]) > groups.opened;
    if (!isOctal) return groups.reference(start, captured(found), this.flags.has("i"));
    cursor.at = start;
    return undefined;
  }

  private group(): Node {
    const { cursor, flags } = this;
    const start = cursor.at;
    cursor.checkDepth(start, ++this.depth);
    const node = this.groupContent(start);
    if (!cursor.take(")")) cursor.refuseUnclosed(start, "(", ")", "\\(");
    this.depth--;
    this.flags = flags;
    return node;
  }

  private groupContent(start: number): Node {
    const { cursor, groups } = this;
    if (this.takeFlags(":")) return choice(this.alternatives());
    if (cursor.take("(?|")) return choice(this.alternatives(true));
    if (cursor.take("(?>")) return { kind: "atomic", body: choice(this.alternatives()) };
    if (cursor.match(/\(\?(?=\()/y)) return this.conditional(start);
    const look = cursor.match(/\(\?(<?)([=!])/y);
    if (look) return this.lookAround(start, look[1] === "<", look[2] === "!");
    const named = cursor.match(/\(\?(?:P?<([^>]*)>|'([^']*)')/y);
    if (named === undefined) {
      if (cursor.take("(?#")) cursor.refuseUnclosed(start, "(?#", ")", "\\(");
      if (cursor.match(/\(\?[-\w]*[ -~]?/y)) {
        cursor.refuse(start, 'begins no known group; the flags are imnsxJU, as in "(?i)"');
      }
      cursor.take("(");
      if (this.flags.has("n")) return choice(this.alternatives());
    }
    const group = ++groups.opened;
    if (named) groups.name(start, captured(named), this.flags.has("J"));
    return { kind: "group", body: choice(this.alternatives()), group };
  }

  private lookAround(start: number, behind: boolean, negated: boolean): Node {
    this.lookDepth++;
    const branches = this.alternatives();
    this.lookDepth--;
    if (!behind) return { kind: "look", body: choice(branches), negated };
    const node = lookBehind(branches, this.characters.options.utf) ?? this.cursor.refuse(
      start,
      'is a look-behind of varying length; give each alternative one length, or use "\\K"',
    );
    return negated ? not(node) : node;
  }

  private conditional(start: number): Node {
    const { cursor } = this;
    const found = cursor.match(/\((?:([-+]?\w+)|<(\w+)>|'(\w+)')\)/y);
    if (found === undefined && !["(?=", "(?!", "(?<=", "(?<!"].some((open) => cursor.sees(open))) {
      cursor.refuse(start, 'needs a group or a look-around as its condition, as in "(?(1)a|b)"');
    }
    // The condition appears twice in the tree, so conditions within it would double it each time.
    if (this.inCondition) cursor.refuse(start, "is a condition within a condition; move it out");
    this.inCondition = true;
    const condition = found ? this.groups.condition(start, captured(found)) : this.group();
    this.inCondition = false;
    const [yes, no = EMPTY, extra] = this.alternatives();
    if (extra) cursor.refuse(start, 'has more than two branches; put the others in "(?:...)"');
    return choice([sequence([condition, yes]), sequence([not(condition), no])]);
  }
}

/** The text of the one group that took part in a match. */
function captured(found: RegExpExecArray): string {
  return found.slice(1).join("");
}
