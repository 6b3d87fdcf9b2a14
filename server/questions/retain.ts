/** `-retain`: gives one row for each calendar period in which a key is seen, from its first on. */
import type { Variable } from "../../core/expr/mod.ts";
import { COHORT_UNIT, type Retention } from "../../core/udb/mod.ts";
import { PeriodCounter, zoneFor } from "../../core/values/dates.ts";
import type { BoundScan } from "../scan/bind.ts";
import { type Answer, WEIGHT } from "./answer.ts";
import { bindCondition } from "./condition.ts";
import type { Question } from "./question.ts";
import { Tally } from "./tally.ts";
import { sampleTime } from "./time.ts";
import { local } from "./walk.ts";

/** One number is quicker to group by than two. `COHORT_UNIT` describes it. */
const COLUMNS: readonly Answer[] = [{ name: "seen", type: "LS" }];
/** Cohorts and periods are tallied for this many periods around a sample time. Others go as rows. */
const SPAN = 512;

export function bindRetention(plan: Retention, scan: BoundScan, time: Variable): Question {
  const first = plan.first === undefined ? undefined : bindCondition("-first", plan.first, scan);
  const again = plan.again === undefined ? undefined : bindCondition("-again", plan.again, scan);
  return {
    columns: COLUMNS,
    grouping: ["seen"],
    isWeighted: true,
    emit(walk, deliver) {
      const { code } = walk;
      const periods = new PeriodCounter(plan.every, zoneFor(plan.timeZone));
      const calendar = code.constant(periods);
      const earliest = periods.periodOf(sampleTime(scan, time) ?? 0) - SPAN / 2;
      const tally = new Tally(SPAN * SPAN, 1, (number) => [
        (earliest + Math.floor(number / SPAN)) * COHORT_UNIT + number % SPAN,
      ]);
      const give = walk.giver([...COLUMNS, WEIGHT], deliver);
      const emitSeen = () => {
        const place = code.keep(`cohort - ${code.constant(earliest)}`);
        const since = code.keep("latest - cohort");
        code.block(`if (${place} >= 0 && ${place} < ${SPAN} && ${since} < ${SPAN})`, () => {
          tally.emitCount(code, `${place} * ${SPAN} + ${since}`);
        });
        code.block(
          "else",
          () => give([code.keep(`cohort * ${COHORT_UNIT} + ${since}`), "1"].map(local)),
        );
      };
      code.line("let cohort = 0, latest = 0, steadyUntil = 0;");
      walk.findRow(first, () => {
        code.line(`cohort = latest = ${calendar}.periodOf(${walk.timeOfRow()});`);
        code.line(`steadyUntil = ${calendar}.steadyUntil;`);
        emitSeen();
      });
      walk.eachRow(() => {
        const now = walk.timeOfRow();
        code.line(`if (${now} < steadyUntil) continue;`);
        if (again !== undefined) code.line(`if (!${walk.value(again)}) continue;`);
        const period = code.keep(`${calendar}.periodOf(${now})`);
        code.line(`steadyUntil = ${calendar}.steadyUntil;`);
        code.line(`if (${period} <= latest) continue;`);
        code.line(`latest = ${period};`);
        emitSeen();
      });
      return tally;
    },
  };
}
