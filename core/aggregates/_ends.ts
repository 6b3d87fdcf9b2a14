/** The first and the last value of each group, by record number. */
import { grown } from "../keys/mod.ts";
import { bytes, scratch, words } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { cellOf, isSlice, type Rows, setSlice, storeMissing } from "../values/mod.ts";
import { type Accumulator, type Aggregate, recordOf, type Records, widened } from "./_aggregate.ts";

const MOST_TEXT = 2 ** 32 - 1;

interface EndState {
  /** For each group, one more than the record of its value, or 0 if it has none. */
  readonly records: Float64Array;
  /** Two words for each group: a number's cell, or the start and end of a string in `text`. */
  readonly cells: Uint32Array;
  readonly text: Uint8Array;
}

class End implements Accumulator<EndState> {
  private records = new Float64Array(0);
  private cells = new Uint32Array(0);
  private text = new Uint8Array(0);
  /** The bytes of `text` that belong to each group, which its next string may use again. */
  private rooms = new Uint32Array(0);
  private used = 0;

  constructor(private readonly isText: boolean, private readonly isLast: boolean) {}

  get state(): EndState {
    return { records: this.records, cells: this.cells, text: this.text.subarray(0, this.used) };
  }

  reserve(count: number): void {
    this.records = grown(this.records, count);
    this.cells = grown(this.cells, count * 2);
    if (this.isText) this.rooms = grown(this.rooms, count);
  }

  add(groups: Int32Array, values: Rows, records: Records): void {
    for (let row = 0; row < values.count; row++) {
      if (!this.claims(groups[row], recordOf(records, row) + 1)) continue;
      const word = cellOf(values, row, 0) >> 2;
      this.keep(groups[row], words[word], words[word + 1], bytes);
    }
  }

  merge(groups: Int32Array, { records, cells, text }: EndState): void {
    for (let index = 0; index < groups.length; index++) {
      if (records[index] === 0 || !this.claims(groups[index], records[index])) continue;
      this.keep(groups[index], cells[index * 2], cells[index * 2 + 1], text);
    }
  }

  report(groups: Int32Array, figures: Rows): void {
    groups.forEach((group, row) => {
      const cell = cellOf(figures, row, 0);
      const start = this.cells[group * 2];
      const end = this.cells[group * 2 + 1];
      if (this.isText) setSlice(cell, scratch.add(this.text.subarray(start, end)), scratch.top);
      else if (this.records[group] === 0) storeMissing(cell);
      else setSlice(cell, start, end);
    });
  }

  /** Makes this record the group's, if it is the better one. Equal records count as they arrive. */
  private claims(group: number, record: number): boolean {
    const known = this.records[group];
    const isBetter = this.isLast ? record >= known : known === 0 || record < known;
    if (isBetter) this.records[group] = record;
    return isBetter;
  }

  private keep(group: number, start: number, end: number, source: Uint8Array): void {
    const { cells } = this;
    if (!this.isText) {
      cells[group * 2] = start;
      cells[group * 2 + 1] = end;
      return;
    }
    if (end - start > this.rooms[group]) this.makeRoom(group, end - start);
    const { text } = this;
    let out = cells[group * 2];
    while (start < end) text[out++] = source[start++];
    cells[group * 2 + 1] = out;
  }

  private makeRoom(group: number, length: number): void {
    const room = this.rooms[group] = Math.max(length, this.rooms[group] * 2);
    this.cells[group * 2] = this.used;
    this.used += room;
    if (this.used > MOST_TEXT) {
      throw new ToolError(Exit.memory, "the first or last values of one column exceed 4 GB");
    }
    this.text = grown(this.text, this.used);
  }
}

export const FIRST: Aggregate = {
  syntax: "FIRST:Column",
  help: "The first value in the input.",
  figures: ["first"],
  typeFor: widened,
  needsNumbers: false,
  isPositional: true,
  start: ({ type }) => new End(isSlice(type), false),
};

export const LAST: Aggregate = {
  syntax: "LAST:Column",
  help: "The last value in the input.",
  figures: ["last"],
  typeFor: widened,
  needsNumbers: false,
  isPositional: true,
  start: ({ type }) => new End(isSlice(type), true),
};
