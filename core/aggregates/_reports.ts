/** Finds the keys, the count and the aggregates in the columns of an earlier report. */
import { usageError } from "../messages/mod.ts";
import { type Column, indexOfName, isInteger, sameName } from "../values/mod.ts";
import { STATS } from "./_statistics.ts";
import { figuresOf, type Term, termText, termTitled } from "./_terms.ts";

/** Where the count is: after the key, and before any figures. */
export function findCountColumn(columns: readonly Column[]): number {
  const index = columns.findLastIndex(({ name }) => termTitled(name) === undefined);
  if (index < 0 || !/^\(?count\)?$/i.test(columns[index].name) || !isInteger(columns[index].type)) {
    throw usageError(
      "-fX reads the output of -kX, but this input has no Count column; use -f, or give -d if the counts are text",
    );
  }
  return index;
}

function hasFiguresAt(term: Term, columns: readonly Column[], place: number): boolean {
  return figuresOf(term, columns[place].type).every(({ name, type }, index) => {
    const column = columns[place + index];
    return column?.type === type && sameName(column.name, name);
  });
}

/** The terms whose figures follow the count. */
export function termsOfReport(columns: readonly Column[], countColumn: number): Term[] {
  const terms: Term[] = [];
  for (let place = countColumn + 1; place < columns.length;) {
    const single = termTitled(columns[place].name)!;
    const whole = { ...single, aggregate: STATS };
    const term = hasFiguresAt(whole, columns, place) ? whole : single;
    terms.push(term);
    place += term.aggregate.figures.length;
  }
  return terms;
}

/** The term with the report's own spelling, and the place of its first figure. */
export function locateFigures(term: Term, columns: readonly Column[]): Term & { column: number } {
  const { aggregate: { isHolistic, mergesWith }, name } = term;
  if (isHolistic) {
    throw usageError(
      `${termText(term)} cannot be merged, as it needs all the values; count the original ` +
        "files in one run, or name the other columns after -by or -kX",
    );
  }
  const column = columns.findIndex((_, place) => hasFiguresAt(term, columns, place));
  if (column < 0) {
    throw usageError(
      `the input has no statistics of "${name}"; list them in -d as ${termText(term)}`,
    );
  }
  if (mergesWith !== undefined && indexOfName(columns, `${name}.${mergesWith}`) < 0) {
    throw usageError(
      `${termText(term)} cannot be merged alone; ` +
        `add ${mergesWith.toUpperCase()}:${name} to the runs that write the counts`,
    );
  }
  return { ...term, name: termTitled(columns[column].name)!.name, column };
}
