/** Merges inputs that are each in order, and makes sure that they are. */
import type { Input } from "../formats/mod.ts";
import { mergeSorted, type RowOrder } from "../keys/merge.ts";
import { type Counts, type Halt, SideBySide, type Write } from "../run/mod.ts";
import type { Printer } from "../run/printer.ts";
import { KeptRow } from "../store/mod.ts";
import { cellOf, type Rows, sliceRows } from "../values/mod.ts";
import { orderBy } from "./_by_value.ts";
import type { SortPlan } from "./_in_memory.ts";

const OUT_OF_ORDER = "this record belongs before the one that precedes it; " +
  "mrg needs each input sorted by the same columns and attributes";

/** Gathers the good rows of one input, as far as they are in order. */
class OrderCheck {
  readonly passed: Rows[] = [];

  constructor(
    readonly used: ReadonlySet<number>,
    private readonly order: RowOrder,
    readonly last: KeptRow,
  ) {}

  consume(rows: Rows): Halt | undefined {
    let previous = this.last.isEmpty ? rows.start : this.last.cells;
    let row = 0;
    for (; row < rows.count && this.order(previous, cellOf(rows, row, 0)) <= 0; row++) {
      previous = cellOf(rows, row, 0);
    }
    this.passed.push(sliceRows(rows, 0, row));
    if (row < rows.count) return { row, problem: OUT_OF_ORDER, isFatal: true };
    this.last.keep(previous);
  }

  take(): [] {
    return [];
  }
}

export async function mergeInputs(
  input: Input,
  sort: SortPlan,
  printer: Printer,
  write: Write,
  verbose = false,
): Promise<Counts> {
  const types = input.columns.map(({ type }) => type);
  const order = orderBy(sort.keys, input.columns, sort);
  const keys = sort.keys.map(({ column }) => column);
  const used = new Set([...keys, ...printer.used]);
  async function* rowsOf(sources: SideBySide, index: number): AsyncGenerator<Rows> {
    const check = new OrderCheck(used, order, new KeptRow(types, keys));
    for await (const _ of sources.read(index, check)) yield* check.passed.splice(0);
    check.last.dispose();
  }
  return await SideBySide.run(input, verbose, async (sources) => {
    const streams = input.sources.map((_, index) => rowsOf(sources, index));
    for await (const rows of mergeSorted(streams, types.length, order)) {
      printer.consume(rows);
      if (printer.hasFilled) await write(...printer.take());
    }
  });
}
