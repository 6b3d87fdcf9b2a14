/** Checks a question against a database. A client does this too, against an empty one. */
import { type KeyPlan, planGrouping } from "../../core/aggregates/mod.ts";
import type { Variable } from "../../core/expr/mod.ts";
import { usageError, within } from "../../core/messages/mod.ts";
import type { QuestionPlan, ScanDescription } from "../../core/udb/mod.ts";
import type { Column } from "../../core/values/mod.ts";
import type { Database } from "../database.ts";
import { BoundScan, mayChange } from "../scan/bind.ts";
import { bindFunnel } from "./funnel.ts";
import { bindGroups } from "./groups.ts";
import { bindPaths } from "./paths.ts";
import type { Question } from "./question.ts";
import { bindRetention } from "./retain.ts";
import { timeOf } from "./time.ts";
import { bindVisits } from "./visits.ts";

export class BoundQuestion {
  readonly scan: BoundScan;
  readonly time?: Variable;
  readonly question: Question;
  /** The columns of the question's rows, as plain data. */
  readonly columns: readonly Column[];
  readonly grouping?: { readonly plan: KeyPlan; readonly output: readonly Column[] };

  constructor(database: Database, plan: QuestionPlan, warn?: (message: string) => void) {
    const scanPlan = { table: plan.table, exports: false, rules: plan.rules, selection: [] };
    if (mayChange(scanPlan) || plan.rules.some(({ name }) => name !== "-filt" && name !== "-rx")) {
      throw usageError("a question changes nothing; do that with -scn first");
    }
    const scan = this.scan = new BoundScan(database, scanPlan, warn);
    if (scan.own.scope.table.kind === "var") {
      throw usageError("Var has only one row; leave out -by");
    }
    if (plan.question.kind !== "groups") this.time = timeOf(scan, plan.time);
    const { columns, grouping } = this.question = this.bind(plan);
    this.columns = columns.map(({ name, type, isNullable }) => ({ name, type, isNullable }));
    this.grouping = grouping && within("-by", () => planGrouping(grouping, this.columns));
  }

  describe(): ScanDescription {
    const { grouping, columns } = this;
    const output = (grouping?.output ?? columns).map(({ name, type, isNullable }) => ({
      label: name,
      type,
      isNullable,
    }));
    return {
      output,
      types: output.map(({ type }) => type),
      sortColumns: [],
      varColumns: [],
      grouping: grouping && { plan: grouping.plan, columns },
    };
  }

  private bind({ question }: QuestionPlan): Question {
    switch (question.kind) {
      case "groups":
        return bindGroups(question, this.scan);
      case "visits":
        return bindVisits(question, this.scan, this.time!);
      case "funnel":
        return bindFunnel(question, this.scan);
      case "retain":
        return bindRetention(question, this.scan, this.time!);
      case "paths":
        return bindPaths(question, this.scan);
    }
  }
}
