/** The rules of aq_pp, compiled into one function that runs them over a batch of rows. */
import { optionName } from "../cli/mod.ts";
import {
  cellOperand,
  Code,
  emit,
  type Node,
  nullableOperand,
  regexDefaultsOf,
} from "../expr/mod.ts";
import { scratch } from "../memory/mod.ts";
import { Exit, RecordError, ToolError } from "../messages/mod.ts";
import type { Chunk, Consumer, Halt } from "../run/mod.ts";
import { type Column, pickColumns, type RowCollector, type Rows } from "../values/mod.ts";
import { bindChain, type Chain, multiplies } from "./chain.ts";
import { emitChain } from "./_emit_chain.ts";
import type { LocalVariable } from "./_local_variable.ts";
import { RowScope } from "./_row_scope.ts";
import type { Builder, Channel, Delivery, Rule, RuleClause } from "./_rule.ts";

export interface ProgramPlan {
  readonly clauses: readonly RuleClause[];
  /** What each clause's rule has loaded. */
  readonly resources: readonly unknown[];
}

interface Compiled {
  run(at: number, stride: number, count: number, firstRow: number): Halt | undefined;
  /** Moves the variables' strings out of the input and the scratch area. */
  keep(): void;
  open(): void;
  close(): void;
}

/** Past this much scratch, it is emptied between two rows, without waiting for the end of the batch. */
export const SCRATCH_LIMIT = 4 * 1024 * 1024;

export function findRule(rules: readonly Rule[], name: string): Rule | undefined {
  return rules.find(({ syntax }) => optionName(syntax) === name);
}

/** The plan as this thread's `Program` needs it: with each rule's `prepare` done. */
export async function preparePlan(
  { clauses, resources }: ProgramPlan,
  rules: readonly Rule[],
): Promise<ProgramPlan> {
  const prepared = [...resources];
  for (const [index, clause] of clauses.entries()) {
    const rule = findRule(rules, clause.name);
    if (rule?.prepare !== undefined) prepared[index] = await rule.prepare(clause, resources[index]);
  }
  return { clauses, resources: prepared };
}

function haltAt(row: number, error: unknown): Halt {
  if (error instanceof RecordError) return { row, problem: error.message, isFatal: error.isFatal };
  throw error;
}

/** Where the chain only writes columns of the input, a function that does so for a whole batch. */
function shortcutFor(
  [step, ...others]: Chain,
  scope: RowScope,
): ((rows: Rows) => void) | undefined {
  if (step === undefined || others.length > 0 || !("action" in step) || !step.output) {
    return undefined;
  }
  const { values, take } = step.output;
  const places = values.map((value) =>
    value.kind === "read" ? scope.placeInInput(value.variable as LocalVariable) : undefined
  );
  if (!places.every((place) => place !== undefined)) return undefined;
  return (rows) => take(pickColumns(rows, places, scratch));
}

export class Program implements Builder, Consumer<number> {
  readonly scope: RowScope;
  readonly channels: Channel[] = [];
  readonly deliveries: Delivery[] = [];
  readonly collectors: RowCollector[] = [];
  readonly loading: (() => Promise<void>)[] = [];
  readonly batchSteps: Node[] = [];
  readonly setup: Node[] = [];
  readonly opening: Node[] = [];
  readonly closing: Node[] = [];
  readonly counts = { out: 0 };
  readonly used = new Set<number>();
  readonly ordered: boolean;
  private readonly compiled: Compiled;
  private readonly shortcut?: (rows: Rows) => void;
  /** Whether one record can make several rows. */
  readonly multiplies: boolean;
  private takenBytes = 0;
  private mark = 0;

