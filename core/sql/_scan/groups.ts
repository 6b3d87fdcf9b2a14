/** Groups the rows of a scan with the shared aggregates. */
import { KeyCounter, type KeyCounts, planGrouping } from "../../aggregates/mod.ts";
import { words } from "../../memory/mod.ts";
import {
  cellOf,
  type Column,
  fromColumn,
  isNullText,
  MOST_ROWS,
  RowBuffer,
  type Rows,
  setSlice,
} from "../../values/mod.ts";
import type { Evaluator, Gather } from "./evaluator.ts";
import type { GroupingPlan, Term } from "./plan.ts";

const CELL_TYPES = { int: "LS", real: "F", text: "S" } as const;

const listedRecords = new Float64Array(MOST_ROWS);

/** Makes the key that stands for NULL a cell of zeros, and gives empty text an address. */
function restoreNulls({ start, stride, count }: Rows): void {
  for (let cell = start; cell < start + count * stride; cell += stride) {
    const from = words[cell >> 2];
    if (from === words[(cell >> 2) + 1]) setSlice(cell, 1, 1);
    else if (isNullText(cell)) setSlice(cell, 0, 0);
  }
}

export class Groups {
  /** The keys, the count, and a figure for each aggregate. */
  readonly columns: readonly Column[];
  readonly counter: KeyCounter;
  private readonly gathers: readonly Gather[];
  private readonly rows: RowBuffer;

  constructor({ keys, aggregates }: GroupingPlan, evaluator: Evaluator) {
    const terms = [...new Set([...keys, ...aggregates.map(({ term }) => term)])];
    const nameOf = (term: Term) => `c${terms.indexOf(term)}`;
    const held = terms.map((term): Column => ({
      name: nameOf(term),
      type: CELL_TYPES[term.type],
      isNullable: term.type !== "text",
    }));
    const words = [
      ...keys.map(nameOf),
      ...aggregates.map(({ name, term }) => `${name}:${nameOf(term)}`),
    ];
    const { plan, output } = planGrouping(words, held);
    this.columns = output;
    this.counter = new KeyCounter({ ...plan, hasTotal: false }, held);
    this.gathers = terms.map((term) => evaluator.gatherer(term));
    this.rows = new RowBuffer(terms.length);
  }

  /** Adds the `listed` rows of a batch, whose rows have these `records`. It uses the scratch area. */
  add(rows: Rows, listed: Int32Array, records: Float64Array): void {
    const { rows: own } = this;
    for (let done = 0; done < listed.length; done += own.count) {
      const some = listed.subarray(done, done + own.capacity);
      own.count = some.length;
      for (let at = 0; at < some.length; at++) listedRecords[at] = records[some[at]];
      this.gathers.forEach((gather, column) => gather(rows, some, fromColumn(own, column)));
      this.counter.add(own, listedRecords);
    }
  }

  summarize(): KeyCounts {
    return this.counter.summarize();
  }

  /** The groups as first seen, in batches, with the record of each one's first row. */
  *report(): Generator<[Rows, Float64Array]> {
    const { records } = this.counter.sightings;
    let done = 0;
    for (const rows of this.counter.report()) {
      this.columns.forEach(({ type }, column) => {
        if (type === "S") restoreNulls({ ...rows, start: cellOf(rows, 0, column) });
      });
      yield [rows, records.subarray(done, done += rows.count)];
    }
  }
}
