/** The main thread's account of a run: it counts, reports bad records and shows progress. */
import { Exit, ToolError } from "../cli/errors.ts";
import { warn } from "../cli/messages.ts";
import type { Layout } from "../formats/format.ts";
import type { BlockResult } from "./block_runner.ts";

const RECORDS_PER_MARKER = 10_000_000;

export class Ledger {
  /** The records read, good and bad. */
  records = 0;
  errors = 0;
  private messagesLeft = Infinity;

  constructor(private readonly verbose: boolean) {}

  beginInput({ name, options }: Layout): void {
    this.messagesLeft = options.messageLimit;
    if (this.verbose) warn(`reading ${name}`);
  }

  /** Enters the next block, in input order. Throws if it ends at a bad record. */
  enter({ records, errors, messages, ending }: BlockResult): void {
    const markers = Math.floor(this.records / RECORDS_PER_MARKER);
    this.records += records;
    this.errors += errors;
    const fatal = ending === "error" ? messages.pop() : undefined;
    for (const message of messages) if (this.messagesLeft-- > 0) warn(message);
    if (fatal !== undefined) {
      throw new ToolError(Exit.inputProcessing, this.messagesLeft > 0 ? fatal : "");
    }
    if (this.verbose && Math.floor(this.records / RECORDS_PER_MARKER) > markers) {
      warn(`${Math.floor(this.records / RECORDS_PER_MARKER) * RECORDS_PER_MARKER} records read`);
    }
  }
}
