/** Splits logfmt and LTSV. */
import {
  COLON,
  encode,
  kernel,
  LABEL,
  PAIRS,
  placeBytes,
  placeStructs,
  type Region,
  release,
  shown,
  SPACE,
  TAB,
  words,
} from "../../memory/mod.ts";
import { warnOnce } from "../../messages/mod.ts";
import { CELL_SIZE, cellOf } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import { unescape } from "../_clean.ts";
import type { Layout, Span, Splitter } from "../_format.ts";

const SYNTAXES = {
  logfmt: { separator: SPACE, binder: "=".charCodeAt(0), form: "key=value pairs between spaces" },
  ltsv: { separator: TAB, binder: COLON, form: "label:value pairs between tabs" },
};

export class PairSplitter implements Splitter {
  private readonly regions: Region[] = [];
  private readonly pairs: number;
  private warnsOfLateKey: boolean;

  constructor(private readonly layout: Layout, private readonly syntax: keyof typeof SYNTAXES) {
    const { fields, targets, options } = layout;
    const labels = fields.flatMap(({ name, key = name }, index) => {
      if (key === undefined) return [];
      const text = encode(key);
      const cell = targets[index] < 0 ? -1 : targets[index] * CELL_SIZE;
      return [{ name: this.hold(placeBytes(text)), length: text.length, cell, next: 0 }];
    });
    labels.unshift({ name: 0, length: 0, cell: -1, next: 0 });
    const placed = this.hold(placeStructs(LABEL, labels));
    this.pairs = this.hold(placeStructs(PAIRS, [{
      newline: options.newline,
      separator: SYNTAXES[syntax].separator,
      binder: SYNTAXES[syntax].binder,
      labels: placed,
      labelsEnd: placed + labels.length * LABEL.sizeof,
      truth: this.hold(placeBytes(encode("true"))),
      strayStart: 0,
      strayEnd: 0,
      hasEscapes: false,
    }]));
    const isDetected = options.detected !== undefined || options.ragged !== undefined;
    this.warnsOfLateKey = isDetected && options.messageLimit > 0;
  }

  split({ from, stop, end }: Span, batch: Batch): number {
    const { pairs, syntax } = this;
    const firstRow = batch.count;
    const next = batch.lend(
      from,
      (shared) => kernel.scanPairs(pairs, shared, from, stop, end),
      () => `the line does not fit the ${syntax} format, which has ${SYNTAXES[syntax].form}`,
    );
    if (words[(pairs + PAIRS.hasEscapes) >> 2]) this.undoEscapes(batch, firstRow);
    if (this.warnsOfLateKey && words[(pairs + PAIRS.strayStart) >> 2]) this.warnOfLateKey();
    return next;
  }

  dispose(): void {
    this.regions.forEach(release);
  }

  private hold(region: Region): number {
    this.regions.push(region);
    return region.start;
  }

  private undoEscapes(batch: Batch, firstRow: number): void {
    const { arena } = batch;
    words[(this.pairs + PAIRS.hasEscapes) >> 2] = 0;
    const wordsEnd = cellOf(batch, batch.count, 0) >> 2;
    for (let word = cellOf(batch, firstRow, 0) >> 2; word < wordsEnd; word += 2) {
      const end = words[word];
      const start = words[word + 1];
      if (start >= end) continue;
      words[word] = arena.reserve(end - start);
      words[word + 1] = arena.top = unescape("clf", start, end, words[word]);
    }
  }

  private warnOfLateKey(): void {
    const { pairs } = this;
    const key = shown(words[(pairs + PAIRS.strayStart) >> 2], words[(pairs + PAIRS.strayEnd) >> 2]);
    this.warnsOfLateKey = false;
    warnOnce(
      `${this.layout.name}: warning: the key ${key} was not in the sample, so it is left out; ` +
        `to read it, list the columns with -f,log=${this.syntax} and -d`,
    );
  }
}
