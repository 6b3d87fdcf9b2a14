/**
 * Streams JSON whose records give many rows, and may be of any size. It walks the levels above the
 * last `[*]` itself, a token at a time, and has the kernel read each value below them whole.
 */
import {
  bytes,
  COLON,
  COMMA,
  Expected,
  kernel,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../../memory/mod.ts";
import { CELL_SIZE } from "../../values/mod.ts";
import { extraValueProblem } from "../_advice/retry.ts";
import type { Batch } from "../_batch.ts";
import type { Layout, Span, Splitter } from "../_format.ts";
import { DEEPEST } from "../_keyed/key_path.ts";
import { elementOf, type KeyNode } from "../_keyed/key_tree.ts";
import { PendingRow } from "../_keyed/pending_row.ts";
import { closerOf, explain, type Fault, isOpener, lineStart, settle, skipSpace } from "./faults.ts";
import { JsonScanner } from "./scanner.ts";

/** How much of a record is checked before any row comes of it, so that a bad one gives none. */
const LOOKAHEAD = 1024 * 1024;
/** After a line that is cut short, the scan takes in the next line and fails at the third. */
const LINES_OF_DOUBT = 3;

/** An open object or array. */
interface Frame {
  readonly node?: KeyNode;
  readonly opener: number;
  readonly givenBefore: number;
  /** What comes next. After a bad element, the comma may have gone with it. */
  awaits: "first" | "item" | "colon" | "value" | "comma" | "anything";
  index: number;
  /** The node for the member whose key has been read. */
  member?: KeyNode;
}

/** Each step takes the address `from`, and returns a later one, or `WAIT` for more input. */
const WAIT = -1;

export class JsonWalker implements Splitter {
  private readonly scanner: JsonScanner;
  private readonly row: PendingRow;
  private readonly newline: number;
  /** The node for a top-level array that no path leads into: its elements are the records. */
  private readonly wrapper: KeyNode;
  private readonly frames: Frame[] = [];
  /** Whether the rest of a bad document is being passed over. */
  private isLost = false;
  private span!: Span;
  private batch!: Batch;

  constructor(private readonly layout: Layout) {
    this.scanner = new JsonScanner(layout);
    this.row = new PendingRow(layout.width);
    this.newline = layout.options.newline;
    const others = this.scanner.root;
    this.wrapper = { targets: [], members: new Map(), elements: new Map(), others, repeats: true };
  }

  split(span: Span, batch: Batch): number {
    this.span = span;
    this.batch = batch;
    return this.row.filling(batch, () => {
      let { from } = span;
      while (!batch.isFull) {
        const next = this.isLost ? this.findDocument(from) : this.step(from);
        if (next === WAIT) break;
        from = next;
      }
      return from;
    });
  }

  dispose(): void {
    this.scanner.dispose();
    this.row.dispose();
  }

  /** Takes one token or whole value, with the space before it. It gives at most one row. */
  private step(from: number): number {
    const { end } = this.span;
    const frame = this.frames.at(-1);
    const at = skipSpace(from, end, frame === undefined);
    if (at === end) {
      return frame === undefined ? WAIT : this.abandon({ at, expected: Expected.More }, from);
    }
    if (frame === undefined) return this.takeDocument(from, at);

    const { awaits, opener } = frame;
    const mayEnd = awaits === "first" || awaits === "comma" || awaits === "anything";
    if (mayEnd && bytes[at] === closerOf(opener)) {
      this.frames.pop();
      const scope = frame.node?.scope;
      if (scope !== undefined) this.row.endScope(scope, frame.givenBefore, this.batch, at);
      return at + 1;
    }
    if (awaits === "comma" || (awaits === "anything" && bytes[at] === COMMA)) {
      const expected = opener === OPEN_BRACE ? Expected.ObjectEnd : Expected.ArrayEnd;
      frame.awaits = bytes[at] === COMMA ? "item" : awaits;
      return bytes[at] === COMMA ? at + 1 : this.abandon({ at, expected }, from);
    }
    if (awaits === "colon") {
      if (bytes[at] !== COLON) return this.abandon({ at, expected: Expected.Colon }, from);
      frame.awaits = "value";
      return at + 1;
    }
    if (opener === OPEN_BRACE && awaits !== "value") return this.takeKey(frame, from, at);

    const node = opener === OPEN_BRACE ? frame.member : elementOf(frame.node, frame.index);
    frame.awaits = "comma";
    const next = this.takeValue(node, from, at);
    if (next === WAIT) frame.awaits = awaits;
    else frame.index++;
    return next;
  }

  private takeKey(frame: Frame, from: number, at: number): number {
    if (bytes[at] !== QUOTE) return this.abandon({ at, expected: Expected.Key }, from);
    const after = this.check(at, this.span.end);
    if (typeof after !== "number") return this.abandon(after, from);
    frame.member = this.scanner.memberOf(frame.node, at, after);
    frame.awaits = "colon";
    return after;
  }

  private takeDocument(from: number, at: number): number {
    const { scanner } = this;
    const isWrapper = bytes[at] === OPEN_BRACKET && !scanner.takesArrays;
    const fault = isWrapper ? undefined : scanner.checkKind(at);
    if (fault !== undefined) return this.refuse(fault, from, at);
    return this.takeValue(isWrapper ? this.wrapper : scanner.root, from, at);
  }

  private takeValue(node: KeyNode | undefined, from: number, at: number): number {
    const { row, batch, span: { end } } = this;
    const mayOpen = isOpener(bytes[at]);
    if (mayOpen && node?.repeats) return this.enter(node, from, at);
    kernel.takeJsonExtra();
    const after = this.scanner.read(node, row.start, at, end, this.frames.length);
    if (typeof after === "number") {
      const problem = kernel.takeJsonExtra()
        ? extraValueProblem(this.layout, at, after)
        : undefined;
      if (problem !== undefined) {
        row.reject(batch, at, problem);
        row.clear();
        return after;
      }
      this.scanner.unescape(row.start, row.start + this.layout.width * CELL_SIZE, batch.arena);
      if (node?.scope !== undefined) row.endScope(node.scope, row.given, batch, at);
      return after;
    }
    // An unwanted value is walked too, so that it need not fit in memory.
    if (mayOpen && node === undefined && after.expected === Expected.More) {
      return this.open(node, from, at);
    }
    this.forget(node);
    return this.isRecord(node, from, at) ? this.refuse(after, from, at) : this.abandon(after, from);
  }

  /** Opens a value that holds a `[*]`, unless it shows to be bad. */
  private enter(node: KeyNode, from: number, at: number): number {
    const { span } = this;
    if (node.targets.length > 0) {
      const after = this.check(at, span.end);
      if (typeof after !== "number") return this.refuse(after, from, at);
      for (const { column } of node.targets) this.row.set(column, at, after);
    } else if (this.isRecord(node, from, at)) {
      const end = Math.min(span.end, at + LOOKAHEAD);
      const fault = this.check(at, end);
      if (typeof fault !== "number" && fault.at < at + LOOKAHEAD) {
        // A document of many lines is opened even so: its elements are then refused one by one.
        if (this.frames.length > 0 || this.mayBeOneLine(at, fault.at, end)) {
          return this.refuse(fault, from, at);
        }
      }
    }
    return this.open(node, from, at);
  }

  /** Whether a document's fault is on its first line, or looks as if that line were cut short. */
  private mayBeOneLine(start: number, fault: number, end: number): boolean {
    const lines = kernel.countByte(this.newline, start, fault);
    const startsLine = fault === end || bytes[fault - 1] === this.newline;
    return lines === 0 || (startsLine && lines < LINES_OF_DOUBT);
  }

  private open(node: KeyNode | undefined, from: number, at: number): number {
    if (this.frames.length === DEEPEST) {
      return this.abandon({ at, expected: Expected.LessDepth }, from);
    }
    const givenBefore = this.row.given;
    this.frames.push({ node, opener: bytes[at], givenBefore, awaits: "first", index: 0 });
    return at + 1;
  }

  private check(at: number, end: number): number | Fault {
    return this.scanner.read(undefined, 0, at, end, this.frames.length);
  }

  /** Empties the cells that a failed read may have filled, even from past the end of the input. */
  private forget(node: KeyNode | undefined): void {
    if (node === undefined) return;
    for (const { column } of node.targets) this.row.set(column, 0, 0);
    for (const child of [...node.members.values(), ...node.elements.values()]) this.forget(child);
  }

  /** Whether a value can be skipped alone: it is a document, or an element that starts a line. */
  private isRecord(node: KeyNode | undefined, from: number, at: number): boolean {
    return this.frames.length === 0 ||
      (node?.scope !== undefined && lineStart(from, at, this.newline) > from);
  }

  /** Makes the value at `at` a bad row, and goes on after it. */
  private refuse(fault: Fault, from: number, at: number): number {
    const { span } = this;
    const end = Math.min(span.end, at + LOOKAHEAD);
    const near = { from, stop: end, end, final: span.final && end === span.end };
    const bad = settle(fault, at, near, this.newline);
    if (bad === undefined) return end < at + LOOKAHEAD ? WAIT : this.abandon(fault, from);
    this.row.reject(this.batch, bad.address, bad.problem);
    const frame = this.frames.at(-1);
    if (frame?.opener === OPEN_BRACKET) frame.awaits = "anything";
    return bad.next;
  }

  /** Gives up the document at a fault. */
  private abandon(fault: Fault, from: number): number {
    if (fault.expected === Expected.More && !this.span.final) return WAIT;
    const isCutShort = fault.expected === Expected.More;
    const loss = isCutShort ? "" : ", which costs the rest of the document";
    this.row.reject(this.batch, isCutShort ? from : fault.at, explain(fault) + loss);
    this.row.clear();
    this.frames.length = 0;
    this.isLost = true;
    return Math.max(fault.at - 1, from);
  }

  /** Passes over lines up to one that starts with a bracket. */
  private findDocument(from: number): number {
    const { end } = this.span;
    const lineEnd = kernel.findByte(this.newline, from, end);
    if (lineEnd + 1 >= end) return lineEnd > from ? lineEnd : WAIT;
    this.isLost = !isOpener(bytes[lineEnd + 1]);
    return lineEnd + 1;
  }
}
