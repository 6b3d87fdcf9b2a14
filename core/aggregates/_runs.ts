/** Looks a key up once for a run of rows that point to the same text, as a derived `hour` does. */
import type { KeyTable } from "../keys/mod.ts";
import { scratch, words } from "../memory/mod.ts";
import { CELL_SIZE, dictionaryAround, MOST_ROWS, type Rows, setSlice } from "../values/mod.ts";

const runStarts = new Int32Array(MOST_ROWS + 1);
const runIds = new Int32Array(MOST_ROWS);

/** Copies the first cell of each run to `heads`, and returns how many runs there are. */
function listRuns({ start, stride, count }: Rows, heads: number): number {
  let runs = 0;
  for (
    let row = 0, word = start >> 2, from = -1, to = -1;
    row < count;
    row++, word += stride >> 2
  ) {
    if (words[word] === from && words[word + 1] === to) continue;
    setSlice(heads + runs * CELL_SIZE, from = words[word], to = words[word + 1]);
    runStarts[runs++] = row;
  }
  runStarts[runs] = count;
  return runs;
}

/** Whether the first rows point to the same text. Keys from a dictionary do so by chance. */
export function startsWithRun({ start, stride, count }: Rows): boolean {
  const text = words[start >> 2];
  return count > 1 && text !== 0 && text === words[(start + stride) >> 2] &&
    dictionaryAround(text) === undefined;
}

/** Like `table.intern`. It uses the scratch area. */
export function internRuns(table: KeyTable, keys: Rows, ids: Int32Array): void {
  const heads = scratch.reserveCells(keys.count);
  const runs = listRuns(keys, heads);
  table.intern(heads, CELL_SIZE, runs, runIds);
  for (let run = 0; run < runs; run++) ids.fill(runIds[run], runStarts[run], runStarts[run + 1]);
}
