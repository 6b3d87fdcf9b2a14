/** Turns stored values into the 32-bit words that `sortGroups` orders rows by. */
import {
  free,
  inPieces,
  isShared,
  newArray,
  rankStrings,
  type SortOptions,
  type Work,
} from "../keys/mod.ts";
import { MISSING_HIGH, MISSING_LOW } from "../memory/mod.ts";
import type { ColumnData } from "./_column.ts";
import { isSigned } from "./_widths.ts";

const SIGN = 0x80000000;

/** For each string of a column's dictionary, its place in their order. Numbers have none. */
export function* ranksOf(
  { type, dictionary }: ColumnData,
  { ignoreCase }: SortOptions,
): Work<Uint32Array | undefined> {
  if (dictionary === undefined) return undefined;
  const { size, offsets } = dictionary;
  const places = yield* rankStrings(dictionary, ignoreCase && type === "S");
  // IPv6 addresses, which are the longer, come after all IPv4 ones.
  for (let id = 0; type === "IP" && id < size; id++) {
    if (offsets[id + 1] - offsets[id] > 4) places[id] += size;
  }
  if (!isShared(offsets)) return places;
  const ranks = newArray(Uint32Array, size, { shared: true });
  ranks.set(places);
  free(places);
  return ranks;
}

function wideWords({ type, values }: ColumnData, count: number, shared: boolean): Uint32Array[] {
  const [high, low] = [
    newArray(Uint32Array, count, { shared }),
    newArray(Uint32Array, count, { shared }),
  ];
  const doubles = new Float64Array(values.buffer, 0, count);
  const flip = type === "LS" ? SIGN : 0;
  for (let row = 0; row < count; row++) {
    // A negative float's bits grow as it falls. Both zeros are one value, and nan comes last.
    const inverted = type === "F" && doubles[row] < 0 ? -1 : 0;
    const isNan = type === "F" && doubles[row] !== doubles[row];
    const top = type !== "F" ? values[row * 2 + 1] ^ flip : (values[row * 2 + 1] | SIGN) ^ inverted;
    high[row] = isNan ? -1 : top;
    low[row] = isNan ? -2 : values[row * 2] ^ inverted;
  }
  return [high, low];
}

function singleWords(
  { type, width, values }: ColumnData,
  count: number,
  ranks: Uint32Array | undefined,
  shared: boolean,
): Uint32Array {
  const level = newArray(Uint32Array, count, { shared });
  const flip = isSigned(type) ? 1 << (width * 8 - 1) : 0;
  inPieces(0, count, (from, to) => {
    if (ranks === undefined) {
      for (let row = from; row < to; row++) level[row] = values[row] ^ flip;
    } else for (let row = from; row < to; row++) level[row] = ranks[values[row]];
  });
  return level;
}

/**
 * The words of a column's first `count` rows, the most significant first. They may lie in its memory,
 * unless they are to be `shared` with other threads.
 */
export function sortWords(
  column: ColumnData,
  count: number,
  ranks: Uint32Array | undefined,
  { descending, isNullable }: SortOptions,
  { shared = false } = {},
): Uint32Array[] {
  const { type, width, values } = column;
  if (type === "I" && width === 4 && !descending && !shared) {
    return [new Uint32Array(values.buffer, 0, count)];
  }
  const levels = width === 8
    ? wideWords(column, count, shared)
    : [singleWords(column, count, ranks, shared)];
  for (const level of descending ? levels : []) {
    for (let row = 0; row < count; row++) level[row] = ~level[row];
  }
  if (isNullable && width === 8) putMissingLast(column, count, levels);
  return levels;
}

function putMissingLast({ values }: ColumnData, count: number, [high, low]: Uint32Array[]): void {
  for (let row = 0; row < count; row++) {
    const isMissing = values[row * 2 + 1] === MISSING_HIGH && values[row * 2] === MISSING_LOW;
    if (isMissing) high[row] = low[row] = -1;
  }
}
