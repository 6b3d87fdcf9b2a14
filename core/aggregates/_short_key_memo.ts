/** Remembers the ids of keys of up to 15 bytes, for as long as there are few enough to keep. */
import { allocate, bytes, kernel, SHORT_SLOTS_SIZE } from "../memory/mod.ts";
import type { Rows } from "../values/mod.ts";
import type { Memo } from "./_memo.ts";

/** A miss costs about as much as this many hits save. */
const HITS_PER_MISS = 4;
const MOST_CREDIT = 32 * 1024;
/** A few rows do not repay clearing the slots. */
const LEAST_ROWS = 64;

/** All the memos of a thread share the slots, and tell theirs by a number. */
let slots = 0;
let lastOwner = 0;

function createSlots(): number {
  const { start } = allocate(SHORT_SLOTS_SIZE);
  bytes.fill(0, start, start + SHORT_SLOTS_SIZE);
  return start;
}

export class ShortKeyMemo implements Memo {
  private readonly owner = ++lastOwner;
  /** It gives up for good once its misses have cost more than its hits have saved. */
  private credit = MOST_CREDIT;

  recall({ start, stride, count }: Rows, ids: number, missed: number): number | undefined {
    if (this.credit < 0 || count < LEAST_ROWS) return undefined;
    slots ||= createSlots();
    const misses = kernel.recallShortKeys(slots, this.owner, start, stride, count, ids, missed);
    this.credit = Math.min(this.credit + count - misses * HITS_PER_MISS, MOST_CREDIT);
    return misses;
  }

  remember(cell: number, id: number): void {
    kernel.rememberShortKey(slots, this.owner, cell, id);
  }
}
