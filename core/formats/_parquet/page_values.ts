/** Gives the values of one leaf's pages that are not null, whatever their encoding. */
import { Arena, bytes, encode, kernel } from "../../memory/mod.ts";
import {
  CELL_SIZE,
  copyColumn,
  dictionaries,
  type DictionaryText,
  type Rows,
  setSlice,
  sliceRows,
} from "../../values/mod.ts";
import { type Conversion, conversionOf } from "./conversions.ts";
import { decodePlain, decoderFor, readPlain } from "./encodings.ts";
import { damaged, unsupported, wrongEncoding } from "./faults.ts";
import { countedRange, type PageHeader, type Range } from "./pages.ts";
import type { Leaf } from "./plan.ts";
import { Runs, tooFewValues } from "./runs.ts";

const NO_CELLS: Rows = { start: 0, stride: CELL_SIZE, count: 0 };
const WIDEST_INDEX = 32;

/** Booleans are read as indexes into this dictionary. It lasts as long as the thread. */
const BOOLEANS = ((arena): Rows => {
  const start = arena.reserveCells(2);
  ["false", "true"].forEach((text, index) =>
    setSlice(start + index * CELL_SIZE, arena.add(encode(text)), arena.top)
  );
  return { start, stride: CELL_SIZE, count: 2 };
})(new Arena());

export class PageValues {
  private readonly convert?: Conversion;
  /** Its values are converted once, for all the rows. */
  private dictionary = NO_CELLS;
  private dictionaryText?: DictionaryText;
  private readonly dictionaryArena = new Arena();
  private readonly pageArena = new Arena();
  private readonly indexes = new Runs();
  /** What is left of the page, which is one of three things. */
  private source: "indexes" | "plain" | "decoded" = "decoded";
  private plain = { start: 0, end: 0 };
  private decoded = NO_CELLS;

  constructor(private readonly leaf: Leaf, asText: boolean) {
    this.convert = conversionOf(leaf, asText);
  }

  startChunk(): void {
    this.dropDictionary();
    this.dictionary = this.leaf.physical === "BOOLEAN" ? BOOLEANS : NO_CELLS;
  }

  setDictionary({ count, encoding }: PageHeader, values: Range): void {
    const { leaf, dictionaryArena: arena } = this;
    if (leaf.physical === "BOOLEAN") throw unsupported("a dictionary of booleans");
    if (encoding !== "PLAIN" && encoding !== "PLAIN_DICTIONARY") {
      throw wrongEncoding();
    }
    this.dropDictionary();
    // The next page takes the place of this one on the heap.
    const start = arena.add(bytes.subarray(values.start, values.end));
    this.dictionaryText = { start, end: arena.top };
    if (leaf.meaning.kind === "bytes") dictionaries.add(this.dictionaryText);
    this.dictionary = decodePlain(leaf, this.dictionaryText, count, arena);
    this.convert?.(this.dictionary, arena);
  }

  startPage({ count, encoding }: PageHeader, values: Range): void {
    const { leaf, indexes } = this;
    const isBoolean = leaf.physical === "BOOLEAN";
    this.pageArena.reset();
    this.source = "indexes";
    if (values.start === values.end) {
      this.source = "decoded";
      this.decoded = NO_CELLS;
    } else if (isBoolean && encoding === "PLAIN") {
      indexes.startBits(values, count);
    } else if (isBoolean && encoding === "RLE") {
      indexes.start(countedRange(values), 1);
    } else if (encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY") {
      if (bytes[values.start] > WIDEST_INDEX) throw damaged("a page's indexes are too wide");
      indexes.start({ start: values.start + 1, end: values.end }, bytes[values.start]);
    } else if (encoding === "PLAIN") {
      this.source = "plain";
      this.plain = { ...values };
    } else {
      this.source = "decoded";
      this.decoded = decoderFor(encoding, leaf)(leaf, values, count, this.pageArena);
    }
  }

  /** Fills the first cell of each row. Without an arena, the values are only passed over. */
  read(rows: Rows, arena?: Arena): void {
    const { start, stride, count } = rows;
    if (count === 0) return;
    if (this.source === "indexes") return this.gather(rows);
    const { plain, decoded } = this;
    if (this.source === "plain") {
      plain.start = readPlain(this.leaf, plain.start, plain.end, rows);
    } else {
      if (count > decoded.count) throw tooFewValues();
      copyColumn(decoded.start, CELL_SIZE, start, stride, count);
      this.decoded = sliceRows(decoded, count, decoded.count);
    }
    if (arena !== undefined) this.convert?.(rows, arena);
  }

  dispose(): void {
    this.dropDictionary();
    this.pageArena.reset();
    this.indexes.dispose();
  }

  private dropDictionary(): void {
    if (this.dictionaryText !== undefined) dictionaries.delete(this.dictionaryText);
    this.dictionaryArena.reset();
  }

  private gather({ start, stride, count }: Rows): void {
    const { dictionary } = this;
    const indexes = this.indexes.read(count);
    if (kernel.gatherCells(indexes, dictionary.start, dictionary.count, start, stride, count)) {
      return;
    }
    throw damaged("a value is not in its dictionary");
  }
}
