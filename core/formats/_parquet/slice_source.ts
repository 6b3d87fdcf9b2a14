/** Cuts the row groups into slices, and gives each once the chunks that it needs are in the file. */
import type { Source } from "../../io/mod.ts";
import type { Leaf, RowGroup } from "./plan.ts";
import { type Slice, SLICE_SIZE, writeSlice } from "./slice.ts";
import type { StoredFile } from "./stored_file.ts";

/** The output of a slice is held until its turn comes, so a large row group is several slices. */
const MOST_SLICE_BLOCKS = 16;
const MOST_SLICE_ROWS = 256 * 1024;
/** Besides its values, a row costs a tool about as much as this much text does. */
const ROW_COST = 8;
/** How many row groups are fetched before their turn. */
const GROUPS_AHEAD = 4;
/** A smaller gap between two chunks costs less to download than another request does. */
const LEAST_SKIPPED_GAP = 64 * 1024;

function textSizeOf({ chunks }: RowGroup, leaves: readonly Leaf[]): number {
  return leaves.reduce((sum, { index }) => sum + chunks[index].textSize, 0);
}

function* slicesOf(
  groups: readonly RowGroup[],
  leaves: readonly Leaf[],
  blockSize: number,
): Generator<Slice> {
  for (const [group, { rows }] of groups.entries()) {
    const parts = Math.max(
      textSizeOf(groups[group], leaves) / (MOST_SLICE_BLOCKS * blockSize),
      rows / MOST_SLICE_ROWS,
    );
    const size = Math.max(Math.ceil(rows / Math.ceil(parts)), 1);
    for (let first = 0; first < rows; first += size) {
      yield { group, first, count: Math.min(size, rows - first) };
    }
  }
}

function rangesOf({ chunks }: RowGroup, leaves: readonly Leaf[]): { start: number; end: number }[] {
  const ranges: { start: number; end: number }[] = [];
  const used = leaves.map(({ index }) => chunks[index]).sort((a, b) => a.start - b.start);
  for (const { start, limit: end } of used) {
    const last = ranges.at(-1);
    if (last === undefined || start - last.end >= LEAST_SKIPPED_GAP) ranges.push({ start, end });
    else last.end = Math.max(last.end, end);
  }
  return ranges;
}

export function sliceSource(
  stored: StoredFile,
  groups: readonly RowGroup[],
  leaves: readonly Leaf[],
  blockSize: number,
): Source {
  const slices = slicesOf(groups, leaves, blockSize);
  const fetches: Promise<unknown>[] = [];
  const fetch = (group: number) => {
    for (const next of groups.slice(fetches.length, group + GROUPS_AHEAD + 1)) {
      const ranges = rangesOf(next, leaves);
      fetches.push(Promise.all(ranges.map(({ start, end }) => stored.fetch!(start, end))));
      // A failure is reported when its group's turn comes.
      fetches.at(-1)!.catch(() => {});
    }
    return fetches[group];
  };
  const rows = groups.reduce((sum, { rows }) => sum + rows, 0);
  const textSize = groups.reduce((sum, group) => sum + textSizeOf(group, leaves), rows * ROW_COST);
  const packed = { position: 0, textSize };
  return {
    async read(into) {
      const { value: slice, done } = slices.next();
      if (done) return 0;
      if (stored.fetch !== undefined) await fetch(slice.group);
      writeSlice(into.byteOffset, slice);
      packed.position += stored.file.size * slice.count / rows;
      return SLICE_SIZE;
    },
    close: () => stored.close(),
    isPrompt: true,
    packed,
  };
}
