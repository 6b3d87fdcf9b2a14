/**
 * The `bin` and `aq` formats, which differ only in that `aq` names its columns.
 *
 * A stream is a header and then records; streams with the same types may be concatenated. All
 * numbers are little-endian. docs/stored-formats.md gives the layout.
 */
import type { Window } from "../io/mod.ts";
import {
  encode,
  kernel,
  type OutputBuffer,
  placeWords,
  type Region,
  release,
  startsWith,
  Storage,
  textOf,
  view,
} from "../memory/mod.ts";
import { Exit, ToolError, usageError } from "../messages/mod.ts";
import {
  canBeMissing,
  CELL_SIZE,
  cellOf,
  COLUMN_TYPES,
  type ColumnType,
  fromColumn,
  hasMissing,
  isSlice,
  type Rows,
  sameName,
  sliceRows,
} from "../values/mod.ts";
import type { Batch } from "./_batch.ts";
import type { Field } from "./fields.ts";
import type {
  InputOptions,
  Layout,
  OutputColumn,
  OutputFormat,
  Span,
  Splitter,
  TypedFormat,
  Writer,
} from "./_format.ts";

/** Read as the length of a record, the magic is negative, so the two cannot be confused. */
export const BINARY_MAGIC = [0x89, 0x41, 0x51, 0xff];
const MAGIC_WORD = 0xff514189 | 0;
const VERSION = 1;
/** A header of this version describes nothing. It goes before records that have missing values. */
const MISSING_VERSION = 2;
const MISSING_NOTICE = new Uint8Array(Int32Array.of(MAGIC_WORD, MISSING_VERSION, 0).buffer);
/** The magic, the version, and the length of the text that describes the columns. */
export const HEADER_START = 12;
const LONGEST_HEADER = 1024 * 1024;
/** The bytes of the length that starts a record or a string. */
export const LENGTH_SIZE = 4;

/** Rows that need more room than this are written in parts. */
const LONGEST_WRITE = 512 * 1024;

const { Address, Bits64, Signed32, Text, Unsigned32 } = Storage;
export const STORAGE = {
  I: Unsigned32,
  IS: Signed32,
  F: Bits64,
  L: Bits64,
  LS: Bits64,
  S: Text,
  IP: Address,
};

function unreadable(message: string): ToolError {
  return new ToolError(Exit.inputProcessing, message);
}

/** The size of the header at `start`, of which `HEADER_START` bytes are there. */
function headerSize(start: number): number {
  const version = view.getUint32(start + 4, true);
  if (version !== VERSION && version !== MISSING_VERSION) {
    throw unreadable(`it has format version ${version}; a newer aq wrote it`);
  }
  const length = view.getUint32(start + 8, true);
  if (length > LONGEST_HEADER) throw unreadable("its header is damaged");
  return HEADER_START + length;
}

/** The columns that a whole header describes: one line each, the type and in `aq` a colon and a name. */
function headerFields(start: number): Field[] {
  return textOf(start + HEADER_START, start + headerSize(start)).split("\n").map((line) => {
    const [, typeText, name] = line.match(/^([^:]*)(?::(.*))?$/s)!;
    const type = COLUMN_TYPES.find((type) => type === typeText);
    if (type === undefined) throw unreadable("its header is damaged");
    return { type, name, isNullable: canBeMissing(type) };
  });
}

function checkTypes(written: readonly Field[], expected: readonly Field[]): void {
  const fits = written.length === expected.length &&
    expected.every(({ type }, index) => type === undefined || type === written[index].type);
  const list = (fields: readonly Field[]) => fields.map(({ type }) => type ?? "X").join(" ");
  if (!fits) throw unreadable(`it holds the types ${list(written)}, not ${list(expected)}`);
}

/** A later header in one `aq` stream must name the same columns, as records go by position. */
function checkNames(written: readonly Field[], expected: readonly Field[]): void {
  const list = (fields: readonly Field[]) => fields.map(({ name }) => name ?? "X").join(" ");
  if (sameName(list(written), list(expected))) return;
  throw unreadable(
    `its columns change from ${list(expected)} to ${list(written)}; give each part as its own file`,
  );
}

async function readHeader(
  window: Window,
  given: readonly Field[],
  { ragged }: InputOptions,
): Promise<readonly Field[]> {
  await window.require(HEADER_START);
  if (window.length === 0 && given.length > 0) return given;
  if (window.length === 0) throw unreadable("it is empty, so it names no columns");
  if (!startsWith(window.content, BINARY_MAGIC)) {
    throw unreadable(
      "it is not in the bin or aq format of these tools; remove that attribute to read text",
    );
  }
  if (window.length < HEADER_START || !await window.require(headerSize(window.start))) {
    throw new ToolError(Exit.inputRead, "it is cut short in its header");
  }
  const written = headerFields(window.start);
  window.start += headerSize(window.start);
  if (given.length === 0) {
    if (written[0].name === undefined && ragged === undefined) {
      throw unreadable("it is bin, which has no column names; use -f,bin and -d");
    }
    return written;
  }
  checkTypes(written, given);
  return given.map((field, index) => ({ ...field, type: written[index].type }));
}

