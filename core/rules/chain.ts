/** A chain of rules with `-if` groups in it: how it is put together. */
import { type Clause, type Entry, inClause } from "../cli/mod.ts";
import type { Node } from "../expr/mod.ts";
import { usageError } from "../messages/mod.ts";
import type { Rows } from "../values/mod.ts";

/** One rule, bound to its columns. */
export interface Step {
  /** Does the rule's work. Its boolean value is what `-if` tests. */
  readonly action: Node;
  /** Whether, outside an `-if`, a false result drops the row. */
  readonly filters?: boolean;
  /** Whether `-if` takes a record error in the action as false, and keeps the row. */
  readonly recoverable?: boolean;
  /** For a rule that makes several rows of one: moves on to the next, and is false after the last. */
  readonly again?: Node;
  /** For an output that takes each row as it comes: what it writes, and how it takes many at once. */
  readonly output?: { readonly values: readonly Node[]; take(rows: Rows): void };
}

export interface Group {
  readonly test: Step;
  readonly negated: boolean;
  readonly then: Chain;
  readonly otherwise: Chain;
}

export type Chain = readonly (Step | Group)[];

export const CONDITION_OPTIONS: readonly Entry[] = [
  { syntax: "-if", help: "Test the rule that follows, and run the rules after it if it holds." },
  { syntax: "-ifnot", help: "Like -if, for a rule that does not hold." },
  { syntax: "-elif", help: "Test another rule, if none before it in the group held." },
  { syntax: "-elifnot", help: "Like -elif, for a rule that does not hold." },
  { syntax: "-else", help: "Run the rules that follow if no test in the group held." },
  { syntax: "-endif", help: "End the group." },
];

const CLOSERS = ["-elif", "-elifnot", "-else", "-endif"];
const DEEPEST = 256;

/** Binds one clause. A clause that only declares something gives no step. */
type Binder = (clause: Clause, isTest: boolean) => Step | undefined;

class ChainReader {
  private position = 0;
  private depth = 0;

  constructor(private readonly clauses: readonly Clause[], private readonly bind: Binder) {}

  whole(): Chain {
    const chain = this.chain();
    if (this.nextName !== undefined) throw usageError(`${this.nextName} has no -if before it`);
    return chain;
  }

  private get nextName(): string | undefined {
    return this.clauses[this.position]?.name;
  }

  private step(isTest: boolean): Step | undefined {
    const clause = this.clauses[this.position++];
    return inClause(clause, () => this.bind(clause, isTest));
  }

  private chain(): Chain {
    const chain: (Step | Group)[] = [];
    while (this.nextName !== undefined && !CLOSERS.includes(this.nextName)) {
      const item = this.nextName.startsWith("-if") ? this.group() : this.step(false);
      if (item !== undefined) chain.push(item);
    }
    return chain;
  }

  /** Reads from an `-if` or `-elif` to the `-endif`. An `-elif` is an `-if` within an `-else`. */
  private group(): Group {
    if (++this.depth > DEEPEST) {
      throw usageError(`more than ${DEEPEST} -if and -elif within each other`);
    }
    const { name } = this.clauses[this.position++];
    const isRule = this.nextName !== undefined &&
      !CONDITION_OPTIONS.some(({ syntax }) => syntax === this.nextName);
    const test = isRule ? this.step(true) : undefined;
    if (test === undefined) {
      throw usageError(`${name} needs a rule to test, as in ${name} -filt 'amount > 0'`);
    }
    const then = this.chain();
    const otherwise = this.nextName?.startsWith("-elif") ? [this.group()] : this.ending();
    this.depth--;
    return { test, negated: name.endsWith("not"), then, otherwise };
  }

  private ending(): Chain {
    const hasElse = this.nextName === "-else";
    if (hasElse) this.position++;
    const otherwise = hasElse ? this.chain() : [];
    if (this.nextName === undefined) throw usageError("an -if has no -endif");
    if (this.nextName !== "-endif") {
      throw usageError(`${this.nextName} follows an -else; it must come before it`);
    }
    this.position++;
    return otherwise;
  }
}

export function bindChain(clauses: readonly Clause[], bind: Binder): Chain {
  return new ChainReader(clauses, bind).whole();
}

export function repeats(item: Step | Group): boolean {
  if ("action" in item) return item.again !== undefined;
  return repeats(item.test) || item.then.some(repeats) || item.otherwise.some(repeats);
}

/** Whether a rule in the chain can make several rows of one. */
export function multiplies(chain: Chain): boolean {
  return chain.some(repeats);
}
