// Telling whether a value is the one before, as the times in a log mostly are.

const LONGEST: usize = 32;
/** For each of a few readers: its last text, that text's length, and the reader's number. */
const LAST_TEXTS = memory.data(8 * 48, 16);

/** Whether `reader`, a number from 1 up, gave the same text in its last call. It may miss a repeat. */
export function isRepeat(reader: u32, start: usize, end: usize): bool {
  const last = LAST_TEXTS + (reader & 7) * 48;
  const length = end - start;
  const head = v128.load(start);
  const tail = v128.load(start, 16);
  const differences = i8x16.bitmask(i8x16.ne(head, v128.load(last))) |
    (i8x16.bitmask(i8x16.ne(tail, v128.load(last, 16))) << 16);
  const label = (u64(reader) << 32) | length;
  if (usize(ctz(differences)) >= length && label == load<u64>(last, LONGEST)) return true;
  v128.store(last, head);
  v128.store(last, tail, 16);
  store<u64>(last, label, LONGEST);
  return false;
}

/** Whether `count` cells, `stride` bytes apart, all have the same bits. */
export function areAllSame(cell: usize, stride: usize, count: u32): bool {
  const first = load<u64>(cell);
  for (const end = cell + count * stride; cell < end; cell += stride) {
    if (load<u64>(cell) != first) return false;
  }
  return true;
}
