/** What a format has to provide. `_input_formats.ts` and `_output_formats.ts` list them. */
import type { Entry } from "../cli/mod.ts";
import type { PlacedDerivation } from "../derived/mod.ts";
import type { Sink, Window } from "../io/mod.ts";
import type { OutputBuffer } from "../memory/mod.ts";
import type { ColumnType, Rows } from "../values/mod.ts";
import type { Batch } from "./_batch.ts";
import type { Field } from "./fields.ts";
import type { LogGrammar } from "./_logs/log_format.ts";
import type { ParquetPlan } from "./_parquet/plan.ts";

/** The settings of the dialect that `_delimited/lenient.ts` reads. */
export interface Leniency {
  /** One character, in UTF-8. */
  readonly separator: readonly number[];
  readonly skipsSpaces: boolean;
  readonly doublesQuotes: boolean;
  readonly escapes: boolean;
  /** In characters. */
  readonly longestField: number;
  /** How many fields the undoubted records of the sample have, if they agree. */
  readonly usualFields?: number;
}

/** How one input is read: the attributes of `-f`. */
export interface InputOptions {
  /** The name of an `InputFormat`. */
  readonly format: string;
  readonly separator: number;
  readonly quoted: boolean;
  /** The byte that ends a line. It is settled when the input is opened. */
  readonly newline: number;
  readonly encoding?: string;
  /** The name or number of the sheet to read, where the input is a workbook. */
  readonly sheet?: string;
  /** What precedes the key path of every field. */
  readonly base?: string;
  /** Whether JSON starts with an array of objects. It is settled when the input is opened. */
  readonly startsWithArray?: boolean;
  readonly skip?: { readonly count: number; readonly unit: "bytes" | "lines" | "records" };
  readonly refusesExtra: boolean;
  /** In JSON, what `refusesExtra` finds costs a warning, and not the record. */
  readonly warnsOfExtra?: boolean;
  /** Takes the text of such a record instead. It cannot be sent to another thread. */
  readonly onExtra?: (record: string) => void;
  /** Such a record ends the run with `LATE_KEY`, for a caller that then starts it again. */
  readonly stopsAtExtra?: boolean;
  /** The attributes `pad`, `noblank`, `exact` and `utf8`. */
  readonly padsShortRows?: boolean;
  readonly skipsEmptyRows?: boolean;
  readonly isExact?: boolean;
  readonly checksUtf8?: boolean;
  /** Whether bytes that are not UTF-8 cost a warning. */
  readonly warnsOfStrayBytes?: boolean;
  /** What starts a line that is skipped. */
  readonly comment?: string;
  /** The attribute `null`, and its text. */
  readonly marksMissing?: boolean;
  readonly missingText?: string;
  readonly hasDetectedDialect?: boolean;
  /** Set where the fields were detected, to how a `-d` in their place would have to match. */
  readonly detected?: "by position" | "by title";
  /** The detected columns that only the run's other inputs have. */
  readonly otherColumns?: readonly Field[];
  readonly lenient?: Leniency;
  /** How the `log` format splits a line. It is settled when the input is opened. */
  readonly log?: LogGrammar;
  /** Where the `parquet` format finds its values. It is settled when the input is opened. */
  readonly parquet?: ParquetPlan;
  readonly recordLimit: number;
  /** How many bad records may be skipped: in the file, or in each run of `rows` records. */
  readonly tolerance: { readonly errors: number; readonly rows: number };
  /** How many errors are reported. */
  readonly messageLimit: number;
  /** Whether records are to be passed on as they stand, as `_delimited/verbatim.ts` describes. */
  readonly verbatim?: boolean;
  /** Set where records may have any number of fields up to this, as `_ragged.ts` describes. */
  readonly ragged?: number;
  /** The option that these are the attributes of, for advice. Default: `-f`. */
  readonly option?: string;
}

/** All that a thread must know to turn the bytes of one input into rows. */
export interface Layout {
  /** The input's name, for messages. */
  readonly name: string;
  readonly options: InputOptions;
  readonly fields: readonly Field[];
  /** For each field, the column that it fills, or -1 if it need not be looked at. */
  readonly targets: readonly number[];
  /** The number of columns in a row. Those that no field fills are zero. */
  readonly width: number;
  /** The columns that are only checked, and whose cells may be left as they are. */
  readonly unread?: readonly number[];
  /** The columns to compute from the others. */
  readonly derived?: readonly PlacedDerivation[];
  /** The columns that no field fills, and that are missing and not zero. */
  readonly absent?: readonly number[];
}

/** A range of the heap to split into records. */
export interface Span {
  readonly from: number;
  /** A record that starts here or later is left alone. */
  readonly stop: number;
  readonly end: number;
  /** Whether the input ends at `end`. Text then ends with a newline. */
  readonly final: boolean;
}

export interface Splitter {
  /**
   * Adds a row to `batch` for each whole record, good or bad, until the batch is full or the span is
   * used up. Returns the address of the first byte not used.
   */
  split(span: Span, batch: Batch): number;
  dispose(): void;
}

