/** `-sort` and `-top` on the result of a question. */
import {
  Attributes,
  type Clause,
  inClause,
  lastArgument,
  parseCount,
} from "../../../core/cli/mod.ts";
import type { OutputColumn } from "../../../core/formats/mod.ts";
import type { SortOptions } from "../../../core/keys/mod.ts";
import type { QuestionPlan } from "../../../core/udb/mod.ts";
import { requireName, type Rows, sliceRows } from "../../../core/values/mod.ts";
import { ORDER_ATTRIBUTES, sortClause } from "../operation.ts";

interface Sort extends SortOptions {
  readonly columns: readonly number[];
}

async function* sorted(
  batches: AsyncIterable<Rows>,
  columns: readonly OutputColumn[],
  sort: Sort,
): AsyncGenerator<Rows> {
  const { drainSorted, RowStore } = await import("../../../core/store/mod.ts");
  const store = RowStore.empty(columns.map(({ type }) => type));
  for await (const rows of batches) store.append(rows);
  yield* drainSorted(store, sort.columns, { ...sort, isNullable: true });
}

/** All servers are heard out, so that no failure goes unseen. */
async function* cut(batches: AsyncIterable<Rows>, top: number): AsyncGenerator<Rows> {
  for await (const rows of batches) {
    if (top > 0) yield sliceRows(rows, 0, Math.min(rows.count, top));
    top -= rows.count;
  }
}

/** An aggregate may be named as it was asked for: `SUM:bytes` is `bytes.sum`. */
function titleOf(word: string): string {
  return word.replace(/^([^:]+):(.+)$/, "$2.$1");
}

function givenSort(clause: Clause, columns: readonly OutputColumn[]): Sort {
  const attributes = new Attributes(clause.attributes, ORDER_ATTRIBUTES);
  const names = columns.map(({ label }) => ({ name: label }));
  return {
    columns: clause.args.length > 0
      ? clause.args.map((word) => requireName(names, titleOf(word)))
      : [0],
    descending: attributes.has("dec"),
    ignoreCase: attributes.has("ncas"),
  };
}

/** `countColumn` is the place of `Count`, where the result is groups. */
export function planOrdering(
  clauses: readonly Clause[],
  { question }: QuestionPlan,
  columns: readonly OutputColumn[],
  countColumn: number | undefined,
): (batches: AsyncIterable<Rows>) => AsyncIterable<Rows> {
  const clause = sortClause(clauses);
  const top = parseCount(lastArgument(clauses, "-top") ?? "0", "-top") || Infinity;
  const sorts: Sort[] = [];
  if (clause !== undefined) {
    sorts.push(inClause(clause, () => givenSort(clause, columns)));
  } else if (countColumn !== undefined && (top < Infinity || question.kind === "paths")) {
    sorts.push({ columns: [countColumn], descending: true });
  }
  // Ties then come in the order of their keys, however many servers there are.
  if (sorts.length > 0 && countColumn) sorts.unshift({ columns: [...Array(countColumn).keys()] });
  return (batches) => cut(sorts.reduce((rows, sort) => sorted(rows, columns, sort), batches), top);
}
