/** Finds from the tokens of a query what it does with each column that needs the column's numbers. */
import { foldCase } from "../values/mod.ts";
import type { Token } from "./_tokens.ts";

/** A comparison is one of order. An equality counts only beside a number. */
export type Use = "aggregate" | "sort" | "comparison" | "equality" | "arithmetic";

const words = (text: string) => new Set(text.split(" "));

const AGGREGATES = words("sum total avg min max median percentile stddev_pop stddev_sample");
const MATH = words("abs round sqrt power pow floor ceil ceiling trunc mod exp ln log log10 log2");
/** These give their argument, so the call around them counts. A bare parenthesis does too. */
const TRANSPARENT = words("coalesce ifnull nullif ( , then else");
const BEFORE_VALUE = words("( , distinct then else");
const AFTER_VALUE = words(") , when else end");
const ARITHMETIC = words("+ - * / %");
const ORDERING = words("< <= > >=");
const EQUALITY = words("= == != <>");
const LONG_OPERATORS = words("<= >= == != <> << >> || -> ->>");
/** After these, a star stands for all columns. */
const BEFORE_STAR = words("select distinct all , . (");
const AFTER_SORT_KEY = words(", ) ; asc desc nulls limit rows range groups");
const AFTER_LIST = words(") ; from where group having order limit union intersect except");

interface Term {
  readonly kind: "name" | "number" | "string" | "symbol";
  /** Folded, and without quotes. */
  readonly text: string;
  /** Its text as a keyword or a symbol, which is empty if it is in quotes. */
  readonly key: string;
}

const NOTHING: Term = { kind: "symbol", text: ";", key: ";" };

function termOf(sql: string, token: Token): Term {
  const text = foldCase(token.text);
  if (token.kind === "quoted") {
    return { kind: sql[token.start] === "'" ? "string" : "name", text, key: "" };
  }
  const kind = token.kind === "symbol" ? "symbol" : /^\d/.test(text) ? "number" : "name";
  return { kind, text, key: text };
}

/** Joins the characters of an operator and the parts of a number, and drops what qualifies a name. */
function termsOf(sql: string, tokens: readonly Token[]): Term[] {
  const terms: Term[] = [];
  for (const token of tokens) {
    const term = termOf(sql, token);
    const last = terms.at(-1) ?? NOTHING;
    if (last.key === "." && term.kind !== "symbol") {
      const isJoined = terms.at(-2)?.kind === term.kind;
      terms.length -= isJoined ? 2 : 1;
      terms.push({ ...term, key: "" });
    } else if (term.kind === "symbol" && LONG_OPERATORS.has(last.key + term.key)) {
      terms[terms.length - 1] = { ...term, key: last.key + term.key };
    } else {
      terms.push(term);
    }
  }
  return terms;
}

class UseFinder {
  readonly uses = new Map<string, Set<Use>>();
  /** For each open parenthesis, the function that gets the values in it. */
  private readonly calls = [""];

  constructor(private readonly terms: readonly Term[], private readonly all: readonly string[]) {
    /** For each open parenthesis, the results of the last SELECT in it. */
    const results: Term[][][] = [[]];
    terms.forEach(({ kind, key, text }, at) => {
      if (key === "(") {
        const call = this.at(at - 1).key;
        this.calls.push(TRANSPARENT.has(call) ? this.calls.at(-1)! : call);
        results.push([]);
      } else if (key === ")" && results.length > 1) {
        this.calls.pop();
        results.pop();
      } else if (key === "select") {
        this.calls[this.calls.length - 1] = "";
        results[results.length - 1] = this.listAt(at + 1);
      }
      if (key === "by" && this.at(at - 1).key === "order") this.noteSort(at + 1, results.at(-1)!);
      if (kind === "name" && this.at(at + 1).key !== "(") this.note(text, this.useAt(at));
    });
  }

  private at(index: number): Term {
    return this.terms[index] ?? NOTHING;
  }

