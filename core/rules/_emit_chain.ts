/** Writes the code that runs a chain of rules on one row. */
import {
  attempt,
  carried,
  type Code,
  custom,
  emit,
  move,
  type Node,
  not,
  type Operand,
  type Variable,
} from "../expr/mod.ts";
import { isSlice } from "../values/mod.ts";
import { type Chain, type Group, multiplies, repeats, type Step } from "./chain.ts";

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
    const saved = this.columns.map(({ type, isNullable }) => ({
      value: this.local("saved"),
      end: isSlice(type) ? this.local("savedEnd") : undefined,
      missing: isNullable ? this.local("savedMissing") : undefined,
    }));
    this.repeaters.push({ again: step.again!, isActive, saved });
    const action = custom("boolean", (code) => {
      this.columns.forEach((column, index) =>
        move(code, saved[index], emit(carried(column), code))
      );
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
