/**
 * The `bin` and `aq` formats, which differ only in that `aq` names its columns.
 *
 * A stream is a header and then records; streams with the same types may be concatenated. All
 * numbers are little-endian. docs/stored-formats.md gives the layout.
 */
import { Exit, ToolError, usageError } from "../cli/errors.ts";
import type { Window } from "../io/window.ts";
import { view, words } from "../memory/heap.ts";
import type { OutputBuffer } from "../memory/output_buffer.ts";
import { copyText, encode, startsWith, textOf } from "../memory/text.ts";
import { type Rows, setSlice } from "../values/rows.ts";
import { sameName } from "../values/spec.ts";
import { CELL_SIZE, COLUMN_TYPES, type ColumnType, isSlice } from "../values/types.ts";
import type { Batch } from "./batch.ts";
import type { Field } from "./fields.ts";
import type {
  InputFormat,
  InputOptions,
  Layout,
  OutputColumn,
  OutputFormat,
  Span,
  Splitter,
  Writer,
} from "./format.ts";

/** Read as the length of a record, the magic is negative, so the two cannot be confused. */
export const BINARY_MAGIC = [0x89, 0x41, 0x51, 0xff];
const MAGIC_WORD = 0xff514189 | 0;
const VERSION = 1;
/** The magic, the version, and the length of the text that describes the columns. */
const HEADER_START = 12;
const LONGEST_HEADER = 1024 * 1024;

/** The size of a value in a record. That of a string or address is the size of its length. */
function sizeOf(type: ColumnType): number {
  return type === "F" || type === "L" || type === "LS" ? 8 : 4;
}

function unreadable(message: string): ToolError {
  return new ToolError(Exit.inputProcessing, message);
}

/** The size of the header at `start`, of which `HEADER_START` bytes are there. */
function headerSize(start: number): number {
  const version = view.getUint32(start + 4, true);
  if (version !== VERSION) {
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
    return { type, name };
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
  private readonly types: ColumnType[];

  constructor(private readonly layout: Layout) {
    this.types = layout.fields.map(({ type }) => type ?? "S");
  }

  split({ from, stop, end, final }: Span, batch: Batch): number {
    while (from < stop && !batch.isFull) {
      const length = end - from < 4 ? end - from : view.getInt32(from, true);
      const isHeader = length === MAGIC_WORD;
      // A header may be refused, and the rows before it must not go down with it.
      if (isHeader && batch.count > 0) break;
      const size = !isHeader
        ? 4 + (length >>> 0)
        : end - from < HEADER_START
        ? HEADER_START
        : headerSize(from);
      if (from + size > end) {
        if (!final || batch.count > 0) break;
        throw new ToolError(Exit.inputRead, "it is cut short in the middle of a record");
      }
      if (isHeader) {
        const { fields, options } = this.layout;
        checkTypes(headerFields(from), fields);
        if (options.format === "aq") checkNames(headerFields(from), fields);
      } else if (!this.fillRow(batch.addRow(from), from + 4, from + size)) {
        batch.discard(batch.count - 1, "the record is damaged");
      }
      from += size;
    }
    return from;
  }

  private fillRow(row: number, at: number, end: number): boolean {
    const { types, layout: { targets } } = this;
    for (let index = 0; index < types.length; index++) {
      const type = types[index];
      if (at + sizeOf(type) > end) return false;
      let low = view.getInt32(at, true);
      let high = type === "IS" ? low >> 31 : 0;
      if (sizeOf(type) === 8) high = view.getInt32(at + 4, true);
      at += sizeOf(type);
      if (isSlice(type)) {
        if (low < 0 || (type === "IP" && low !== 0 && low !== 4 && low !== 16)) return false;
        high = at + low;
        low = at;
        at = high;
      }
      if (targets[index] >= 0) setSlice(row + targets[index] * CELL_SIZE, low, high);
    }
    return at === end;
  }

  dispose(): void {}
}

class BinaryWriter implements Writer {
  private readonly types: ColumnType[];
  private readonly fixedSize: number;

  constructor(private readonly columns: readonly OutputColumn[], private readonly named: boolean) {
    const formatted = columns.find(({ printFormat }) => printFormat !== undefined);
    if (formatted) {
      throw usageError(`${formatted.label}: a print format has no meaning in binary output`);
    }
    this.types = columns.map(({ type }) => type);
    this.fixedSize = this.types.reduce((sum, type) => sum + sizeOf(type), 4);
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
    const { types } = this;
    for (let row = 0; row < rows.count; row++) {
      const first = (rows.start + row * rows.stride) >> 2;
      let size = this.fixedSize;
      for (let index = 0, word = first; index < types.length; index++, word += 2) {
        if (isSlice(types[index])) size += words[word + 1] - words[word];
      }
      let at = out.reserve(size);
      view.setInt32(at, size - 4, true);
      at += 4;
      for (let index = 0, word = first; index < types.length; index++, word += 2) {
        if (isSlice(types[index])) {
          view.setInt32(at, words[word + 1] - words[word], true);
          at = copyText(words[word], words[word + 1], at + 4);
        } else {
          view.setInt32(at, words[word], true);
          view.setInt32(at + 4, words[word + 1], true);
          at += sizeOf(types[index]);
        }
      }
      out.top = at;
    }
  }
}

export const BIN_INPUT: InputFormat = {
  syntax: "bin",
  help: "The binary output of another aq tool. The types in -d must match it.",
  text: false,
  isDivisible: () => true,
  checkFields(fields) {
    if (
      fields.some((field) =>
        field.width !== undefined || field.escape || field.hex || field.separator
      )
    ) {
      throw usageError("n=, esc, clf, hex and sep: have no meaning in binary input");
    }
  },
  readHeader,
  createSplitter: (layout) => new BinarySplitter(layout),
};

export const AQ_INPUT: InputFormat = {
  ...BIN_INPUT,
  syntax: "aq",
  help: "Like bin, but it carries its column spec, so there is no -d.",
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
