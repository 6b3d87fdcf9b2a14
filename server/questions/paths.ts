/** `-paths`: gives each run of successive values within a visit. */
import { declare, emit, hasEnd, move } from "../../core/expr/mod.ts";
import { within } from "../../core/messages/mod.ts";
import type { Paths } from "../../core/udb/mod.ts";
import type { BoundScan } from "../scan/bind.ts";
import { groupKey } from "./answer.ts";
import type { Question } from "./question.ts";
import { MOST_TALLIED, Tally } from "./tally.ts";
import { local } from "./walk.ts";

export function bindPaths({ column, depth, gap }: Paths, scan: BoundScan): Question {
  const variable = within("-paths", () => scan.own.scope.variable(column));
  const { value, type, codedBy } = groupKey(scan, variable);
  const columns = Array.from(
    { length: depth },
    (_, at) => ({ name: `step_${at + 1}`, type, codedBy }),
  );
  const base = codedBy?.dictionary?.size ?? Infinity;
  const isFew = base ** depth <= MOST_TALLIED;
  return {
    columns,
    grouping: columns.map(({ name }) => name),
    isWeighted: isFew,
    emit(walk, deliver) {
      const { code } = walk;
      walk.holdsRows = hasEnd(value.type);
      const steps = columns.map(() => declare(code, "step", hasEnd(value.type)));
      // A path's number has the ids of its steps as its digits.
      const digitsOf = (number: number) =>
        steps.map((_, at) => Math.floor(number / base ** (depth - 1 - at)) % base);
      const numberText = () =>
        steps.map(({ value }) => value)
          .reduce((text, digit) => `Math.imul(${text}, ${code.constant(base)}) + ${digit} | 0`);
      const tally = isFew ? new Tally(base ** depth, depth, digitsOf) : undefined;
      code.line("let hits = 0, latest = 0;");
      walk.eachRow(() => {
        const time = walk.timeOfRow();
        code.line(
          `hits = ${time} - latest > ${code.constant(gap)} ? 1 : hits + 1; latest = ${time};`,
        );
        steps.forEach((step, at) => move(code, step, steps[at + 1] ?? emit(value, code)));
        code.block(`if (hits >= ${depth})`, () => {
          if (tally !== undefined) tally.emitCount(code, numberText());
          else walk.giver(columns, deliver)(steps.map(local));
        });
      });
      return tally;
    },
  };
}
