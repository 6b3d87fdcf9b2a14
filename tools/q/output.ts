/** Prints the results of queries. */
import type { Sink } from "../../core/io/mod.ts";
import { ToolError } from "../../core/messages/mod.ts";
import {
  type CsvOptions,
  delimitedPrinter,
  type Encoder,
  plainText,
  quoterOf,
  type Result,
  type RowPrinter,
  type SqlValue,
  valueText,
} from "../../core/sql/mod.ts";
import { FlagExit } from "./exit.ts";
import { characterCount, type Format } from "./value_format.ts";

export interface OutputPlan extends CsvOptions {
  readonly hasTitles: boolean;
  readonly isAligned: boolean;
  readonly isJson: boolean;
  readonly formats: ReadonlyMap<number, Format>;
  readonly encoding: string;
  readonly encoder: Encoder;
}

/** NULL counts as the four letters of None, as it does in q 3.1.6. */
function widthsOf(result: Result, plan: OutputPlan): number[] {
  const quote = quoterOf(plan);
  const widthOf = (value: SqlValue) =>
    characterCount(valueText(quote(value ?? (plan.quoting === "all" ? "None" : null))));
  const widths = result.columns.map((name) => plan.hasTitles ? widthOf(name) : 0);
  for (const rows of result.batches()) {
    for (const row of rows) {
      row.forEach((value, column) => widths[column] = Math.max(widths[column], widthOf(value)));
    }
  }
  return widths;
}

function paddedTo(width: number): Format {
  return (value) => {
    const text = plainText(value);
    return text + " ".repeat(width - characterCount(text));
  };
}

function jsonText(value: SqlValue): string {
  if (value === null || value === Infinity || value === -Infinity) return "null";
  if (value instanceof Uint8Array) return `"${value.toHex()}"`;
  return typeof value === "string" ? JSON.stringify(value) : valueText(value);
}

function jsonPrinter(columns: readonly string[]): RowPrinter {
  const keys = columns.map((name) => `${JSON.stringify(name)}:`);
  return (row) => `{${row.map((value, column) => keys[column] + jsonText(value)).join()}}\n`;
}

function layoutOf(result: Result, plan: OutputPlan): { heading: string; print: RowPrinter } {
  const { columns } = result;
  if (plan.isJson) return { heading: "", print: jsonPrinter(columns) };
  const plain = plan.isAligned
    ? widthsOf(result, plan).map(paddedTo)
    : columns.map(() => plainText);
  return {
    heading: plan.hasTitles && columns.length > 0 ? delimitedPrinter(plain, plan)(columns) : "",
    print: delimitedPrinter(
      plain.map((format, column) => plan.formats.get(column) ?? format),
      plan,
    ),
  };
}

export class Output {
  private hasBegun = false;

  constructor(private readonly sink: Sink, private readonly plan: OutputPlan) {}

  /** Tells whether there were any rows. */
  async print(result: Result): Promise<boolean> {
    const { heading, print } = layoutOf(result, this.plan);
    let hasRows = false;
    await this.write(heading);
    for (const rows of result.batches()) {
      hasRows = true;
      await this.write(rows.map(print).join(""));
    }
    return hasRows;
  }

  async write(text: string): Promise<void> {
    const { encoder, encoding } = this.plan;
    if (text === "") return;
    const content = encoder.encode(text);
    if (content === undefined) {
      const lacking = [...text].find((character) => encoder.encode(character) === undefined);
      throw new ToolError(FlagExit.encodingFailed, `${encoding} has no "${lacking}"; use -E utf-8`);
    }
    if (!this.hasBegun) await this.sink.write(encoder.mark);
    this.hasBegun = true;
    await this.sink.write(content);
  }
}
