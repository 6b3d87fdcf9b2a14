import { allocate, bytes, type Region, release, words } from "../../memory/mod.ts";
import { CELL_SIZE, copyCells, setSlice } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import type { Scope } from "./key_tree.ts";

/** The values found so far in a streamed document. Each row is a copy of them. */
export class PendingRow {
  /** The address of the cells. */
  readonly start: number;
  /** The rows given so far, good and bad. */
  given = 0;
  private readonly region: Region;
  private readonly kept = new Map<number, Uint8Array>();

  constructor(private readonly width: number) {
    this.region = allocate(width * CELL_SIZE);
    this.start = this.region.start;
    this.clear();
  }

  set(column: number, start: number, end: number): void {
    setSlice(this.start + column * CELL_SIZE, start, end);
  }

  clear(): void {
    bytes.fill(0, this.start, this.start + this.width * CELL_SIZE);
  }

  /** Runs `fill`. The values outlast it, although the input moves and the batch is cleared. */
  filling(batch: Batch, fill: () => number): number {
    for (const [column, value] of this.kept) {
      this.set(column, batch.arena.add(value), batch.arena.top);
    }
    const result = fill();
    this.kept.clear();
    for (let column = 0, word = this.start >> 2; column < this.width; column++, word += 2) {
      if (words[word] < words[word + 1]) {
        this.kept.set(column, bytes.slice(words[word], words[word + 1]));
      }
    }
    return result;
  }

  /** Ends a scope that began when `given` was `givenBefore`. It gives a row if none came of it. */
  endScope(scope: Scope, givenBefore: number, batch: Batch, address: number): void {
    if (scope.givesRow && this.given === givenBefore) {
      copyCells(this.start, batch.addRow(address), this.width * CELL_SIZE);
      this.given++;
    }
    for (const column of scope.columns) this.set(column, 0, 0);
  }

  /** Gives a bad row. The scopes that are open then give none of their own. */
  reject(batch: Batch, address: number, problem: string): void {
    batch.addBadRow(address, problem);
    this.given++;
  }

  dispose(): void {
    release(this.region);
  }
}
