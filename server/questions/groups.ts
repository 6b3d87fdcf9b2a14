/** `-exp -by`: gives the rows themselves, with the columns that the grouping names. */
import { groupedNames } from "../../core/aggregates/mod.ts";
import { read } from "../../core/expr/mod.ts";
import { within } from "../../core/messages/mod.ts";
import { sameName } from "../../core/values/mod.ts";
import type { BoundScan } from "../scan/bind.ts";
import { groupKey } from "./answer.ts";
import type { Question } from "./question.ts";

export function bindGroups({ by }: { readonly by: readonly string[] }, scan: BoundScan): Question {
  const names = groupedNames(by);
  const aggregated = groupedNames(by.filter((word) => word.includes(":")));
  const columns = names
    .filter((name, index) => names.findIndex((other) => sameName(other, name)) === index)
    .map((name) => {
      const variable = within("-by", () => scan.own.scope.variable(name));
      const spelled = sameName(variable.name, name) ? variable.name : name;
      return aggregated.some((other) => sameName(other, name))
        ? { name: spelled, type: variable.type, value: read(variable) }
        : { ...groupKey(scan, variable), name: spelled };
    });
  return {
    columns,
    grouping: by,
    emit: (walk, deliver) =>
      walk.eachRow(() => walk.giver(columns, deliver)(columns.map(({ value }) => value))),
  };
}
