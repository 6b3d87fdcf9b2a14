/** Reads the inputs of a table on all threads, and gives SQLite what a `ScanPlan` leaves of them. */
import type { Readable } from "../formats/mod.ts";
import { ToolError } from "../messages/mod.ts";
import { runJob } from "../run/mod.ts";
import type { Column } from "../values/mod.ts";
import { noteRows } from "./_column_facts.ts";
import { queryError } from "./_failures.ts";
import type { Groups } from "./_scan/groups.ts";
import { type PackedColumn, RowPacker, unpackRows } from "./_scan/packed_rows.ts";
import { numbersRows, type ScanPlan, WHOLE_SCAN } from "./_scan/plan.ts";
import type { Insert, Loader, SqlColumn, SqlValue } from "./_table.ts";
import { Scanner, type ScanSummary } from "./scanner.ts";

export interface Inserts {
  /** With a plan that numbers rows, each has its record number last. */
  readonly rows: Insert;
  /** Each group has its keys, its count, its figures, and the record number of its first row. */
  readonly groups?: Insert;
}

function packedAll(columns: readonly Column[], mayBeMissing: boolean): PackedColumn[] {
  return columns.map(({ type }, index) => ({
    index,
    isNumeric: type !== "S" && type !== "IP",
    mayBeMissing,
  }));
}

/** Puts a number after each row of `width` values. */
function numbered(
  values: readonly SqlValue[],
  width: number,
  numberOf: (row: number) => number,
): SqlValue[] {
  const all: SqlValue[] = [];
  for (let at = 0; at < values.length; at++) {
    all.push(values[at]);
    if (at % width === width - 1) all.push(numberOf(Math.floor(at / width)));
  }
  return all;
}

export class TableLoader implements Loader {
  private readonly packed: readonly PackedColumn[];
  private readonly summaries: ScanSummary[] = [];
  private scanner?: Scanner;
  private records = 0;

  constructor(
    private readonly columns: readonly SqlColumn[],
    readonly wanted: readonly number[],
    private readonly inserts: Inserts,
    private readonly threads: number,
    readonly plan: ScanPlan = WHOLE_SCAN,
  ) {
    this.packed = wanted.map((index) => ({
      index,
      isNumeric: columns[index].type !== "text",
      mayBeMissing: columns[index].cell === undefined,
    }));
  }

  get isSatisfied(): boolean {
    return this.scanner?.isSatisfied ?? false;
  }

  async take(input: Readable): Promise<number> {
    const plan = { plan: this.plan, wanted: this.packed, recordsBefore: this.records };
    const consumer = this.scanner ??= new Scanner(plan, input.columns.map(({ type }) => type));
    consumer.recordsBefore = this.records;
    const { records, errors, summaries } = await runJob(
      input,
      { consumer, task: "sql", plan, write: ({ bytes }) => this.insertRows(unpackRows(bytes)) },
      { threads: this.threads, verbose: false },
    );
    this.records += records;
    this.summaries.push(...summaries);
    return errors;
  }

  async takeGroups(input: Readable): Promise<void> {
    const { columns } = input;
    let count = 0;
    const rows: Insert = (values) =>
      this.inserts.groups!(numbered(values, columns.length, () => ++count));
    const typed = sqlColumns(columns);
    await new TableLoader(typed, [...typed.keys()], { rows }, this.threads).take(input);
  }

  /** Inserts what the threads have held back. */
  finish(): void {
    const { scanner, summaries } = this;
    if (scanner?.groups !== undefined) {
      for (const { groups } of summaries) scanner.groups.counter.merge(groups!);
      this.insertGroups(scanner.groups);
    } else if (scanner !== undefined) {
      for (const { leaders = [] } of [scanner.summarize(), ...summaries]) {
        this.insertRows(leaders.flat());
      }
    }
  }

  private insertRows(values: readonly SqlValue[]): void {
    const facts = this.wanted.map((index) => this.columns[index].facts);
    noteRows(numbersRows(this.plan) ? [...facts, undefined] : facts, values);
    this.inserts.rows(values);
  }

  private insertGroups(groups: Groups): void {
    const { columns } = groups;
    const packer = new RowPacker(packedAll(columns, true), columns.map(({ type }) => type));
    try {
      for (const [rows, records] of groups.report()) {
        this.inserts.groups!(
          numbered(unpackRows(packer.pack(rows)), columns.length, (row) => records[row]),
        );
      }
    } catch (error) {
      const isOverflow = error instanceof ToolError && error.message.includes("64 bits");
      throw isOverflow ? queryError("integer overflow") : error;
    }
  }
}

/** The columns of an input whose cells have types. */
export function sqlColumns(columns: readonly Column[]): SqlColumn[] {
  return columns.map(({ name, type: cell }) => {
    const type = cell === "F" ? "real" : cell === "S" || cell === "IP" ? "text" : "int";
    return { name, type, cell };
  });
}
