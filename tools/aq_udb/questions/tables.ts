/** The tables of `-funnel` and `-retain`, made from the groups that the servers have counted. */
import type { OutputColumn } from "../../../core/formats/mod.ts";
import { scratch } from "../../../core/memory/mod.ts";
import { COHORT_UNIT, type Funnel, type Retention } from "../../../core/udb/mod.ts";
import { cellOf, readCell, type Rows, rowsOf, type Value } from "../../../core/values/mod.ts";

/** Rows, with the columns that they have. */
export interface Stage {
  readonly columns: readonly OutputColumn[];
  apply(batches: AsyncIterable<Rows>): AsyncIterable<Rows>;
}

const KEYS: OutputColumn = { label: "keys", type: "L" };
const SHARE: OutputColumn = { label: "share", type: "F" };

async function valuesOf(
  batches: AsyncIterable<Rows>,
  columns: readonly OutputColumn[],
): Promise<Value[][]> {
  const values: Value[][] = [];
  for await (const rows of batches) {
    for (let row = 0; row < rows.count; row++) {
      values.push(columns.map(({ type }, column) => readCell(type, cellOf(rows, row, column))));
    }
  }
  return values;
}

function* batchesOf(
  columns: readonly OutputColumn[],
  values: (Value | string)[][],
): Generator<Rows> {
  const mark = scratch.mark();
  for (const rows of rowsOf(columns.map(({ type }) => type), values)) {
    yield rows;
    scratch.release(mark);
  }
}

/** The groups are by the values of `-by` and the last step reached. The largest funnel comes first. */
export function funnelTable({ steps, by }: Funnel, groups: readonly OutputColumn[]): Stage {
  const splits = by.map((label, index) => ({ ...groups[index], label }));
  const step: OutputColumn = { label: "step", type: "I", captions: steps };
  const columns: OutputColumn[] = [...splits, step, KEYS, SHARE];
  return {
    columns,
    async *apply(batches) {
      const counted = await valuesOf(batches, groups);
      const funnels = Map.groupBy(counted, (row) => row.slice(0, by.length).join(";"));
      if (by.length === 0 && funnels.size === 0) funnels.set("", []);
      const tables = [...funnels].map(([name, rows]) => {
        const reaching = steps.map((_, step) =>
          rows.reduce((sum, row) => sum + (Number(row.at(-2)) > step ? Number(row.at(-1)) : 0), 0)
        );
        return { name, values: rows[0]?.slice(0, by.length) ?? [], reaching };
      });
      tables.sort((one, other) =>
        other.reaching[0] - one.reaching[0] || (one.name < other.name ? -1 : 1)
      );
      yield* batchesOf(
        columns,
        tables.flatMap(({ values, reaching }) =>
          reaching.map((keys, step) => [...values, step + 1, keys, keys / (reaching[0] || 1)])
        ),
      );
    },
  };
}

export function retentionTable({ every }: Retention, groups: readonly OutputColumn[]): Stage {
  const columns: OutputColumn[] = [
    { label: "cohort", type: "S" },
    { label: "period", type: "I" },
    KEYS,
    SHARE,
  ];
  return {
    columns,
    async *apply(batches) {
      const { periodText } = await import("../../../core/values/dates.ts");
      const counts = new Map(
        (await valuesOf(batches, groups)).map(([seen, keys]) => [Number(seen), Number(keys)]),
      );
      const values = [...counts].sort(([one], [other]) => one - other).map(([seen, keys]) => {
        const cohort = Math.floor(seen / COHORT_UNIT);
        const start = cohort * COHORT_UNIT;
        return [periodText(every, cohort), seen - start, keys, keys / counts.get(start)!];
      });
      yield* batchesOf(columns, values);
    },
  };
}
