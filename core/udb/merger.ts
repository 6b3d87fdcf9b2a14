/** Merges imported values into rows that may be there already, as the merge attributes say. */
import { copyText, doubles, scratch, words } from "../memory/mod.ts";
import type { RowStore, StoredColumn } from "../store/mod.ts";
import { cellOf, MOST_ROWS, type Rows } from "../values/mod.ts";
import type { TableColumn } from "./_schema.ts";

/** Where each of some rows goes. */
export interface Placing {
  readonly targets: Int32Array;
  /** Whether the target has had no value before this row. */
  readonly isFirst: Uint8Array;
}

/** One column of the rows to merge. */
interface Incoming extends Placing {
  readonly cell: number;
  readonly stride: number;
  readonly count: number;
}

const ids = new Int32Array(MOST_ROWS);

function mergeFloats(
  { merge, ignoresZero }: TableColumn,
  column: StoredColumn,
  incoming: Incoming,
): void {
  const { targets, isFirst, stride, count } = incoming;
  const values = column.doubles;
  for (let row = 0, cell = incoming.cell; row < count; row++, cell += stride) {
    const value = doubles[cell >> 3];
    const old = values[targets[row]];
    if (ignoresZero && value === 0) continue;
    const isUnset = isFirst[row] === 1 || (ignoresZero && old === 0);
    if (
      isUnset || merge === "last" || (merge === "min" && value < old) ||
      (merge === "max" && value > old)
    ) {
      values[targets[row]] = value;
    } else if (merge === "add") {
      values[targets[row]] = old + value;
    }
  }
}

/** Works on two 32-bit halves for every width. Returns whether a sum wrapped. */
function mergeIntegers(
  { type, merge, ignoresZero }: TableColumn,
  column: StoredColumn,
  incoming: Incoming,
): boolean {
  const { targets, isFirst, stride, count } = incoming;
  const { values, wordsEach } = column;
  const signMask = type === "IS" ? -1 : 0;
  const isUnsigned = type === "L";
  let wrapped = false;
  for (let row = 0, cell = incoming.cell; row < count; row++, cell += stride) {
    let low = words[cell >> 2];
    let high = words[(cell >> 2) + 1];
    if (ignoresZero && (low | high) === 0) continue;
    const at = targets[row] * wordsEach;
    const oldLow = values[at];
    const oldHigh = wordsEach === 2 ? values[at + 1] : (oldLow >> 31) & signMask;
    if (isFirst[row] === 1 || merge === "last" || (ignoresZero && (oldLow | oldHigh) === 0)) {
      // The new value stands as it is.
    } else if (merge === "add") {
      const lowSum = (oldLow >>> 0) + (low >>> 0);
      const highSum = (isUnsigned ? (oldHigh >>> 0) + (high >>> 0) : oldHigh + high) +
        (lowSum > 0xffffffff ? 1 : 0);
      low = lowSum | 0;
      high = highSum | 0;
      const kept = wordsEach === 1 ? (low >> 31) & signMask : isUnsigned ? high >>> 0 : high;
      wrapped ||= kept !== highSum;
    } else if (merge === "bor") {
      low |= oldLow;
      high |= oldHigh;
    } else {
      const order = (isUnsigned ? (high >>> 0) - (oldHigh >>> 0) : high - oldHigh) ||
        (low >>> 0) - (oldLow >>> 0);
      if (merge === "first" || (merge === "min" ? order >= 0 : order <= 0)) continue;
    }
    values[at] = low;
    if (wordsEach === 2) values[at + 1] = high;
  }
  return wrapped;
}

function mergeStrings(
  { merge, ignoresZero }: TableColumn,
  column: StoredColumn,
  incoming: Incoming,
): void {
  const { targets, isFirst, cell, stride, count } = incoming;
  const { values } = column;
  column.dictionary!.intern(cell, stride, count, ids);
  for (let row = 0; row < count; row++) {
    if (ignoresZero && ids[row] === 0) continue;
    const isUnset = isFirst[row] === 1 || (ignoresZero && values[targets[row]] === 0);
    if (isUnset || merge === "last") values[targets[row]] = ids[row];
  }
}

/** `+add` on strings. It joins a target's rows first, so that a batch leaves one old string behind, not many. */
function appendStrings(column: StoredColumn, { targets, cell, stride, count }: Incoming): void {
  const { values } = column;
  const dictionary = column.dictionary!;
  const cells = Array.from({ length: count }, (_, row) => (cell + row * stride) >> 2);
  for (const [target, parts] of Map.groupBy(cells, (_, row) => targets[row])) {
    const old = dictionary.load(values[target]);
    const oldEnd = scratch.top;
    const start = scratch.reserve(
      parts.reduce((sum, word) => sum + words[word + 1] - words[word], oldEnd - old),
    );
    scratch.top = parts.reduce(
      (out, word) => copyText(words[word], words[word + 1], out),
      copyText(old, oldEnd, start),
    );
    values[target] = dictionary.internOne(start, scratch.top);
  }
}

/**
 * Merges rows, whose first cells are the store's columns, in order. The targets must be in the store.
 * Returns the names of the columns in which a sum wrapped.
 */
export function mergeRows(
  store: RowStore,
  columns: readonly TableColumn[],
  rows: Rows,
  placing: Placing,
): string[] {
  return columns.filter((definition, index) => {
    const incoming = {
      ...placing,
      cell: cellOf(rows, 0, index),
      stride: rows.stride,
      count: rows.count,
    };
    const column = store.columns[index];
    if (definition.type === "F") mergeFloats(definition, column, incoming);
    else if (column.dictionary === undefined) return mergeIntegers(definition, column, incoming);
    else if (definition.merge === "add") appendStrings(column, incoming);
    else mergeStrings(definition, column, incoming);
    return false;
  }).map(({ name }) => name);
}

/** The warning for a sum that its column could not hold. */
export function wrapWarning(table: string, column: string): string {
  return `+add wrapped around in ${table}.${column}; give it a wider type`;
}
