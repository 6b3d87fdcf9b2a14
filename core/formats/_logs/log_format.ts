/** What a log format has to provide. `log_formats.ts` lists them. */
import type { Field } from "../fields.ts";

/** How the lines of one file are read. Servers are configurable, so it varies within a format. */
export interface LogLayout {
  /** The name of the `InputFormat` that splits the lines. */
  readonly format: string;
  /** Every field as a string, with its separator and escapes. */
  readonly fields: readonly Field[];
  /** The columns whose type is detected from their values. The others stay strings. */
  readonly typedColumns: readonly string[];
}

export interface LogFormat {
  /** What loginf calls it. */
  readonly label: string;
  /** The layout of a file whose first lines, without the blank ones, are of this format. */
  readonly recognize: (lines: readonly string[]) => LogLayout | undefined;
}