  constructor(
    plan: ProgramPlan,
    input: readonly Column[],
    rules: readonly Rule[],
    warn: (message: string) => void = () => {},
  ) {
    this.scope = new RowScope(input, warn);
    this.scope.regexDefaults = regexDefaultsOf(plan.clauses);
    const chain = bindChain(plan.clauses, (clause) => {
      const resource = plan.resources[plan.clauses.indexOf(clause)];
      return findRule(rules, clause.name)!.bind(clause, this, resource);
    });
    this.multiplies = multiplies(chain);
    const code = new Code();
    for (const variable of this.scope.lasting) variable.declare(code);
    code.block(
      "function run(at, stride, count, firstRow)",
      () =>
        code.prefixed(
          () => this.batchSteps.forEach((step) => emit(step, code)),
          () => this.emitRun(code, chain, input),
        ),
    );
    this.ordered = this.scope.isOrdered || this.scope.lasting.some(({ isWritten }) => isWritten);
    code.block(
      "function keep()",
      () => this.scope.lasting.forEach((variable) => variable.emitKeep(code)),
    );
    code.block("function open()", () => this.opening.forEach((step) => emit(step, code)));
    code.block("function close()", () => this.closing.forEach((step) => emit(step, code)));
    for (const step of this.setup) emit(step, code);
    code.line("keep();");
    code.line("return { run, keep, open, close };");
    this.compiled = code.build();
    this.shortcut = shortcutFor(chain, this.scope);
  }

  get needsOnlyOrder(): boolean {
    return !this.scope.countsRows;
  }

  /** On the main thread, before the first row: writes titles and the like. */
  open(): void {
    this.compiled.open();
  }

  /** On the main thread, after the last row. */
  close(): void {
    try {
      this.compiled.close();
    } catch (error) {
      throw error instanceof RecordError
        ? new ToolError(Exit.inputProcessing, error.message)
        : error;
    }
  }

  consume(rows: Rows, first: number): Halt | undefined {
    let halt: Halt | undefined;
    this.mark = scratch.mark();
    if (this.shortcut !== undefined) this.shortcut(rows);
    else halt = this.compiled.run(rows.start, rows.stride, rows.count, first);
    this.settle();
    return halt;
  }

  get heldBytes(): number | undefined {
    return this.multiplies ? this.writtenBytes - this.takenBytes : undefined;
  }

  take(): Chunk[] {
    this.takenBytes = this.writtenBytes;
    return this.channels.flatMap(({ buffer }, channel) =>
      buffer.take().map((bytes) => ({ channel, bytes }))
    );
  }

  summarize(): number {
    return this.counts.out;
  }

  private get writtenBytes(): number {
    return this.channels.reduce((sum, { buffer }) => sum + buffer.written, 0);
  }

  /** Finishes with every string that points into the input or the scratch area. */
  private readonly settle = (): void => {
    for (const collector of this.collectors) collector.flush();
    this.compiled.keep();
    scratch.release(this.mark);
  };

  private emitRun(code: Code, chain: Chain, input: readonly Column[]): void {
    const columns = [
      ...this.scope.columns,
      ...this.scope.extracts.values(),
      ...this.scope.derived.locals,
    ];
    const declareColumns = () =>
      columns.forEach((column, index) => {
        const isLoaded = index < input.length && column.isRead;
        if (isLoaded) this.used.add(index);
        if (column.isRead || column.isWritten) {
          const operandOf = input[index]?.isNullable ? nullableOperand : cellOperand;
          column.declare(code, isLoaded ? operandOf(code, column.type, "at", index) : undefined);
        }
      });
    code.line(`let row = 0, quitting = false, scratchLimit = scratch.overflow + ${SCRATCH_LIMIT};`);
    code.block("try", () => {
      code.block("for (; row < count && !quitting; row++, at += stride)", () => {
        code.line(`if (scratch.overflow > scratchLimit) ${code.constant(this.settle)}();`);
        code.prefixed(declareColumns, () => emitChain(chain, code, columns));
      });
    });
    code.block(
      "catch (error)",
      () => code.line(`return { ...${code.constant(haltAt)}(row, error), quits: quitting };`),
    );
    code.line("return quitting ? { row: row - 1, quits: true } : undefined;");
  }
}
