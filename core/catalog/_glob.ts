/** The patterns of a category: `*` and `?` also match `/`, and `[...]` is a set of characters. */
import { usageError } from "../messages/mod.ts";

/** A set, an escaped character, or any other one. */
const UNIT = /\[(?:[!^].|[^!^])[^\]]*\]|\\?./gsu;

function unitSource(unit: string): string {
  if (unit === "?") return ".";
  if (!isSet(unit)) return RegExp.escape(literalOf(unit));
  const [, negation, members] = unit.match(/^\[([!^]?)(.*)\]$/s)!;
  return `[${negation && "^"}${members.replace(/[\\\][^]/g, "\\$&")}]`;
}

function isSet(unit: string): boolean {
  return unit.length > 1 && unit.startsWith("[");
}

function literalOf(unit: string): string {
  return unit.replace(/^\\(?=.)/s, "");
}

export class Glob {
  /** The text before the first wildcard, with which every match starts. */
  readonly prefix: string;
  /** The sources of the characters before the first star. */
  private readonly head: string[];
  /** What stands between the stars. Each has a fixed length, so none is ever tried twice. */
  private readonly pieces: RegExp[];

  constructor(readonly text: string) {
    const units: string[] = text.match(UNIT) ?? [];
    const wild = units.findIndex((unit) => unit === "*" || unit === "?" || isSet(unit));
    this.prefix = units.slice(0, wild < 0 ? undefined : wild).map(literalOf).join("");
    const runs: string[][] = [[]];
    for (const unit of units) {
      if (unit === "*") runs.push([]);
      else runs.at(-1)!.push(unitSource(unit));
    }
    this.head = runs[0];
    try {
      this.pieces = runs.map((run, index) =>
        new RegExp(run.join("") + (index === runs.length - 1 ? "$" : ""), index ? "gsu" : "ysu")
      );
    } catch {
      throw usageError(`the pattern ${text} has a range that runs backwards; write it as [a-z]`);
    }
  }

  matches(path: string, start = 0): boolean {
    for (const piece of this.pieces) {
      piece.lastIndex = start;
      if (!piece.test(path)) return false;
      start = piece.lastIndex;
    }
    return true;
  }

  /** Whether it matches the path, or what follows any `/` in it. */
  matchesTail(path: string): boolean {
    let start = 0;
    while (!this.matches(path, start)) {
      start = path.indexOf("/", start) + 1;
      if (start === 0) return false;
    }
    return true;
  }

  /** Whether a star stands for whatever follows `start`, in the paths that could match. */
  isOpenAfter(start: string): boolean {
    return this.pieces.length > 1 && [...start].length >= this.head.length;
  }

  /** Whether a path that starts with `folder`, which ends in `/`, could match. */
  mayMatchIn(folder: string): boolean {
    const { length } = [...folder];
    if (this.pieces.length === 1 && length >= this.head.length) return false;
    return new RegExp(`^${this.head.slice(0, length).join("")}`, "su").test(folder);
  }
}

const QUOTED = /\\.|"[^"]*"|'[^']*'/gs;
const WORD = /(?:\\.|"[^"]*"|'[^']*'|\S)+/gs;

/** Splits at white space outside quotes, and drops the quotes. A lone quote stands for itself. */
export function splitWords(text: string): string[] {
  return (text.match(WORD) ?? []).map((word) =>
    word.replace(QUOTED, (part) => part.startsWith("\\") ? part : part.slice(1, -1))
  );
}

/** A test of whether any of the patterns in `text` matches a path or its tail. */
export function tailMatcher(text = ""): (path: string) => boolean {
  const globs = splitWords(text).map((word) => new Glob(word));
  return (path) => globs.some((glob) => glob.matchesTail(path));
}