  private note(name: string | undefined, use: Use | undefined): void {
    if (name === undefined || use === undefined) return;
    this.uses.set(name, (this.uses.get(name) ?? new Set<Use>()).add(use));
  }

  /** The items between the commas of a clause. */
  private listAt(start: number): Term[][] {
    const items: Term[][] = [[]];
    if (["distinct", "all"].includes(this.at(start).key)) start++;
    for (let at = start, depth = 0; at < this.terms.length; at++) {
      const { key } = this.at(at);
      if (depth === 0 && AFTER_LIST.has(key)) break;
      depth += Number(key === "(") - Number(key === ")");
      if (depth === 0 && key === ",") items.push([]);
      else items.at(-1)!.push(this.at(at));
    }
    return items;
  }

  /** A key may be a column, or the place or the alias of a result that is one. */
  private noteSort(start: number, results: readonly Term[][]): void {
    for (const [key, next = NOTHING] of this.listAt(start)) {
      if (key === undefined || !AFTER_SORT_KEY.has(next.key)) continue;
      if (key.kind === "number") {
        const columns = results.flatMap<string | undefined>((item) =>
          item.at(-1)?.key === "*" ? this.all : [plainColumn(item)]
        );
        this.note(columns[Number(key.text) - 1], "sort");
      } else if (key.kind === "name") {
        const aliased = results.find((item) => aliasOf(item) === key.text);
        this.note(aliased === undefined ? key.text : plainColumn(aliased), "sort");
      }
    }
  }

  private useAt(at: number): Use | undefined {
    const [before, after] = [this.at(at - 1).key, this.at(at + 1).key];
    if (before === "||" || after === "||") return undefined;
    const isStar = before === "*" && BEFORE_STAR.has(this.at(at - 2).key);
    if ((ARITHMETIC.has(before) && !isStar) || ARITHMETIC.has(after)) return "arithmetic";
    const call = BEFORE_VALUE.has(before) && AFTER_VALUE.has(after) ? this.calls.at(-1)! : "";
    if (AGGREGATES.has(call)) return "aggregate";
    if (MATH.has(call)) return "arithmetic";
    const negated = Number(after === "not");
    const next = this.at(at + 1 + negated).key;
    if (next === "between") return comparison("<", this.operandAt(at + 2 + negated));
    return comparison(after, this.operandAt(at + 2)) ?? comparison(before, this.at(at - 2));
  }

  private operandAt(at: number): Term {
    return this.at(["-", "+"].includes(this.at(at).key) ? at + 1 : at);
  }
}

function comparison(operator: string, other: Term): Use | undefined {
  if (EQUALITY.has(operator)) return other.kind === "number" ? "equality" : undefined;
  if (!ORDERING.has(operator)) return undefined;
  // SQLite takes what is in double quotes for a string, unless it names a column.
  const mayBeString = other.kind === "string" || (other.key === "" && /^[^a-z_]/.test(other.text));
  const isText = mayBeString && other.kind !== "number" && !/^-?[\d.]+$/.test(other.text);
  return isText ? undefined : "comparison";
}

function aliasOf(item: readonly Term[]): string | undefined {
  const [before, last] = item.slice(-2);
  const isAlias = last?.kind === "name" && (before.kind !== "symbol" || before.key === ")");
  return isAlias ? last.text : undefined;
}

/** The column that a result is, with or without an alias. */
function plainColumn(item: readonly Term[]): string | undefined {
  const terms = item.filter(({ key }) => key !== "as");
  const isPlain = terms.length === (aliasOf(item) === undefined ? 1 : 2);
  return isPlain && terms[0].kind === "name" ? terms[0].text : undefined;
}

/**
 * The uses of each name, folded. The tokens must not hold a bare path, whose slashes would divide.
 * `all` are the columns that a star stands for.
 */
export function columnUses(
  sql: string,
  tokens: readonly Token[],
  all: readonly string[],
): ReadonlyMap<string, ReadonlySet<Use>> {
  return new UseFinder(termsOf(sql, tokens), all.map(foldCase)).uses;
}