class BinarySplitter implements Splitter {
  private readonly fields: Region;

  constructor(private readonly layout: Layout) {
    const { fields, targets } = layout;
    const offsetOf = (index: number) => targets[index] < 0 ? -1 : targets[index] * CELL_SIZE;
    this.fields = placeWords(
      fields.flatMap(({ type = "S" }, index) => [STORAGE[type], offsetOf(index)]),
    );
  }

  split({ from, stop, end, final }: Span, batch: Batch): number {
    const { fields, options } = this.layout;
    for (;;) {
      from = batch.lend(
        from,
        (shared) => kernel.scanRecords(this.fields.start, fields.length, shared, from, stop, end),
        () => "the record is damaged",
      );
      // Return the rows so far first, since the header that follows may be refused.
      if (from >= stop || batch.count > 0) return from;
      const hasHeader = end - from >= HEADER_START && view.getInt32(from, true) === MAGIC_WORD &&
        from + headerSize(from) <= end;
      if (!hasHeader && !final) return from;
      if (!hasHeader) {
        throw new ToolError(Exit.inputRead, "it is cut short in the middle of a record");
      }
      if (view.getUint32(from + 4, true) === VERSION) {
        checkTypes(headerFields(from), fields);
        if (options.format === "aq") checkNames(headerFields(from), fields);
      }
      from += headerSize(from);
    }
  }

  dispose(): void {
    release(this.fields);
  }
}

class BinaryWriter implements Writer {
  private readonly types: ColumnType[];
  private readonly storages: Region;

  constructor(private readonly columns: readonly OutputColumn[], private readonly named: boolean) {
    const formatted = columns.find(({ printFormat }) => printFormat !== undefined);
    if (formatted) {
      throw usageError(`${formatted.label}: a print format has no meaning in binary output`);
    }
    this.types = columns.map(({ type }) => type);
    this.storages = placeWords(this.types.map((type) => STORAGE[type]));
  }

  begin(out: OutputBuffer): void {
    const lines = this.columns.map(({ type, label }) =>
      this.named ? `${type}:${label.replaceAll("\n", " ")}` : type
    );
    const text = encode(lines.join("\n"));
    out.add(new Uint8Array(Int32Array.of(MAGIC_WORD, VERSION, text.length).buffer));
    out.add(text);
  }

  write(rows: Rows, out: OutputBuffer): void {
    const { start, stride, count } = rows;
    const size = this.types.reduce(
      (sum, type, column) =>
        sum + (isSlice(type) ? kernel.totalLength(cellOf(rows, 0, column), stride, count) : 0),
      count * (this.types.length + 1) * CELL_SIZE,
    );
    if (size > LONGEST_WRITE && count > 1) {
      this.write(sliceRows(rows, 0, count >> 1), out);
      return this.write(sliceRows(rows, count >> 1, count), out);
    }
    const lacksValues = this.columns.some(({ isNullable }, column) =>
      isNullable && hasMissing(fromColumn(rows, column))
    );
    if (lacksValues) out.add(MISSING_NOTICE);
    out.top = kernel.writeRecords(
      this.storages.start,
      this.types.length,
      start,
      stride,
      count,
      out.reserve(size),
    );
  }
}

export const BIN_INPUT: TypedFormat = {
  syntax: "bin",
  help: "The binary output of another aq tool. The types in -d must match it.",
  text: false,
  label: "Aq Tool Binary",
  description: "the binary output of an aq tool",
  isDivisible: () => true,
  checkFields(fields) {
    const isForText = (field: Field) =>
      field.width !== undefined || field.escape || field.hex || field.separator;
    if (fields.some(isForText)) {
      throw usageError("n=, esc, clf, hex and sep: have no meaning in binary input");
    }
  },
  async open(window, given, options) {
    // It is stored by row, so the splitter is what passes over the unused fields.
    return { fields: await readHeader(window, given, options), select: () => window };
  },
  createSplitter: (layout) => new BinarySplitter(layout),
};

export const AQ_INPUT: TypedFormat = {
  ...BIN_INPUT,
  syntax: "aq",
  help: "Like bin, but it carries its column spec, so there is no -d.",
  withSpec: "bin",
  recognize: (head) => startsWith(head, BINARY_MAGIC),
  checkFields(fields) {
    if (fields.length > 0) throw usageError("the aq format carries its own column spec; remove -d");
  },
};

export const BIN_OUTPUT: OutputFormat = {
  syntax: "bin",
  help: "Binary, for another aq tool to read with -f,bin.",
  createWriter: (columns) => new BinaryWriter(columns, false),
};

export const AQ_OUTPUT: OutputFormat = {
  syntax: "aq",
  help: "Binary with the column spec, for another aq tool to read with -f,aq.",
  createWriter: (columns) => new BinaryWriter(columns, true),
};
