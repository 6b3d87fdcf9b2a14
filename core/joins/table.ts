/** Loads the files of a join into memory that all threads share. */
import { Exit, ToolError } from "../cli/errors.ts";
import { free, grown, shared } from "../keys/arrays.ts";
import { KeyTable, type SharedKeys } from "../keys/key_table.ts";
import { scratch } from "../memory/arena.ts";
import { bytes, words } from "../memory/heap.ts";
import { OutputBuffer } from "../memory/output_buffer.ts";
import { hasWildcard, wildcardLiteral } from "../patterns/wildcard.ts";
import { cellOf, MOST_ROWS, type Rows } from "../values/rows.ts";
import { KeyMaker } from "./key_maker.ts";
import { HEADER_SIZE, LINK_WORD, Packer } from "./packed_row.ts";
import type { JoinPlan } from "./plan.ts";
import { readFiles } from "./read_files.ts";

/** The place of a packed row is the index of its first word. No row has this one. */
export const NOWHERE = 0;
const MOST_WORDS = 2 ** 31 - 1;

export interface Index {
  readonly keys: SharedKeys;
  /** For each key, the place of its first row. Each row's link is the place of the next. */
  readonly firsts: Int32Array;
}

export interface Table {
  /** The values of the rows, packed, in the order of the files. */
  readonly rows: Int32Array;
  readonly exact: Index;
  readonly patterns: Index;
}

class IndexBuilder {
  readonly keys = new KeyTable();
  /** For each key, the place of its last row. Until `finish`, the links run backwards. */
  lasts = new Int32Array(0);

  finish(rows: Int32Array): Index {
    const firsts = shared(this.lasts.subarray(0, this.keys.size));
    free(this.lasts);
    for (let id = 0; id < firsts.length; id++) {
      for (let place = firsts[id], later = NOWHERE; place !== NOWHERE;) {
        const earlier = rows[place + LINK_WORD];
        rows[place + LINK_WORD] = later;
        firsts[id] = later = place;
        place = earlier;
      }
    }
    return { keys: this.keys.share(), firsts };
  }
}

class TableBuilder {
  private readonly exact = new IndexBuilder();
  private readonly patterns = new IndexBuilder();
  private readonly keyMaker: KeyMaker;
  private readonly packer: Packer;
  private readonly buffer = new OutputBuffer();
  private readonly ids = new Int32Array(MOST_ROWS);
  private nextPlace = HEADER_SIZE / 4;

  constructor(private readonly plan: JoinPlan) {
    this.keyMaker = new KeyMaker(plan);
    this.packer = new Packer(plan.types, plan.values);
  }

  addRows(rows: Rows): void {
    const { exact, ids, plan } = this;
    const keys = this.keyMaker.keysOf(rows, plan.keys);
    if (!plan.hasPatterns) exact.keys.intern(keys.start, keys.stride, rows.count, ids);
    for (let row = 0; row < rows.count; row++) {
      if (plan.hasPatterns) this.addPattern(cellOf(keys, row, 0), cellOf(rows, row, 0));
      else this.add(exact, ids[row], cellOf(rows, row, 0));
    }
    scratch.reset();
  }

  finish(): Table {
    const rows = new Int32Array(new SharedArrayBuffer(this.nextPlace * 4));
    let place = HEADER_SIZE / 4;
    for (const chunk of this.buffer.take()) {
      rows.set(new Int32Array(chunk.buffer), place);
      place += chunk.length / 4;
      free(chunk);
    }
    this.buffer.dispose();
    return { rows, exact: this.exact.finish(rows), patterns: this.patterns.finish(rows) };
  }

  private addPattern(cell: number, row: number): void {
    const pattern = bytes.subarray(words[cell >> 2], words[(cell >> 2) + 1]);
    const index = hasWildcard(pattern) ? this.patterns : this.exact;
    const start = scratch.add(index === this.exact ? wildcardLiteral(pattern) : pattern);
    this.add(index, index.keys.internOne(start, scratch.top), row);
  }

  private add(index: IndexBuilder, id: number, row: number): void {
    const lasts = index.lasts = grown(index.lasts, id + 1);
    if (lasts[id] !== NOWHERE && !this.plan.takesAll) return;
    const size = this.packer.append(row, this.buffer, lasts[id]);
    lasts[id] = this.nextPlace;
    this.nextPlace += size / 4;
    if (this.nextPlace > MOST_WORDS) {
      throw new ToolError(
        Exit.memory,
        `${this.plan.sources[0].path}: the lookup exceeds 8 GB; sort both sides and use -cmb,mrg`,
      );
    }
  }
}

export async function loadTable(plan: JoinPlan): Promise<Table> {
  const builder = new TableBuilder(plan);
  await readFiles(plan, (rows) => void builder.addRows(rows));
  return builder.finish();
}
