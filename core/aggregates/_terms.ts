/** The words `Aggregate:Column`, and the columns of a report that they give. */
import { usageError } from "../messages/mod.ts";
import { canBeMissing, type Column, type ColumnType } from "../values/mod.ts";
import type { Aggregate } from "./_aggregate.ts";
import { aggregateName, AGGREGATES, findAggregate } from "./_table.ts";

/** An aggregate of the column with this name. */
export interface Term {
  readonly aggregate: Aggregate;
  readonly name: string;
}

export const COUNT_COLUMN: Column = { name: "Count", type: "L" };

/** Reads `Aggregate:Column`, if the word is that. */
export function termOf(word: string): Term | undefined {
  const [, prefix = "", name] = word.match(/^([^:]*):(.*)$/s) ?? [];
  const aggregate = findAggregate(prefix);
  return aggregate && { aggregate, name };
}

/** Refuses an aggregate that is written as in SQL. */
export function refuseSqlCall(word: string): void {
  const [, prefix = "", name] = word.match(/^([\w.]+)\((\w+|\*)\)$/) ?? [];
  if (findAggregate(prefix) === undefined) return;
  throw usageError(
    name === "*"
      ? `leave out ${word}; each group has a Count already`
      : `write ${prefix.toUpperCase()}:${name} for ${word}`,
  );
}

export function unknownAggregate(word: string): Error {
  const names = AGGREGATES.map(aggregateName).join(", ").replace("P95", "P1 to P99.9");
  return usageError(`unknown aggregate "${word.split(":")[0]}"; the aggregates are ${names}`);
}

export function termText({ aggregate, name }: Term): string {
  return `${aggregateName(aggregate)}:${name}`;
}

/** The columns of a term's results, where it is of a column of type `source`. */
export function figuresOf({ aggregate, name }: Term, source: ColumnType): Column[] {
  const type = aggregate.typeFor(source);
  const isNullable = canBeMissing(type);
  return aggregate.figures.map((figure) => ({ name: `${name}.${figure}`, type, isNullable }));
}

/** The term of one figure that has this title, if any. */
export function termTitled(title: string): Term | undefined {
  const [, name, figure = ""] = title.match(/^(.+)\.([a-z]+|p[\d.]+)$/s) ?? [];
  const aggregate = findAggregate(figure);
  return aggregate?.figures.length === 1 ? { aggregate, name } : undefined;
}
