/** `-funnel`: gives the last step that each key reaches, after the value that it is split by. */
import { declare, emit, hasEnd, move, type Node } from "../../core/expr/mod.ts";
import { within } from "../../core/messages/mod.ts";
import type { Funnel } from "../../core/udb/mod.ts";
import type { BoundScan } from "../scan/bind.ts";
import { type Answer, groupKey } from "./answer.ts";
import { bindCondition } from "./condition.ts";
import type { Question } from "./question.ts";
import { Tally } from "./tally.ts";
import { type KeyWalk, local } from "./walk.ts";

/** With no limit of time, the earliest row for each step is the best. */
function emitUnlimited(walk: KeyWalk, steps: readonly Node[]): void {
  for (let step = 1; step < steps.length; step++) {
    walk.findRow(steps[step], () => walk.code.line("reached++;"));
  }
}

/**
 * `start0`, `start1` and so on hold the latest first row of any chain that has come that far, or -1. A
 * row is tried for the later steps first, so that it never counts for two steps of one chain.
 */
function emitLimited(walk: KeyWalk, steps: readonly Node[], seconds: number): void {
  const { code } = walk;
  const last = steps.length - 1;
  for (let step = 1; step < last; step++) code.line(`let start${step} = -1;`);
  walk.eachRow(() => {
    for (let step = last; step > 0; step--) {
      const start = `start${step - 1}`;
      const isStep = walk.value(steps[step]);
      code.block(`if (${isStep} && ${start} >= 0)`, () => {
        const elapsed = `${walk.timeOfRow()} - ${walk.timeOf(start)}`;
        code.block(`if (${elapsed} <= ${code.constant(seconds)})`, () => {
          code.line(`if (reached <= ${step}) reached = ${step + 1};`);
          code.line(step === last ? "break;" : `start${step} = ${start};`);
        });
      });
    }
    // The first step is usually the commonest, and a branch on it could not be predicted.
    code.line(`start0 ^= (start0 ^ row) & -(${walk.value(steps[0])} | 0);`);
  });
}

export function bindFunnel(plan: Funnel, scan: BoundScan): Question {
  const steps = plan.steps.map((source) => bindCondition("-step", source, scan));
  const splits = plan.by.map((name) =>
    groupKey(scan, within("-by", () => scan.own.scope.variable(name)))
  );
  const columns: Answer[] = [
    ...splits.map(({ type, codedBy }, index) => ({ name: `by_${index}`, type, codedBy })),
    { name: "reached", type: "I", usualLimit: steps.length + 1 },
  ];
  return {
    columns,
    grouping: columns.map(({ name }) => name),
    isWeighted: splits.length === 0,
    emit(walk, deliver) {
      const { code } = walk;
      walk.holdsRows = splits.some(({ value }) => hasEnd(value.type));
      const held = splits.map(({ value }) => declare(code, "by", hasEnd(value.type)));
      code.line("let reached = 0, start0 = 0;");
      walk.findRow(steps[0], () => {
        code.line("reached = 1; start0 = row;");
        splits.forEach(({ value }, index) => move(code, held[index], emit(value, code)));
      });
      code.line("if (reached === 0) continue;");
      if (plan.within === undefined) emitUnlimited(walk, steps);
      else emitLimited(walk, steps, plan.within);
      if (splits.length > 0) return walk.giver(columns, deliver)([...held, "reached"].map(local));
      const tally = new Tally(steps.length + 1, 1, (reached) => [reached]);
      tally.emitCount(code, "reached");
      return tally;
    },
  };
}
