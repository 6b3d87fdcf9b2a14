/** A chain of rules with `-if` groups in it: how it is put together, and the code that runs it. */
import { type Clause, inClause } from "../cli/clauses.ts";
import type { Entry } from "../cli/command.ts";
import { usageError } from "../cli/errors.ts";
import type { Code, Operand } from "../expr/code.ts";
import { emit, move } from "../expr/emit.ts";
import { attempt, custom, type Node, not, type Variable } from "../expr/tree.ts";
import { isSlice } from "../values/types.ts";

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
}

interface Group {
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

function repeats(item: Step | Group): boolean {
  if ("action" in item) return item.again !== undefined;
  return repeats(item.test) || item.then.some(repeats) || item.otherwise.some(repeats);
}

/** Whether a rule in the chain can make several rows of one. */
export function multiplies(chain: Chain): boolean {
  return chain.some(repeats);
}

function emitTest({ test, negated }: Group, code: Code): Operand {
  const action = test.recoverable ? attempt(test.action) : test.action;
  return emit(negated ? not(action) : action, code);
}

function emitPlain(chain: Chain, code: Code): void {
  for (const item of chain) {
    if ("action" in item) {
      const result = emit(item.action, code).value;
      if (item.filters) code.line(`if (!${result}) continue;`);
    } else {
      code.block(`if (${emitTest(item, code).value})`, () => emitPlain(item.then, code));
      if (item.otherwise.length > 0) code.block("else", () => emitPlain(item.otherwise, code));
    }
  }
}

/** A step that makes several rows, with the variables that hold its state between them. */
interface Repeater {
  readonly again: Node;
  /** Whether the row in work is one that it made, so that it may have another. */
  readonly isActive: string;
  /** The columns as they were before it. */
  readonly saved: readonly Operand[];
}

/**
 * Writes a chain in which some steps make several rows. The chain is passed once for each row. Those
 * steps are numbered from 1, and a pass for a further row of step `resume` skips all up to that
 * step, and takes the branches that led to it. So each rule's code is written only once.
 */
class RepeatingChain {
  private readonly repeaters: Repeater[] = [];
  private readonly locals = ["resume"];

  constructor(private readonly code: Code, private readonly columns: readonly Variable[]) {}

  emit(chain: Chain): void {
    const { code } = this;
    const declare = () => code.line(`let ${this.locals.map((name) => `${name} = 0`).join(", ")};`);
    code.prefixed(declare, () =>
      code.block("for (;;)", () => {
        // A `continue` that drops one of the rows ends up after this block.
        code.block("do", () => this.emitPass(chain));
        code.line("while (false);");
        for (let number = this.repeaters.length; number > 0; number--) this.emitResume(number);
        code.line("break;");
      }));
  }

  private local(prefix: string): string {
    this.locals.push(this.code.name(prefix));
    return this.locals.at(-1)!;
  }

  private emitPass(chain: Chain): void {
    const { code } = this;
    for (const item of chain) {
      const unlessSkipped = (body: () => void) =>
        code.block(`if (resume <= ${this.repeaters.length})`, body);
      if (!repeats(item)) {
        unlessSkipped(() => emitPlain([item], code));
      } else if ("action" in item) {
        unlessSkipped(() => emitPlain([this.repeating(item)], code));
      } else {
        const holds = this.local("holds");
        unlessSkipped(() => {
          const test = repeats(item.test) ? this.repeating(item.test) : item.test;
          move(code, { value: holds }, emitTest({ ...item, test }, code));
        });
        code.block(`if (${holds})`, () => this.emitPass(item.then));
        code.block("else", () => this.emitPass(item.otherwise));
      }
    }
  }

  /** The step, made to note the columns before it and whether it gives a row. */
  private repeating(step: Step): Step {
    const isActive = this.local("isActive");
    const saved = this.columns.map(({ type }) => ({
      value: this.local("saved"),
      end: isSlice(type) ? this.local("savedEnd") : undefined,
    }));
    this.repeaters.push({ again: step.again!, isActive, saved });
    const action = custom("boolean", (code) => {
      this.columns.forEach((column, index) => move(code, saved[index], column.read(code)));
      move(code, { value: isActive }, emit(step.action, code));
      return { value: isActive };
    });
    return { ...step, action };
  }

  /** Starts another pass if the step has another row. */
  private emitResume(number: number): void {
    const { code } = this;
    const { again, isActive, saved } = this.repeaters[number - 1];
    code.block(`if (${isActive})`, () => {
      this.columns.forEach((column, index) => column.write!(code, saved[index]));
      move(code, { value: isActive }, emit(again, code));
      code.line(`resume = ${number};`);
      code.line(`if (${isActive}) continue;`);
    });
  }
}

/**
 * Writes the code of a chain, for the body of a loop over rows: `continue` drops the row. `columns`
 * are put back as they were for each further row that a rule makes.
 */
export function emitChain(chain: Chain, code: Code, columns: readonly Variable[] = []): void {
  if (multiplies(chain)) new RepeatingChain(code, columns).emit(chain);
  else emitPlain(chain, code);
}
