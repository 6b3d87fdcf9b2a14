/** Gives the keys of a batch their ids, and spares the hash table those that it can recall. */
import type { KeyTable } from "../keys/mod.ts";
import { scratch, words } from "../memory/mod.ts";
import { CELL_SIZE, copyCells, MOST_ROWS, type Rows } from "../values/mod.ts";
import { AddressMemo } from "./_address_memo.ts";
import type { Memo } from "./_memo.ts";
import { internRuns, startsWithRun } from "./_runs.ts";
import { ShortKeyMemo } from "./_short_key_memo.ts";

const missedIds = new Int32Array(MOST_ROWS);

export class KeyIds {
  private readonly memos: readonly Memo[] = [new AddressMemo(), new ShortKeyMemo()];

  constructor(private readonly table: KeyTable) {}

  /** Like `table.intern`. It uses the scratch area. */
  intern(keys: Rows, ids: Int32Array): void {
    const { start, stride, count } = keys;
    if (startsWithRun(keys)) return internRuns(this.table, keys, ids);
    // Each row takes one word for its id, and one in the list of those that were missed.
    const recalled = scratch.reserveCells(count);
    const missed = recalled + count * 4;
    for (const memo of this.memos) {
      const misses = memo.recall(keys, recalled, missed);
      if (misses === undefined) continue;
      ids.set(words.subarray(recalled >> 2, missed >> 2));
      if (misses > 0) {
        this.learn(memo, keys, words.subarray(missed >> 2, (missed >> 2) + misses), ids);
      }
      return;
    }
    this.table.intern(start, stride, count, ids);
  }

  private learn(memo: Memo, keys: Rows, missed: Int32Array, ids: Int32Array): void {
    const cells = scratch.reserveCells(missed.length);
    for (let index = 0; index < missed.length; index++) {
      copyCells(keys.start + missed[index] * keys.stride, cells + index * CELL_SIZE);
    }
    this.table.intern(cells, CELL_SIZE, missed.length, missedIds);
    for (let index = 0; index < missed.length; index++) {
      ids[missed[index]] = missedIds[index];
      memo.remember(cells + index * CELL_SIZE, missedIds[index]);
    }
  }
}
