import { type RowOrder, rowOrder } from "../keys/merge.ts";
import { doubles, scratch, shown, textOf, words } from "../memory/mod.ts";
import { KeptRow } from "../store/mod.ts";
import {
  CELL_SIZE,
  type ColumnType,
  LONGEST_ADDRESS,
  printAddress,
  readCell,
} from "../values/mod.ts";
import type { JoinPlan } from "./_plan.ts";

function cellText(type: ColumnType, cell: number): string {
  const [start, end] = [words[cell >> 2], words[(cell >> 2) + 1]];
  if (type === "S") return shown(start, end);
  if (type === "F") return `${doubles[cell >> 3]}`;
  if (type !== "IP") return `${readCell(type, cell)}`;
  const out = scratch.reserve(LONGEST_ADDRESS);
  return textOf(out, printAddress(start, end, out));
}

/** Follows the keys on one side of a merge, which must come in order. */
export class KeyOrder {
  readonly compare: RowOrder;
  readonly last: KeptRow;

  /** The keys are the `columns` of rows with these `types`. */
  constructor(
    private readonly plan: JoinPlan,
    private readonly types: readonly ColumnType[],
    private readonly columns: readonly number[],
  ) {
    this.compare = rowOrder(types, columns, plan);
    this.last = new KeptRow(types, columns);
  }

  /** Compares a row with the last. If it comes after that, the result is positive and it is kept. */
  advance(row: number): number {
    const order = this.last.isEmpty ? 1 : this.compare(row, this.last.cells);
    if (order > 0) this.last.keep(row);
    return order;
  }

  /** The message for a row that comes too late. */
  complaint(row: number): string {
    const keyText = (cells: number) =>
      this.columns.map((column) => cellText(this.types[column], cells + column * CELL_SIZE)).join();
    const direction = this.plan.descending ? "descending" : "ascending";
    return `the key ${keyText(row)} follows ${keyText(this.last.cells)}; ` +
      `sort both sides of -cmb in ${direction} order, or join them without mrg and dec`;
  }
}
