/**
 * Regular expressions over heap strings: syntax -> tree -> program -> matchers.
 *
 * A subject meets up to three matchers, the cheapest first: the kernel looks for a literal that
 * every match holds, the automaton tells whether there is a match, and the backtracker finds it.
 */
import { findByte, LINE_FEED } from "../memory/mod.ts";
import { isAnchored, loosen, loosensExactly, readsGroups, takesBytes } from "./_analysis.ts";
import { type Attributes, checkAttributes } from "./_attributes.ts";
import { Backtracker, type SearchRules } from "./_backtracker.ts";
import { Dfa } from "./_dfa.ts";
import { parsePerl } from "./_perl_syntax.ts";
import { parsePosix } from "./_posix_syntax.ts";
import { buildProgram } from "./_program.ts";
import { RequiredText } from "./_required_text.ts";
import { contains, type Node, type Syntax } from "./_tree.ts";

export { REGEX_ATTRIBUTES } from "./_attributes.ts";

/** Both methods throw `RecordError` for a subject that would take too many steps or too much room. */
export interface Regex {
  /** The number of groups, not counting group 0. */
  readonly groupCount: number;
  readonly names: ReadonlyMap<string, number>;
  /** Whether it matches text, and not only places such as `^`. */
  readonly takesBytes: boolean;
  /** Whether it has the attribute `utf`. */
  readonly isUtf: boolean;
  /**
   * After a search that succeeds, the start and end addresses of each group, or -1 for one that
   * took no part. Group 0 is the whole match. Any later call may overwrite them.
   */
  readonly groups: Int32Array;
  /** Whether any part of the subject matches. */
  test(start: number, end: number): boolean;
  /** Finds the first match at or after the address `from`. Anchors still see the whole subject. */
  search(start: number, end: number, from: number): boolean;
}

/** Throws a usage error for a bad pattern or attribute. */
export function compileRegex(pattern: Uint8Array, attributes: readonly string[]): Regex {
  const checked = checkAttributes(attributes);
  const parse = checked.has("pcre") ? parsePerl : parsePosix;
  return new CompiledRegex(parse(pattern, checked), checked);
}

/** Compiles a tree that another syntax has been parsed into. */
export function compileSyntax(syntax: Syntax, attributes: readonly string[]): Regex {
  return new CompiledRegex(syntax, checkAttributes(attributes));
}

function searchRules(tree: Node, attributes: Attributes): SearchRules {
  const notEmpty = attributes.has("notempty");
  const notEmptyAtStart = attributes.has("notempty_atstart");
  // After \K, whether a match is empty depends on the way to it.
  const movesStart = contains(tree, ({ kind }) => kind === "resetStart");
  const mayMark = !readsGroups(tree) && !(movesStart && (notEmpty || notEmptyAtStart));
  const hasTrials = contains(tree, ({ kind }) => kind === "look" || kind === "atomic");
  const longest = !attributes.has("pcre");
  return { longest, notEmpty, notEmptyAtStart, mayMark, budgeted: !mayMark || hasTrials };
}

const LONGEST_UNSCREENED = 1024;

class CompiledRegex implements Regex {
  readonly groupCount: number;
  readonly names: ReadonlyMap<string, number>;
  readonly takesBytes: boolean;
  readonly isUtf: boolean;
  readonly groups: Int32Array;

  private readonly sharedNames: readonly (readonly number[])[];
  private readonly anchored: boolean;
  private readonly firstLine: boolean;
  private readonly required: RequiredText;
  private readonly dfa: Dfa;
  /** Whether the automaton's "yes" is final. Its "no" always is. */
  private readonly dfaIsExact: boolean;
  private readonly backtracker: Backtracker;
  private readonly budgeted: boolean;
  private lastMatched = false;

  constructor({ tree, groupCount, names }: Syntax, attributes: Attributes) {
    this.groupCount = groupCount;
    this.names = new Map(Array.from(names, ([name, groups]) => [name, groups[0]]));
    this.takesBytes = takesBytes(tree);
    this.isUtf = attributes.has("utf");
    this.sharedNames = [...names.values()].filter((groups) => groups.length > 1);
    this.groups = new Int32Array(2 * (groupCount + 1)).fill(-1);
    this.anchored = attributes.has("anchored") || isAnchored(tree);
    this.firstLine = attributes.has("firstline");

    const rules = searchRules(tree, attributes);
    const options = { groupCount, emptyLastTurn: !rules.longest };
    this.dfa = new Dfa(buildProgram(loosen(tree), { ...options, runs: false }), this.anchored);
    this.dfaIsExact = loosensExactly(tree) && !this.firstLine && !rules.notEmpty &&
      !rules.notEmptyAtStart;
    const program = buildProgram(tree, { ...options, runs: true });
    this.backtracker = new Backtracker(program, rules, this.groups);
    this.budgeted = rules.budgeted;
    this.required = new RequiredText(tree);
  }

  test(start: number, end: number): boolean {
    const first = this.firstCandidate(start, end);
    if (first < 0) return false;
    if (this.required.isWhole && this.dfaIsExact && !this.anchored) return true;
    if (!this.dfa.matches(start, end, first)) return false;
    return this.dfaIsExact || this.backtrack(start, end, start, first);
  }

  search(start: number, end: number, from: number): boolean {
    const first = from > end ? -1 : this.firstCandidate(from, end);
    if (first < 0) return false;
    // Rows are alike, so after a match the automaton would mostly repeat the backtracker's work.
    // It is never left out where it could spare a row an error.
    const direct = this.lastMatched && !this.budgeted && end - from <= LONGEST_UNSCREENED;
    this.lastMatched = (direct || this.dfa.matches(start, end, first)) &&
      this.backtrack(start, end, from, first);
    if (this.lastMatched && this.sharedNames.length > 0) this.fillSharedNames();
    return this.lastMatched;
  }

  private firstCandidate(from: number, end: number): number {
    if (this.anchored && this.required.isPrefix) return from;
    return this.required.firstCandidate(from, end);
  }

  private backtrack(start: number, end: number, from: number, first: number): boolean {
    let last = end;
    if (this.anchored) last = from;
    else if (this.firstLine) last = findByte(LINE_FEED, from, end);
    return this.backtracker.search(start, end, from, first, last);
  }

  /** A shared name stands for its first group, which gets the text of the first that matched. */
  private fillSharedNames(): void {
    for (const sharing of this.sharedNames) {
      const matched = sharing.find((group) => this.groups[2 * group] >= 0) ?? sharing[0];
      this.groups.copyWithin(2 * sharing[0], 2 * matched, 2 * matched + 2);
    }
  }
}
