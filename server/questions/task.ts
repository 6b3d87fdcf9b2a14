/** One thread's share of a question: ranges of keys, each with its own rows or groups. */
import { KeyCounter, type KeyCounts, KeyMemo, type KeyPlan } from "../../core/aggregates/mod.ts";
import { read } from "../../core/expr/mod.ts";
import type { Work } from "../../core/keys/mod.ts";
import { Arena, OutputBuffer, scratch } from "../../core/memory/mod.ts";
import { Exit, RecordError, ToolError } from "../../core/messages/mod.ts";
import { withLiteralsIn } from "../../core/patterns/mod.ts";
import { type QuestionPlan, writeRowFrames } from "../../core/udb/mod.ts";
import type { Rows, Value } from "../../core/values/mod.ts";
import type { Range } from "../table/runs.ts";
import type { Job, Task } from "../threads/job.ts";
import { borrow, type Loan } from "../threads/loan.ts";
import { type Answer, asHeld, WEIGHT } from "./answer.ts";
import { BoundQuestion } from "./bind.ts";
import type { Question } from "./question.ts";
import type { Tally } from "./tally.ts";
import { KeyWalk } from "./walk.ts";

export interface SharedQuestion {
  readonly loan: Loan;
  readonly plan: QuestionPlan;
  /** Var's values. */
  readonly values: readonly Value[];
  /** Whether every key's rows are known to lie in order of time. */
  readonly isOrdered: boolean;
}

export interface QuestionPart {
  readonly keys: Range;
  /** The number of its first row, for FIRST and LAST. Those of later parts are higher. */
  readonly firstRecord: number;
}

export interface PartAnswer {
  readonly frames: Uint8Array<ArrayBuffer>[];
  readonly groups?: KeyCounts;
  readonly doubts: ReadonlySet<string>;
}

/** Keys are walked this many at a time, between which a server's main thread can breathe. */
const KEYS_PER_STEP = 4096;

/** Past this many possible keys, a memo is no quicker than the hash table. */
const MOST_REMEMBERED = 2 ** 18;

/** A memo for a key that has few values: ids in small dictionaries, or a question's own numbers. */
function memoFor(plan: KeyPlan, columns: readonly Answer[]): KeyMemo | undefined {
  const limits = plan.columns.map((column) => columns[column])
    .map(({ codedBy, usualLimit = Infinity }) => codedBy?.dictionary?.size ?? usualLimit);
  const size = limits.reduce((product, limit) => product * limit, 1);
  return size <= MOST_REMEMBERED ? new KeyMemo(plan.columns, limits) : undefined;
}

function counterFor(plan: KeyPlan, { columns, isWeighted }: Question): KeyCounter {
  if (!isWeighted) return new KeyCounter(plan, asHeld(columns), memoFor(plan, columns));
  return new KeyCounter({ ...plan, countColumn: columns.length }, asHeld([...columns, WEIGHT]));
}

class Answerer implements Task<QuestionPart, PartAnswer> {
  private readonly literals = new Arena();
  private readonly buffer = new OutputBuffer();
  private readonly bound: BoundQuestion;
  private readonly walk: KeyWalk;
  private readonly walkKeys: (keys: Range) => void;
  private counter?: KeyCounter;
  private tally?: Tally;
  private record = 0;

  constructor({ loan, plan, values, isOrdered }: SharedQuestion) {
    this.bound = withLiteralsIn(this.literals, () => new BoundQuestion(borrow(loan), plan));
    const { scan, time, question } = this.bound;
    scan.context.columns.variables.forEach((variable, index) => variable.value = values[index]);
    this.walk = new KeyWalk(scan, time && read(time), isOrdered);
    this.walkKeys = this.walk.compile(() => {
      this.tally = question.emit(this.walk, this.take) ?? undefined;
    });
  }

  *run({ keys: [from, to], firstRecord }: QuestionPart): Work<PartAnswer> {
    const { grouping, question, scan } = this.bound;
    this.counter = grouping && counterFor(grouping.plan, question);
    this.record = firstRecord;
    try {
      for (; from < to; from += KEYS_PER_STEP) {
        this.walkKeys([from, Math.min(from + KEYS_PER_STEP, to)]);
        yield;
      }
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      throw new ToolError(Exit.inputProcessing, `${error.message}; leave out such rows with -filt`);
    }
    this.tally?.drain(this.take);
    return {
      frames: this.buffer.take(),
      groups: this.counter?.summarize(),
      doubts: scan.context.doubts,
    };
  }

  arraysIn({ frames }: PartAnswer): Uint8Array[] {
    return frames;
  }

  dispose(): void {
    for (const owner of [this.walk, this.buffer, this.bound.scan.context.columns]) owner.dispose();
    this.tally?.dispose();
    this.counter?.seal();
    this.literals.reset();
  }

  private readonly take = (rows: Rows): void => {
    const mark = scratch.mark();
    if (this.counter !== undefined) this.counter.add(rows, this.record);
    else writeRowFrames(this.bound.columns.map(({ type }) => type), rows, this.buffer);
    scratch.release(mark);
    this.record += rows.count;
  };
}

export const ANSWER_KEYS: Job<SharedQuestion, QuestionPart, PartAnswer> = {
  name: "answer keys",
  start: (shared) => new Answerer(shared),
};
