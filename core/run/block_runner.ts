/** Feeds batches to a consumer and notes the bad records, on whichever thread it is. */
import type { Batch, Place, RowParser } from "../formats/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { sameName, sliceRows } from "../values/mod.ts";
import type { Chunk, Consumer } from "./_task.ts";

/** What came of one block of input. */
export interface BlockResult {
  readonly chunks: Chunk[];
  /** The messages about bad records, as many as can still be shown. */
  readonly messages: string[];
  /** The warnings about records that were taken all the same. */
  readonly doubts: { readonly place: string; readonly doubt: string }[];
  readonly records: number;
  readonly errors: number;
  readonly bytes: number;
  /** Set if the run ends in this block: at a bad record, which the last message names, or by a rule. */
  readonly ending?: "error" | "quit";
  /** Set if the input could not be read any further. */
  readonly failure?: { readonly exitCode: number; readonly message: string };
}

export class BlockRunner {
  private messages: string[] = [];
  private readonly doubts: BlockResult["doubts"] = [];
  private records = 0;
  private errors = 0;
  private bytes = 0;
  ending?: BlockResult["ending"];
  /** The errors so far in the run of records that `eok=` counts them in. */
  private tally = { run: 0, errors: 0 };
  private reported = 0;

  /** `recordsBefore` is the number of records in the inputs before this one. */
  constructor(
    readonly parser: RowParser,
    private readonly consumer: Pick<Consumer, "consume" | "take">,
    private readonly recordsBefore: number,
  ) {}

  /** Runs a converted batch whose first record is at `place`. */
  run(batch: Batch, place: Place): void {
    const badRows = [...batch.problems.keys()].sort((first, second) => first - second);
    const cursor = { address: batch.textStart, line: place.line };
    const report = (row: number, problem: string, isFatal = false) => {
      cursor.line += this.parser.countLines(cursor.address, batch.recordOf(row));
      cursor.address = batch.recordOf(row);
      const at = { line: cursor.line, record: place.record + row };
      if (isFatal) throw new ToolError(Exit.inputProcessing, `${this.describe(at)}: ${problem}`);
      this.report(at, problem);
    };
    if (batch.doubts.size > 0) this.noteDoubts(batch, place);
    let row = 0;
    for (let bad = 0; row < batch.count && this.ending === undefined;) {
      const nextBad = badRows[bad] ?? batch.count;
      if (row === nextBad) {
        report(row, batch.problems.get(row)!);
        bad++;
        row++;
        continue;
      }
      const halt = this.consumer.consume(
        sliceRows(batch, row, nextBad),
        this.recordsBefore + place.record + row,
      );
      if (halt?.problem !== undefined) report(row + halt.row, halt.problem, halt.isFatal);
      if (halt?.quits) this.ending ??= "quit";
      row = halt === undefined ? nextBad : row + halt.row + 1;
    }
    this.records += row;
    this.bytes += batch.textEnd - batch.textStart;
  }

  /** What has come of the batches since the last call. */
  finishBlock(): BlockResult {
    const { messages, records, errors, bytes, ending } = this;
    this.messages = [];
    this.records = this.errors = this.bytes = 0;
    const doubts = this.doubts.splice(0);
    return { chunks: this.consumer.take(), messages, doubts, records, errors, bytes, ending };
  }

  private noteDoubts(batch: Batch, { line, record }: Place): void {
    for (const [doubt, row] of batch.doubts) {
      const lines = this.parser.countLines(batch.textStart, batch.recordOf(row));
      const place = this.describe({ line: line + lines, record: record + row });
      this.doubts.push({ place, doubt });
    }
  }

  private describe({ line, record }: Place): string {
    const { layout, format } = this.parser;
    return `${layout.name} ${format.text ? `line ${line}` : `record ${record}`}`;
  }

  private report({ line, record }: Place, problem: string): void {
    const { tolerance, messageLimit, skip, detected, option = "-f" } = this.parser.layout.options;
    const run = Math.floor((record - 1) / tolerance.rows);
    if (run !== this.tally.run) this.tally = { run, errors: 0 };
    this.errors++;
    if (++this.tally.errors > tolerance.errors) this.ending = "error";
    if (this.reported++ >= messageLimit && this.ending === undefined) return;

    const isText = this.parser.format.text;
    const [, column, value] = problem.match(/^column (\S+) \(\w+\): "(.*)" is not a/) ?? [];
    // Once lines have been skipped, only a column's own name is taken for a title.
    const mayBeTitle = isText && detected === undefined && !this.parser.format.keyed &&
      record === 1 &&
      column !== undefined &&
      (skip === undefined || sameName(column, value));
    let advice = mayBeTitle ? `; if this line is a title, use ${option},+${line}` : "";
    if (this.ending === "error" && tolerance.errors > 0) {
      advice += "; that is more errors than eok= allows";
    } else if (this.ending === "error" && !`${problem}${advice}`.includes("; ")) {
      advice = `; to skip bad records, use ${option},eok`;
    }
    this.messages.push(`${this.describe({ line, record })}: ${problem}${advice}`);
  }
}
