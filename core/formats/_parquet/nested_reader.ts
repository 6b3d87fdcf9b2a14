/** Assembles lists, maps and deep structs from their leaves, straight into JSON text. */
import {
  allocate,
  type Arena,
  bytes,
  copyText,
  encode,
  enlarge,
  isDigit,
  kernel,
  putAscii,
  QUOTE,
  release,
  words,
} from "../../memory/mod.ts";
import { cellOf, type Rows, setSlice } from "../../values/mod.ts";
import { Entries } from "./entries.ts";
import { damaged } from "./faults.ts";
import type { ColumnReader } from "./leaf_reader.ts";
import type { ReadFile } from "./pages.ts";
import type { Collection, Leaf, Meaning, Node, RowGroup, Struct } from "./plan.ts";

/** Adds the next value of one part of the schema to the text. */
type Print = () => void;

/** The values whose text is JSON already. */
const BARE_KINDS: readonly Meaning["kind"][] = ["signed", "unsigned", "decimal", "boolean", "json"];
const LONGEST_ESCAPE = 6;

export class NestedReader implements ColumnReader {
  private readonly leaves: Entries[] = [];
  private readonly print: Print;
  /** The text of one row. */
  private text = allocate(1024);
  private length = 0;

  constructor(private readonly node: Node, private readonly readFile: ReadFile) {
    this.print = this.printerOf(node);
  }

  startGroup(group: RowGroup): void {
    for (const leaf of this.leaves) leaf.startGroup(group);
  }

  get hasUnread(): boolean {
    return this.leaves.some((leaf) => leaf.hasUnread);
  }

  available(): number {
    return Infinity;
  }

  read(rows: Rows, arena: Arena): void {
    for (let row = 0; row < rows.count; row++) {
      if (this.leaves.some((leaf) => leaf.repetition() > 0)) {
        throw damaged("the parts of a nested value do not agree");
      }
      const isNull = this.leaves[0].definition() < this.node.defined;
      this.length = 0;
      this.print();
      const { start } = this.text;
      const length = isNull ? 0 : this.length;
      const out = arena.reserve(length);
      setSlice(cellOf(rows, row, 0), out, arena.top = copyText(start, start + length, out));
    }
  }

  skip(count: number): void {
    for (const leaf of this.leaves) {
      for (let row = 0; row < count; row++) {
        do leaf.take(); while (leaf.repetition() > 0);
      }
    }
  }

  dispose(): void {
    for (const leaf of this.leaves) leaf.dispose();
    release(this.text);
  }

  /** The address after the text, with room for `size` bytes. */
  private reserve(size: number): number {
    this.text = enlarge(this.text, this.length + size, this.length);
    return this.text.start + this.length;
  }

  private endAt(end: number): void {
    this.length = end - this.text.start;
  }

  private add(ascii: string): void {
    this.endAt(putAscii(ascii, this.reserve(ascii.length)));
  }

  private addString(start: number, end: number): void {
    const out = this.reserve((end - start) * LONGEST_ESCAPE + 2);
    this.endAt(kernel.printJsonString(start, end, out));
  }

  /** A null or an empty collection takes one entry of each leaf below it. */
  private printerOf(node: Node): Print {
    const firstLeaf = this.leaves.length;
    const print = this.valuePrinter(node);
    const leaves = this.leaves.slice(firstLeaf);
    const emptyText = node.kind === "list" ? "[]" : node.kind === "map" ? "{}" : undefined;
    return () => {
      const level = leaves[0].definition();
      if (level > node.defined || (level === node.defined && !emptyText)) return print();
      this.add(level < node.defined ? "null" : emptyText!);
      for (const leaf of leaves) leaf.take();
    };
  }

  private valuePrinter(node: Node): Print {
    if (node.kind === "leaf") return this.leafPrinter(node);
    if (node.kind === "struct") return this.structPrinter(node);
    return this.collectionPrinter(node as Collection);
  }

  private leafPrinter(leaf: Leaf): Print {
    const entries = new Entries(leaf, this.readFile);
    this.leaves.push(entries);
    const isFloat = leaf.meaning.kind === "float" || leaf.meaning.kind === "float16";
    const isBare = isFloat || BARE_KINDS.includes(leaf.meaning.kind);
    return () => {
      const word = entries.take() >> 2;
      const start = words[word];
      const end = words[word + 1];
      // JSON has no number for nan and inf.
      if (!isBare || (isFloat && !isDigit(bytes[end - 1]))) this.addString(start, end);
      else this.endAt(copyText(start, end, this.reserve(end - start)));
    };
  }

  private structPrinter({ names, children }: Struct): Print {
    const members = children.map((child, index) => ({
      key: encode(`${index === 0 ? "{" : ","}${JSON.stringify(names[index])}:`),
      print: this.printerOf(child),
    }));
    return () => {
      for (const { key, print } of members) {
        bytes.set(key, this.reserve(key.length));
        this.length += key.length;
        print();
      }
      this.add("}");
    };
  }

  private collectionPrinter({ kind, repeated, children }: Collection): Print {
    const firstLeaf = this.leaves.length;
    const [printFirst, printValue] = children.map((child) => this.printerOf(child));
    const leader = this.leaves[firstLeaf];
    const [opening, closing] = kind === "list" ? "[]" : "{}";
    const printPair = () => {
      this.printKey(printFirst);
      this.add(":");
      printValue();
    };
    const printItem = kind === "list" ? printFirst : printPair;
    return () => {
      let before = opening;
      do {
        this.add(before);
        printItem();
        before = ",";
      } while (leader.repetition() === repeated);
      this.add(closing);
    };
  }

  /** A key of JSON is a string, so any other is put in one. */
  private printKey(print: Print): void {
    const offset = this.length;
    print();
    if (bytes[this.text.start + offset] === QUOTE) return;
    const size = this.length - offset;
    const out = this.reserve(size * LONGEST_ESCAPE + 2);
    const end = kernel.printJsonString(out - size, out, out);
    bytes.copyWithin(out - size, out, end);
    this.endAt(end - size);
  }
}
