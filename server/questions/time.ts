/** The time by which a question orders each key's rows. */
import type { Variable } from "../../core/expr/mod.ts";
import { usageError, within } from "../../core/messages/mod.ts";
import { isNumeric } from "../../core/values/mod.ts";
import type { BoundScan } from "../scan/bind.ts";
import { Table } from "../table/table.ts";

/** In seconds this is the year 5138. */
const LATEST_LIKELY_TIME = 1e11;

/** The column of `-time`, or else the first `tkey`. */
export function timeOf(
  { own: { scope }, context }: BoundScan,
  given: string | undefined,
): Variable {
  const { table } = scope;
  if (table.kind !== "table") {
    throw usageError(
      "this question needs a table with rows for each key; name one, as in Db:Table",
    );
  }
  const name = given ?? table.columns.find(({ isTime }) => isTime)?.name;
  if (name === undefined) {
    throw usageError(`table ${table.name} has no tkey column; name its time with -time Column`);
  }
  const time = within("-time", () => scope.variable(name));
  if (isNumeric(time.type) && context.columns.placeOf(time)?.part instanceof Table) return time;
  throw usageError(
    `the time must be a column of seconds in ${table.name}, and ${time.name} is not; ` +
      "import ts or DateToTime() of a date, and name that with -time",
  );
}

export function isOrderedBy({ context }: BoundScan, time: Variable): boolean {
  const { part, index } = context.columns.placeOf(time)!;
  const { order } = part as Table;
  return order?.columns[0] === index && !order.descending && order.unorderedKeys.size === 0;
}

/** The time of some row, if the clustered table has any. */
export function sampleTime({ context }: BoundScan, time: Variable): number | undefined {
  const { part, column } = context.columns.placeOf(time)!;
  const { begins, ends } = (part as Table).runs;
  const row = begins.find((begin, key) => begin < ends[key]);
  return row === undefined ? undefined : Number(column.valueAt(row));
}

export function timeDoubts(scan: BoundScan, time: Variable): string[] {
  const sample = sampleTime(scan, time) ?? 0;
  if (sample < LATEST_LIKELY_TIME) return [];
  return [
    `warning: ${time.name} is taken as seconds, but ${sample} looks like a smaller unit; ` +
    "divide it with -scn and -eval first",
  ];
}
