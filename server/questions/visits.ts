/** `-visits`: gives one row for each run of a key's rows that has no long gap. */
import { groupedNames, KeyCounter, type KeyPlan, planGrouping } from "../../core/aggregates/mod.ts";
import { emit, emitStore, type Node, read, type Variable } from "../../core/expr/mod.ts";
import { scratch } from "../../core/memory/mod.ts";
import { usageError, within } from "../../core/messages/mod.ts";
import { emitCollect } from "../../core/rules/mod.ts";
import type { Visits } from "../../core/udb/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type Column,
  copyCells,
  indexOfName,
  type Rows,
  sliceRows,
} from "../../core/values/mod.ts";
import type { BoundScan } from "../scan/bind.ts";
import type { Answer } from "./answer.ts";
import type { Question } from "./question.ts";
import { type KeyWalk, local } from "./walk.ts";

/** A visit's place in its batch. No column of a table can have this name. */
const PLACE: Column = { name: "(place)", type: "I" };
/** The place and the count come before the figures in a report. */
const FIRST_FIGURE = 2;
const USUAL_HITS = 1024;

type Valued = Answer & { readonly value: Node };

/** Writes the code for the start of a visit, for each of its rows, and for its end. */
interface VisitWriter {
  begin(): void;
  add(): void;
  end(): void;
}

function plainWriter(
  walk: KeyWalk,
  columns: readonly Valued[],
  deliver: (rows: Rows) => void,
): VisitWriter {
  const give = walk.giver(columns, deliver);
  return { begin() {}, add() {}, end: () => give(columns.map(({ value }) => value)) };
}

/** The aggregates of the visits in one batch. */
class VisitFigures {
  readonly columns: readonly Column[];
  private readonly inputs: readonly Variable[];
  private readonly held: readonly Column[];
  private readonly plan: KeyPlan;

  constructor(words: readonly string[], scan: BoundScan) {
    const stray = words.find((word) => !word.includes(":"));
    if (stray !== undefined) {
      throw usageError(`"${stray}" is no aggregate; write one as SUM:${stray}`);
    }
    const names = groupedNames(words);
    this.inputs = names.map((name) => scan.own.scope.variable(name));
    this.held = [PLACE, ...names.map((name, at) => ({ name, type: this.inputs[at].type }))];
    const { plan, output } = planGrouping([PLACE.name, ...words], this.held);
    this.plan = plan;
    this.columns = output.slice(FIRST_FIGURE);
  }

  /** A visit takes its row at its start, so that its hits can be counted by the place of that row. */
  writer(walk: KeyWalk, own: readonly Valued[], deliver: (rows: Rows) => void): VisitWriter {
    const { code } = walk;
    walk.holdsRows = true;
    let counter: KeyCounter | undefined;
    let records = 0;
    const hits = walk.collector(this.held.length, (rows) => {
      const mark = scratch.mark();
      (counter ??= new KeyCounter(this.plan, this.held)).add(rows, records);
      scratch.release(mark);
      records += rows.count;
    });
    const types = this.held.map(({ type }) => type);
    const complete = (visits: Rows) => {
      hits.flush();
      let done = 0;
      for (const report of counter!.report()) {
        const some = sliceRows(visits, done, done += report.count);
        for (let row = 0; row < report.count; row++) {
          const size = this.columns.length * CELL_SIZE;
          copyCells(cellOf(report, row, FIRST_FIGURE), cellOf(some, row, own.length), size);
        }
        deliver(some);
      }
      counter = undefined;
    };
    const visits = code.constant(walk.collector(own.length + this.columns.length, complete));
    return {
      begin: () => code.line(`visit = ${visits}.next();`),
      add: () =>
        emitCollect(code, hits, types, [local(`${visits}.count`), ...this.inputs.map(read)]),
      end: () =>
        own.forEach(({ type, value }, column) =>
          emitStore(code, type, "visit", column, emit(value, code))
        ),
    };
  }
}

export function bindVisits(plan: Visits, scan: BoundScan, time: Variable): Question {
  const { scope } = scan.own;
  const figures = within("-visits", () => new VisitFigures(plan.aggregates, scan));
  const keys = scope.table.columns.filter(({ keyPart }) => keyPart !== undefined)
    .map(({ name }) => scope.variable(name));
  const timeType = time.type === "F" ? "F" : "LS";
  const all: readonly Valued[] = [
    ...keys.map((key) => ({ name: key.name, type: key.type, value: read(key) })),
    { name: "start", type: timeType, value: local("start") },
    { name: "seconds", type: timeType, value: local("(latest - start)") },
    { name: "hits", type: "L", usualLimit: USUAL_HITS, value: local("hits") },
  ];
  if (plan.by !== undefined) {
    within("-by", () => planGrouping(plan.by!, [...all, ...figures.columns]));
  }
  const named = plan.by && groupedNames(plan.by).map((name) => ({ name }));
  const own = all.filter(({ name }) => named === undefined || indexOfName(named, name) >= 0);
  const columns = [...own, ...figures.columns];
  return {
    columns,
    grouping: plan.by,
    emit(walk, deliver) {
      const { code } = walk;
      const writer = figures.columns.length > 0
        ? figures.writer(walk, own, deliver)
        : plainWriter(walk, own, deliver);
      code.line("let visit = 0, start = 0, latest = 0, hits = 0;");
      walk.eachRow(() => {
        const now = walk.timeOfRow();
        code.block(`if (hits === 0 || ${now} - latest > ${code.constant(plan.gap)})`, () => {
          code.block("if (hits > 0)", writer.end);
          writer.begin();
          code.line(`start = ${now}; hits = 0;`);
        });
        code.line(`hits++; latest = ${now};`);
        writer.add();
      });
      code.block("if (hits > 0)", writer.end);
    },
  };
}
