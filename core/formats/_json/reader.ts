/** Reading JSON: whole records in the kernel, or with `walker.ts` where one gives many rows. */
import { decode, Expected, kernel, placeStructs, RECORDS } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { extraValueProblem } from "../_advice/retry.ts";
import type { Batch } from "../_batch.ts";
import type { InputFormat, Layout, Span, Splitter } from "../_format.ts";
import { DEEPEST, EACH, pathsOf } from "../_keyed/key_path.ts";
import { type Fault, settle, skipSpace } from "./faults.ts";
import { JsonScanner } from "./scanner.ts";
import { JsonWalker } from "./walker.ts";

/** Gives one row for each record, and keeps nothing from one to the next. */
class JsonSplitter implements Splitter {
  private readonly scanner: JsonScanner;
  private readonly newline: number;
  private readonly records: number;

  constructor(private readonly layout: Layout) {
    const scanner = this.scanner = new JsonScanner(layout);
    this.newline = layout.options.newline;
    this.records = scanner.hold(placeStructs(RECORDS, [{
      root: scanner.addressOf(scanner.root),
      levels: DEEPEST,
      newline: this.newline,
      takesObjects: scanner.takesObjects,
      takesArrays: scanner.takesArrays,
    }]));
  }

  split(span: Span, batch: Batch): number {
    const { scanner } = this;
    const { stop, end } = span;
    let { from } = span;
    while (from < stop && !batch.isFull) {
      from = batch.lend(
        from,
        (shared) => kernel.scanJson(this.records, shared, from, stop, end),
        (after, record) => extraValueProblem(this.layout, record, after),
      );
      const start = skipSpace(from, end, true);
      if (from >= stop || start === end || batch.isFull) break;
      const fault = scanner.checkKind(start) ?? scanner.read(undefined, 0, start, end, 0) as Fault;
      const bad = settle(fault, start, { ...span, from }, this.newline);
      if (bad === undefined) break;
      // The usual remedies concern a column spec.
      const isOddKind = this.layout.options.detected !== undefined &&
        (fault.expected === Expected.Object || fault.expected === Expected.Array);
      const problem = isOddKind ? "the records mix objects and arrays" : bad.problem;
      batch.addBadRow(bad.address, problem);
      from = bad.next;
    }
    scanner.unescape(batch.start, batch.start + batch.count * batch.stride, batch.arena);
    return from;
  }

  dispose(): void {
    this.scanner.dispose();
  }
}

/** How far to look for the first two characters that are not white space. */
const LONGEST_OPENING = 4096;

function givesOneRowEach({ fields, options }: Layout): boolean {
  const paths = pathsOf(fields, options);
  const isUnwrapped = options.startsWithArray &&
    paths.every((steps) => steps === undefined || typeof steps[0] === "string");
  return !isUnwrapped && !paths.some((steps) => steps?.includes(EACH));
}

export const JSON_INPUT: InputFormat = {
  syntax: "jsn",
  help: "JSON lines, documents or one large array. A column is Type:Name[:KeyPath].",
  text: true,
  keyed: true,
  markup: true,
  isDivisible: givesOneRowEach,
  checkFields(fields, options) {
    const repeats = pathsOf(fields, options).some((steps) => steps?.includes(EACH));
    if (repeats && options.refusesExtra) {
      throw usageError("nox cannot be used with [*] in a key path");
    }
  },
  async prepare(window) {
    const opening = () =>
      decode(window.content.subarray(0, LONGEST_OPENING)).replace(/^(#|\/\/).*|\s+?/gm, "");
    while (/^\[?$/.test(opening()) && window.length < LONGEST_OPENING && await window.fill());
    return { startsWithArray: /^\[[{\]]/.test(opening()) };
  },
  createSplitter: (layout) =>
    givesOneRowEach(layout) ? new JsonSplitter(layout) : new JsonWalker(layout),
};
