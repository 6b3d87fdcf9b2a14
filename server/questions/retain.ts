/** `-retain`: gives one row for each calendar period in which a key is seen, from its first on. */
import type { Node, Variable } from "../../core/expr/mod.ts";
import { COHORT_UNIT, type Retention } from "../../core/udb/mod.ts";
import { PeriodCounter, zoneFor } from "../../core/values/dates.ts";
import type { BoundScan } from "../scan/bind.ts";
import { type Answer, WEIGHT } from "./answer.ts";
import { bindCondition } from "./condition.ts";
import type { Question } from "./question.ts";
import { Tally } from "./tally.ts";
import { sampleTime } from "./time.ts";
import { type KeyWalk, local } from "./walk.ts";

/** One number is quicker to group by than two. `COHORT_UNIT` describes it. */
const COLUMNS: readonly Answer[] = [{ name: "seen", type: "LS" }];
/** Cohorts and periods are tallied for this many periods around a sample time. Others go as rows. */
const SPAN = 512;

/** So many periods are the bits of one integer. */
const NEAR_PERIODS = 31;

/**
 * Takes the rows of the periods just after `latest`, as long as the clocks are not changed. Each sets
 * the bit of its period, which spares a branch that could not be predicted.
 */
function emitNearPeriods(
  walk: KeyWalk,
  again: Node | undefined,
  periods: PeriodCounter,
  emitSeen: () => void,
): void {
  const { code } = walk;
  const calendar = code.constant(periods);
  code.line(`const base = latest, origin = ${calendar}.startOf(base);`);
  code.line(
    `const limit = Math.min(${calendar}.until, origin + ${NEAR_PERIODS * periods.length!});`,
  );
  code.line("let seen = 0;");
  walk.eachRow(() => {
    const now = walk.timeOfRow();
    code.line(`if (${now} >= limit) break;`);
    const isSeen = again === undefined ? "1" : `(${walk.value(again)} | 0)`;
    code.line(`seen |= ${isSeen} << ((${now} - origin | 0) / ${periods.length} | 0);`);
  });
  code.block("for (seen &= -2; seen !== 0; seen &= seen - 1)", () => {
    code.line("latest = base + 31 - Math.clz32(seen & -seen);");
    emitSeen();
  });
}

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
      code.block("while (at < end)", () => {
        if (periods.length !== undefined) emitNearPeriods(walk, again, periods, emitSeen);
        walk.eachRow(() => {
          const now = walk.timeOfRow();
          code.line(`if (${now} < steadyUntil) continue;`);
          if (again !== undefined) code.line(`if (!${walk.value(again)}) continue;`);
          const period = code.keep(`${calendar}.periodOf(${now})`);
          code.line(`steadyUntil = ${calendar}.steadyUntil;`);
          code.line(`if (${period} <= latest) continue;`);
          code.line(`latest = ${period};`);
          emitSeen();
          code.line("at++; break;");
        });
      });
      return tally;
    },
  };
}
