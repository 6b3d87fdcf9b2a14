/** `-retain`: gives one row for each calendar period in which a key is seen, from its first on. */
import { COHORT_UNIT, type Retention } from "../../core/udb/mod.ts";
import { PeriodCounter, zoneFor } from "../../core/values/dates.ts";
import type { BoundScan } from "../scan/bind.ts";
import type { Answer } from "./answer.ts";
import { bindCondition } from "./condition.ts";
import type { Question } from "./question.ts";
import { local } from "./walk.ts";

/** One number is quicker to group by than two. `COHORT_UNIT` describes it. */
const COLUMNS: readonly Answer[] = [{ name: "seen", type: "LS", repeats: true }];

export function bindRetention(plan: Retention, scan: BoundScan): Question {
  const first = plan.first === undefined ? undefined : bindCondition("-first", plan.first, scan);
  const again = plan.again === undefined ? undefined : bindCondition("-again", plan.again, scan);
  return {
    columns: COLUMNS,
    grouping: ["seen"],
    emit(walk, deliver) {
      const { code } = walk;
      const calendar = code.constant(new PeriodCounter(plan.every, zoneFor(plan.timeZone)));
      const give = walk.giver(COLUMNS, deliver);
      const seen = () => give([local(code.keep(`cohort * ${COHORT_UNIT} + (latest - cohort)`))]);
      code.line("let cohort = 0, latest = 0;");
      walk.findRow(first, () => {
        code.line(`cohort = latest = ${calendar}.periodOf(${walk.timeOfRow()});`);
        seen();
      });
      walk.eachRow(() => {
        if (again !== undefined) code.line(`if (!${walk.value(again)}) continue;`);
        const period = code.keep(`${calendar}.periodOf(${walk.timeOfRow()})`);
        code.line(`if (${period} <= latest) continue;`);
        code.line(`latest = ${period};`);
        seen();
      });
    },
  };
}