interface Splittable extends Entry {
  /** Whether a new splitter can start at any record, which lets threads share one input. */
  isDivisible(layout: Layout): boolean;
  /** Refuses a column spec that does not suit the format. */
  checkFields?(fields: readonly Field[], options: InputOptions): void;
  createSplitter(layout: Layout): Splitter;
}

/** A format that has lines and an encoding. Its splitter gives every field as a string. */
export interface TextFormat extends Splittable {
  readonly text: true;
  /** Whether its fields are found by key paths, not by their order. */
  readonly keyed?: boolean;
  /** Whether it marks the ends of fields and escapes bytes in a way of its own. */
  readonly markup?: boolean;
  /** `pattern` finds the encoding that the text declares. The search ends where `before` matches. */
  readonly declaration?: { readonly pattern: RegExp; readonly before: RegExp };
  /** Runs when text is opened, and gives the options that depend on how it starts. */
  prepare?(window: Window): Promise<Partial<InputOptions>>;
}

/** A format that tells its own columns. Its splitter fills cells with typed values. */
export interface TypedFormat extends Splittable {
  readonly text: false;
  /** What loginf calls it. */
  readonly label: string;
  /** What ends the message "it is ...", where it is read as text by mistake. */
  readonly description: string;
  /** The format that takes its place under `-d`, if it refuses one. */
  readonly withSpec?: string;
  /**
   * Whether it can give a field as text (`viaText`), and so in any type. It then suits any `-d`, and
   * its inputs need not have the same columns.
   */
  readonly converts?: boolean;
  /** Loads what `createSplitter` needs, on a thread that has not opened the input. */
  load?(): Promise<void>;
  /** Present where its windows hold only whole records, and tell their number without a splitter. */
  countRecords?(start: number, end: number): number;
  /** Whether an input that starts with these bytes is of this format. */
  recognize?(head: Uint8Array): boolean;
  /**
   * Reads the header or footer, on the main thread. `given` is the spec of `-d`, and may be empty.
   * Where `window.source.file` is present, `window.seek` goes to any offset.
   */
  open(window: Window, given: readonly Field[], options: InputOptions): Promise<TypedInput>;
}

export interface TypedInput {
  readonly fields: readonly Field[];
  /** The options that depend on what the input holds. */
  readonly options?: Partial<InputOptions>;
  /**
   * The bytes for the splitters, which need hold only the fields that are `used`. A format stored by
   * column gives a new window, whose source reads those by offset and closes the first window.
   */
  readonly select: (used: readonly boolean[]) => Window;
}

export type InputFormat = TextFormat | TypedFormat;

/** How one output is written: the attributes of `-o`. */
export interface OutputOptions {
  /** The name of an `OutputFormat`. */
  readonly format: string;
  /** Whether an attribute chose the format, and not the output's name or the default. */
  readonly isFormatGiven: boolean;
  readonly separator: number;
  readonly quoted: boolean;
  readonly escapes: boolean;
  readonly title: boolean;
  readonly append: boolean;
  readonly excel: boolean;
  /** Whether rows are wanted at once, even where holding them would give a better result. */
  readonly isPrompt: boolean;
  readonly floats: "exact" | "fmt_g" | "fmt_short";
  /** Whether the strings are fields or records as they were read, with their own quotes. */
  readonly verbatim?: boolean;
}

export interface OutputColumn {
  readonly label: string;
  readonly type: ColumnType;
  readonly isNullable?: boolean;
  /** Whether its text may be `NULL_TEXT_BYTE`. Only JSON and Parquet take such a column. */
  readonly hasNullText?: boolean;
  /** A format as for C's printf. */
  readonly printFormat?: string;
  /** What its values 1, 2 and so on stand for, where a picture can say so. */
  readonly captions?: readonly string[];
}

export interface Writer {
  /** Writes what comes before the first row. */
  begin(out: OutputBuffer): void;
  /** Writes rows whose first cells are the output's columns. */
  write(rows: Rows, out: OutputBuffer, sizes?: Int32Array): void;
  /** Whether `write` notes the size of each row in `sizes`, which is on the heap. */
  readonly measures?: boolean;
}

/** The last step of a format that needs all its rows in one place. It runs on the main thread. */
export interface Finisher {
  /** Takes what a writer has printed, in order, and returns the bytes that are ready. */
  add(chunk: Uint8Array): Uint8Array;
  readonly holdsRows: boolean;
  /** Returns the bytes that it has held back. */
  release(): Uint8Array;
}

/** The last step of a format whose files are whole only with their end. It runs on the main thread. */
export interface Assembler extends Disposable {
  /** Takes whole rows as a writer has printed them, in order. The caller may then reuse `chunk`. */
  add(chunk: Uint8Array): Promise<void>;
  /** Writes the rest of the file. A run that fails does not call it. */
  finish(): Promise<void>;
}

export interface OutputFormat extends Entry {
  /** An output of such a format has its destination to itself, and cannot be appended to. */
  createAssembler?(
    columns: readonly OutputColumn[],
    sink: Sink,
    threads: number,
    options: OutputOptions,
  ): Promise<Assembler>;
  createFinisher?(
    columns: readonly OutputColumn[],
    options: OutputOptions,
    isOnTerminal: boolean,
  ): Promise<Finisher>;
  createWriter(columns: readonly OutputColumn[], options: OutputOptions): Writer;
}
