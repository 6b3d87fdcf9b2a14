/** The rules of aq_pp, run before the count. Only a command that has some loads this. */
import { groupedNames } from "../../core/aggregates/mod.ts";
import { type Clause, type Entry, named } from "../../core/cli/mod.ts";
import { carried, statement } from "../../core/expr/mod.ts";
import type { SourcePlan } from "../../core/formats/mod.ts";
import { usageError } from "../../core/messages/mod.ts";
import { TOP_RULE } from "../../core/rules/builtin.ts";
import { CONDITION_OPTIONS } from "../../core/rules/chain.ts";
import {
  emitCollect,
  findRule,
  type LocalVariable,
  preparePlan,
  Program,
  type ProgramPlan,
  type Rule,
} from "../../core/rules/mod.ts";
import type { Consumer, Halt } from "../../core/run/mod.ts";
import {
  type Column,
  fromColumn,
  MOST_ROWS,
  readNumbers,
  RowCollector,
  type Rows,
  sameName,
} from "../../core/values/mod.ts";
import { filesRead, loadPlan, refuseSharedStdin } from "../aq_pp/plan.ts";
import { RULES } from "../aq_pp/task.ts";
import { KEY_OPTIONS, partsOf } from "./plan.ts";
import { Counting, type CountPlan, type CountSummary } from "./task.ts";

/** aq_cnt has outputs and a `-top` of its own. */
const ROW_RULES = RULES.filter((rule) => !rule.isOutput && rule !== TOP_RULE);
export const RULE_OPTIONS: readonly Entry[] = [...ROW_RULES, ...CONDITION_OPTIONS];

/** The last step of the chain, which no user writes. */
const HAND_OVER: Clause = { name: "-count", attributes: [], args: [] };

const records = new Float64Array(MOST_ROWS);

/** Runs the rules, and counts the rows that pass them. */
export class RuledCounting implements Consumer<CountSummary> {
  /** The columns that the keys name, as the rules leave them. */
  readonly columns: Column[] = [];
  readonly program: Program;
  private readonly variables: LocalVariable[] = [];
  private counting!: Counting;

  constructor(plan: ProgramPlan, input: readonly Column[], warn?: (message: string) => void) {
    const keyRules = KEY_OPTIONS.map((name) => this.keyRule(name));
    this.program = new Program(plan, input, [...ROW_RULES, ...keyRules, this.handOver()], warn);
  }

  /** Takes the plan that has been made for `columns`. It must come before the first row. */
  count(plan: CountPlan): Counting {
    return this.counting = new Counting(plan, this.columns);
  }

  get used(): ReadonlySet<number> {
    return this.program.used;
  }

  get needsOnlyOrder(): boolean {
    return this.program.needsOnlyOrder && !this.program.multiplies;
  }

  get ordered(): boolean {
    return this.program.ordered || this.counting.ordered;
  }

  consume(rows: Rows, first: number): Halt | undefined {
    return this.program.consume(rows, first);
  }

  take(): [] {
    return [];
  }

  summarize(): CountSummary {
    return this.counting.summarize();
  }

  private keyRule(option: string): Rule {
    return {
      syntax: option,
      help: "",
      bind: (clause, { scope }) => {
        // A word with a colon is a mistake, which the planning of the keys explains.
        const names = groupedNames(partsOf(clause).words).filter((name) => !name.includes(":"));
        for (const word of names) {
          if (this.columns.some(({ name }) => sameName(name, word))) continue;
          const variable = scope.variable(word);
          const { name, type, isNullable } = variable;
          this.variables.push(variable);
          this.columns.push({ name: sameName(name, word) ? name : word, type, isNullable });
        }
        return undefined;
      },
    };
  }

  private handOver(): Rule {
    return {
      syntax: HAND_OVER.name,
      help: "",
      bind: (_, { scope, collectors }) => {
        const width = this.columns.length;
        const collector = new RowCollector(
          width + 1,
          (rows) => this.counting.consume(rows, readNumbers("F", fromColumn(rows, width), records)),
        );
        collectors.push(collector);
        const types = [...this.columns.map(({ type }) => type), "F" as const];
        const values = [...this.variables.map(carried), scope.rowOrder()];
        return { action: statement((code) => emitCollect(code, collector, types, values)) };
      },
    };
  }
}

export interface LoadedRules {
  /** How a module uses a column cannot be seen, so it is given any that could be text as text. */
  readonly hasModule: boolean;
  readonly plan: ProgramPlan;
  /** The files that they read. */
  readonly paths: readonly string[];
  bind(columns: readonly Column[], warn: (message: string) => void): RuledCounting;
}

export async function loadRules(
  clauses: readonly Clause[],
  sources: readonly SourcePlan[],
  shallow: boolean,
): Promise<LoadedRules> {
  const rules = clauses.filter(({ name }) =>
    findRule(ROW_RULES, name) || CONDITION_OPTIONS.some(({ syntax }) => syntax === name)
  );
  if (named(clauses, "-fX").length > 0) {
    throw usageError(`-fX takes no rules; give ${rules[0].name} to the runs that write the counts`);
  }
  refuseSharedStdin(sources, rules);
  const plan = await loadPlan([...rules, ...named(clauses, ...KEY_OPTIONS), HAND_OVER], shallow);
  const prepared = await preparePlan(plan, ROW_RULES);
  return {
    hasModule: named(rules, "-pmod").length > 0,
    plan,
    paths: filesRead(rules),
    bind: (columns, warn) => new RuledCounting(prepared, columns, warn),
  };
}

export async function task(plan: CountPlan, columns: readonly Column[]): Promise<Consumer> {
  const consumer = new RuledCounting(await preparePlan(plan.rules!, ROW_RULES), columns);
  consumer.count(plan);
  return consumer;
}
