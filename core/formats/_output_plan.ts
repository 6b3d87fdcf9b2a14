/** The option `-o`, turned into a plan. */
import {
  amendLast,
  Attributes,
  type Clause,
  type Entry,
  type OlderSpelling,
  renamed,
  withAttribute,
} from "../cli/mod.ts";
import { isS3Name } from "../io/mod.ts";
import { type ToolError, usageError } from "../messages/mod.ts";
import { parseDialect } from "./_dialect.ts";
import type { OutputColumn, OutputOptions, Writer } from "./_format.ts";
import { OUTPUT_FORMATS } from "./_output_formats.ts";
import { impliedFormat } from "./_output_names.ts";

/** Where and how to write. */
export interface Destination {
  readonly path: string;
  readonly options: OutputOptions;
}

export interface OutputPlan extends Destination {
  readonly columns: readonly OutputColumn[];
}

export const OUTPUT_ATTRIBUTES: readonly Entry[] = [
  ...Object.values(OUTPUT_FORMATS),
  {
    syntax: "sep=Byte",
    help: "The separator: a character, \\t or \\xHH. Without csv, nothing is quoted.",
  },
  { syntax: "tsv", help: "The same as sep=\\t." },
  { syntax: "noq", help: "Do not quote strings." },
  { syntax: "esc", help: "Put a backslash before a separator, quote or backslash in a string." },
  { syntax: "excel", help: "CSV for a spreadsheet: a byte-order mark, and formulas made inert." },
  { syntax: "notitle", help: "Leave out the row of column names." },
  { syntax: "fmt_g", help: "Print floats to 6 digits, as %g does. Default: 17 digits." },
  { syntax: "fmt_short", help: "Print floats as the shortest text that reads back the same." },
  { syntax: "app", help: "Append to the file." },
  {
    syntax: "nodelay",
    help: "Write an existing file in place, and do not hold rows to measure a table.",
  },
];

/** The attributes that ask for CSV without naming it. */
const CSV_ATTRIBUTES = ["sep", "tsv", "excel"];

export function planDestination(path: string, list: readonly string[] = []): Destination {
  const attributes = new Attributes(list, OUTPUT_ATTRIBUTES);
  const given = attributes.oneOf(Object.keys(OUTPUT_FORMATS)) ??
    (CSV_ATTRIBUTES.some((name) => attributes.has(name)) ? "csv" : undefined);
  const format = given ?? impliedFormat(path) ?? "csv";
  if (attributes.has("app") && OUTPUT_FORMATS[format].createAssembler !== undefined) {
    throw usageError(`${format} output cannot be appended to a file; write a new file beside it`);
  }
  if (attributes.has("app") && isS3Name(path)) {
    throw usageError("an object in S3 cannot be appended to; write a new one");
  }
  const excel = attributes.has("excel");
  // Without plain quotes, a string could end its cell and begin a formula.
  for (const other of [format === "csv" ? "noq" : format, "esc"]) {
    attributes.oneOf(["excel", other]);
  }
  const dialect = excel ? new Attributes([...list, "csv"], OUTPUT_ATTRIBUTES) : attributes;
  const options: OutputOptions = {
    format,
    isFormatGiven: given !== undefined,
    ...parseDialect(dialect, format),
    excel,
    isPrompt: attributes.has("nodelay"),
    escapes: attributes.has("esc"),
    title: !attributes.has("notitle"),
    append: attributes.has("app"),
    floats: attributes.oneOf(["fmt_g", "fmt_short"]) ?? "exact",
  };
  return { path, options };
}

export function createWriter({ columns, options }: OutputPlan): Writer {
  if (columns.length === 0) throw usageError("no column is left to output");
  return OUTPUT_FORMATS[options.format].createWriter(columns, options);
}

/** Whether an output has an `Assembler`, and so fills its destination alone. */
export function isAssembled({ options }: Destination): boolean {
  return OUTPUT_FORMATS[options.format].createAssembler !== undefined;
}

/** Whether an output has a last step, whose bytes cannot be mixed with another output's. */
export function isFinished(destination: Destination): boolean {
  return OUTPUT_FORMATS[destination.options.format].createFinisher !== undefined ||
    isAssembled(destination);
}

/** The refusal of outputs that would take turns at a destination, one of which `isFinished`. */
export function sharingError(finished: Destination): ToolError {
  const problem = isAssembled(finished)
    ? `${finished.options.format} output cannot share its destination with another`
    : "a table cannot take turns with another -o";
  return usageError(`${problem}; give each its own file`);
}

export const NOTITLE_OPTION: OlderSpelling = renamed("-notitle", "-notitle");

/**
 * Turns each older `-notitle` into an attribute of the output before it, or else of the one after
 * it. With no output named, it applies to the default one, which it adds.
 */
export function spreadNotitle(
  clauses: readonly Clause[],
  outputs: readonly string[] = ["-o", "-ovar"],
): Clause[] {
  const result: Clause[] = [];
  let isWaiting = false;
  for (const clause of clauses) {
    if (clause.name === "-notitle") {
      isWaiting = !amendLast(result, outputs, "notitle");
    } else if (isWaiting && outputs.includes(clause.name)) {
      result.push(withAttribute(clause, "notitle"));
      isWaiting = false;
    } else {
      result.push(clause);
    }
  }
  if (!isWaiting) return result;
  const selection = result.findIndex(({ name }) => name === "-c");
  return result.toSpliced(selection < 0 ? result.length : selection, 0, {
    name: "-o",
    attributes: ["notitle"],
    args: ["-"],
  });
}
