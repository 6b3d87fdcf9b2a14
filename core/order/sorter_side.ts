/** Sorts one part of the rows and gathers its text, on a worker of `SortPool` or on the main thread. */
import { finish, sortGroups } from "../keys/mod.ts";
import { type Gathered, gatherText, type PrintedText } from "../store/mod.ts";

/** All but the buffer lie in shared memory. */
export interface PartRequest {
  /** The numbers of the part's rows, which are sorted in place. */
  readonly rows: Int32Array;
  /** Absent if the rows are in order already. */
  readonly words?: readonly Uint32Array[];
  readonly text: PrintedText;
  readonly buffer: ArrayBuffer;
}

export function sortPart({ rows, words, text, buffer }: PartRequest): Gathered {
  if (words !== undefined) finish(sortGroups(rows, [0, rows.length], words));
  return gatherText(text, rows, buffer);
}

export function answer(request: PartRequest): void {
  const gathered = sortPart(request);
  (self as unknown as Worker).postMessage(gathered, [gathered.bytes.buffer]);
}
