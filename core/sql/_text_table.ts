/** Files of delimited text as one table. */
import {
  DEFAULT_RECORD_LIMIT,
  foreignProblem,
  HIGHEST_RECORD_LIMIT,
  type InputOptions,
  type Leniency,
  LenientScanner,
  openStream,
  RecordReader,
  type SourcePlan,
  type Stream,
} from "../formats/mod.ts";
import { inputName } from "../io/mod.ts";
import { bytes, encode, kernel, LINE_FEED, textOf } from "../memory/mod.ts";
import { Exit, ToolError, warn } from "../messages/mod.ts";
import { SqlExit } from "./_failures.ts";
import { type Loader, MOST_COLUMNS, type RowTable, type SqlColumn } from "./_table.ts";
import { type TextFacts, textFacts } from "./_text_facts.ts";
import { detectColumns, SAMPLE_ROWS, seemsTitled, type ShapeOptions } from "./_text_shape.ts";

export interface TextOptions extends ShapeOptions, Omit<Leniency, "separator"> {
  /** One character. */
  readonly delimiter: string;
  readonly quoted: boolean;
  /** Without one, the text is UTF-8, or UTF-16 where that shows. */
  readonly encoding?: string;
  /** Whether bytes that are not UTF-8 are an error, and not replacement characters. */
  readonly checksUtf8: boolean;
  /** The sheet to read, where the files are workbooks. */
  readonly sheet?: string;
}

const LONGEST_CHARACTER = 4;

export function readerOptions(options: TextOptions): InputOptions {
  const { mode, quoted, encoding, checksUtf8, skipsSpaces, doublesQuotes, escapes, longestField } =
    options;
  const separator = [...encode(options.delimiter)];
  const recordLimit = Math.max(DEFAULT_RECORD_LIMIT, longestField * LONGEST_CHARACTER);
  return {
    format: "csv",
    separator: separator[0],
    quoted,
    newline: LINE_FEED,
    encoding,
    checksUtf8,
    sheet: options.sheet,
    lenient: { separator, skipsSpaces, doublesQuotes, escapes, longestField },
    padsShortRows: mode !== "strict",
    refusesExtra: mode !== "relaxed",
    recordLimit: Math.min(recordLimit, HIGHEST_RECORD_LIMIT),
    tolerance: { errors: 0, rows: Infinity },
    messageLimit: Infinity,
  };
}

/**
 * The first records of a stream, the bytes that they take, and the counts of fields of those that are
 * not in doubt. The stream stays where it is.
 */
async function peekRecords(
  stream: Stream,
  count: number,
): Promise<{ records: string[][]; length: number; text: string; plainCounts: number[] }> {
  const { name, window, options } = stream;
  const scanner = new LenientScanner(options);
  const records: string[][] = [];
  const plainCounts: number[] = [];
  let length = 0;
  const refuse = (at: number, problem: string) => {
    const line = stream.line + kernel.countByte(options.newline, window.start, at);
    return new ToolError(Exit.inputProcessing, `${name} line ${line}: ${problem}`);
  };
  while (records.length < count) {
    const from = window.start + length;
    const next = scanner.scan(from, { end: window.end, final: window.ended });
    if (next === from) {
      if (window.end - from > options.recordLimit) {
        throw refuse(from, `the record is longer than ${options.recordLimit} bytes`);
      }
      if (await window.fill()) continue;
      break;
    }
    const invalid = options.checksUtf8 ? kernel.findInvalidUtf8(from, next) : next;
    if (invalid < next) {
      throw refuse(invalid, `the byte 0x${bytes[invalid].toString(16)} is not UTF-8`);
    }
    if (scanner.problem !== undefined) throw refuse(from, scanner.problem);
    records.push(scanner.fields(MOST_COLUMNS + 1));
    if (scanner.doubt === undefined) plainCounts.push(scanner.count);
    length = next - window.start;
  }
  return { records, length, plainCounts, text: textOf(window.start, window.start + length) };
}

