/** Loads the files of a join into memory that all threads share. */
import { free, grown, KeyTable } from "../keys/mod.ts";
import { bytes, OutputBuffer, scratch, words } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { hasWildcard, wildcardLiteral } from "../patterns/mod.ts";
import { LINK_WORD, Packer } from "../store/mod.ts";
import { cellOf, MOST_ROWS, type Rows, setSlice, sliceRows } from "../values/mod.ts";
import { appendKey, buildSlots, hashKeys, NOWHERE, type Slots } from "./_key_index.ts";
import { KeyMaker } from "./_key_maker.ts";
import type { JoinPlan } from "./_plan.ts";
import { readFiles } from "./_read_files.ts";

export const FIRST_PLACE = 2;
const MOST_WORDS = 2 ** 31 - 1;

export interface LookupTable {
  /**
   * The values of the rows, packed, in the order of the files, with each key before its first row.
   * A row's link is the place of the key's next row.
   */
  readonly rows: Int32Array;
  readonly exact: Slots;
  /** The places of the keys that are patterns. */
  readonly patterns: Int32Array;
}

export function checkSize(plan: JoinPlan, nextPlace: number): void {
  if (nextPlace <= MOST_WORDS) return;
  const remedy = plan.hasRanges ? "take fewer fields" : "sort both sides and use -cmb,mrg";
  throw new ToolError(Exit.memory, `${plan.sources[0].path}: the lookup exceeds 8 GB; ${remedy}`);
}

/** Moves what a buffer holds to shared memory, from `FIRST_PLACE` on. */
export function sharedRows(buffer: OutputBuffer, nextPlace: number): Int32Array {
  const rows = new Int32Array(new SharedArrayBuffer(nextPlace * 4));
  let place = FIRST_PLACE;
  for (const chunk of buffer.take()) {
    rows.set(new Int32Array(chunk.buffer), place);
    place += chunk.length / 4;
    free(chunk);
  }
  buffer.dispose();
  return rows;
}

/** The distinct keys of one kind, while they are read. */
class Keys {
  readonly table = new KeyTable();
  count = 0;
  /** For each key: its place, its hash, and the place of its last row. */
  places = new Int32Array(0);
  hashes = new Int32Array(0);
  lasts = new Int32Array(0);

  add(place: number, hash: number): void {
    const id = this.count++;
    this.places = grown(this.places, this.count);
    this.hashes = grown(this.hashes, this.count);
    this.lasts = grown(this.lasts, this.count);
    this.places[id] = place;
    this.hashes[id] = hash;
  }

  /** Rows are written with a link to the one before. This turns the links around. */
  link(rows: Int32Array): void {
    for (let id = 0; id < this.count; id++) {
      for (let place = this.lasts[id], later = NOWHERE; place !== NOWHERE;) {
        const earlier = rows[place + LINK_WORD];
        rows[place + LINK_WORD] = later;
        later = place;
        place = earlier;
      }
    }
  }

  free(): void {
    [this.places, this.hashes, this.lasts].forEach(free);
  }
}

class TableBuilder {
  private readonly exact = new Keys();
  private readonly patterns = new Keys();
  private readonly keyMaker: KeyMaker;
  private readonly packer: Packer;
  private readonly buffer = new OutputBuffer();
  private readonly ids = new Int32Array(MOST_ROWS);
  /** Random, so that no input can be made to collide on purpose. */
  private readonly seed = (Math.random() * 2 ** 30) | 0;
  private nextPlace = FIRST_PLACE;

  constructor(private readonly plan: JoinPlan) {
    this.keyMaker = new KeyMaker(plan);
    this.packer = new Packer(plan.types, plan.values);
  }

  addRows(rows: Rows): void {
    const mark = scratch.mark();
    const keys = this.keyMaker.keysOf(rows, this.plan.keys);
    if (!this.plan.hasPatterns) this.add(this.exact, keys, rows);
    else {
      for (let row = 0; row < rows.count; row++) {
        this.addPattern(sliceRows(keys, row, row + 1), sliceRows(rows, row, row + 1));
      }
    }
    scratch.release(mark);
  }

  finish(): LookupTable {
    const { exact, patterns } = this;
    for (const { table } of [exact, patterns]) table.free();
    const rows = sharedRows(this.buffer, this.nextPlace);
    const table = {
      rows,
      exact: buildSlots(exact.places.subarray(0, exact.count), exact.hashes, this.seed),
      patterns: patterns.places.slice(0, patterns.count),
    };
    for (const keys of [exact, patterns]) {
      if (this.plan.takesAll) keys.link(rows);
      keys.free();
    }
    return table;
  }

  /** Adds one row. A key without a wildcard is an exact one, once its escapes are gone. */
  private addPattern(key: Rows, row: Rows): void {
    const pattern = bytes.subarray(words[key.start >> 2], words[(key.start >> 2) + 1]);
    if (hasWildcard(pattern)) return this.add(this.patterns, key, row);
    const cell = scratch.reserveCells(1);
    setSlice(cell, scratch.add(wildcardLiteral(pattern)), scratch.top);
    this.add(this.exact, { ...key, start: cell }, row);
  }

  private add(known: Keys, keys: Rows, rows: Rows): void {
    const { ids, buffer, packer } = this;
    known.table.intern(keys.start, keys.stride, keys.count, ids);
    const hashes = hashKeys(keys, this.seed);
    for (let row = 0; row < rows.count; row++) {
      const id = ids[row];
      if (id === known.count) {
        const word = cellOf(keys, row, 0) >> 2;
        known.add(this.nextPlace, hashes[row]);
        this.nextPlace += appendKey(words[word], words[word + 1], buffer);
      } else if (!this.plan.takesAll) continue;
      const size = packer.append(cellOf(rows, row, 0), buffer, known.lasts[id]);
      known.lasts[id] = this.nextPlace;
      this.nextPlace += size / 4;
    }
    checkSize(this.plan, this.nextPlace);
  }
}

export async function loadTable(plan: JoinPlan): Promise<LookupTable> {
  const builder = new TableBuilder(plan);
  await readFiles(plan, (rows) => void builder.addRows(rows));
  return builder.finish();
}