class TextFiles {
  private readonly sources: SourcePlan[];
  /** The files that the sample came from. A pipe could not be opened again. */
  private readonly opened = new Map<SourcePlan, Stream>();
  private titles?: { readonly name: string; readonly fields: readonly string[] };
  /** The lines of the sample, titles included, and the counts of fields of its undoubted records. */
  private sampleText = "";
  private readonly plainCounts = new Set<number>();

  constructor(paths: readonly string[], private readonly options: TextOptions) {
    const reading = readerOptions(options);
    this.sources = paths.map((path) => ({ path, options: reading, fields: [], isDetected: true }));
  }

  async analyse(): Promise<{ columns: SqlColumn[]; facts: TextFacts }> {
    const { options, sources } = this;
    const name = inputName(sources[0].path);
    const rows: string[][] = [];
    while (rows.length < SAMPLE_ROWS && this.opened.size < sources.length) {
      const source = sources[this.opened.size];
      const stream = await this.open(source);
      const { records, text, plainCounts } = await peekRecords(stream, SAMPLE_ROWS - rows.length);
      this.sampleText += `${text}\n`;
      for (const count of plainCounts) this.plainCounts.add(count);
      rows.push(...records);
      if (records.length > 0) {
        this.opened.set(source, stream);
      } else {
        stream.window.close();
        sources.splice(this.opened.size, 1);
      }
    }
    if (options.hasTitles && this.titles === undefined) {
      throw new ToolError(
        SqlExit.noTitles,
        `${name} is empty, but -H says that it has a header line`,
      );
    }
    const columns = detectColumns(name, this.titles?.fields, rows, options);
    const facts = textFacts(this.sampleText, options.delimiter);
    if (!options.hasTitles && !options.asText && !facts.isLog && seemsTitled(rows, columns)) {
      warn(
        `${name}: warning: its first line seems to be a header, which makes all columns text; use -H`,
      );
      // That is the one cause of any text among their numbers.
      return { columns: columns.map((column) => ({ ...column, facts: undefined })), facts };
    }
    return { columns, facts };
  }

  async load(columns: readonly SqlColumn[], loader: Loader): Promise<void> {
    const { sources } = this;
    const fields = columns.map(({ name }) => ({ name, type: "S" as const }));
    const usualFields = this.plainCounts.size === 1 ? [...this.plainCounts][0] : undefined;
    const read = async (index: number, used?: ReadonlySet<number>) => {
      const stream = this.opened.get(sources[index]) ?? await this.open(sources[index]);
      const targets = fields.map((_, field) => used?.has(field) ? field : -1);
      const { name } = stream;
      const options = { ...stream.options, lenient: { ...stream.options.lenient!, usualFields } };
      return RecordReader.start(stream, { name, options, fields, targets, width: fields.length });
    };
    const paths = sources.map(({ path }) => path);
    await loader.take({ sources, paths, columns: fields, read });
  }

  /** Opens a file, and moves past its titles. */
  private async open(source: SourcePlan): Promise<Stream> {
    const stream = await openStream(source);
    const { name, window } = stream;
    const problem = foreignProblem(window.content);
    if (problem !== undefined) throw new ToolError(Exit.inputProcessing, `${name}: ${problem}`);
    if (!this.options.hasTitles) return stream;
    const { records: [fields], length, text } = await peekRecords(stream, 1);
    if (fields === undefined) return stream;
    if (this.titles === undefined) {
      this.titles = { name, fields };
      this.sampleText = text;
      this.plainCounts.add(fields.length);
    }
    if (JSON.stringify(fields) !== JSON.stringify(this.titles.fields)) {
      throw new ToolError(
        SqlExit.badTitles,
        `${name}: bad header row: "${fields}" differs from "${this.titles.fields}" in ${this.titles.name}`,
      );
    }
    const lines = kernel.countByte(stream.options.newline, window.start, window.start + length);
    window.start += length;
    return { ...stream, line: stream.line + lines };
  }
}

/** Opens the files and samples them. `-` is standard input. */
export async function textRows(
  paths: readonly string[],
  options: TextOptions,
): Promise<Pick<RowTable, "columns" | "facts" | "load">> {
  const files = new TextFiles(paths, options);
  const { columns, facts } = await files.analyse();
  return { columns, facts, load: (loader) => files.load(columns, loader) };
}
