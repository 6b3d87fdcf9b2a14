/** Checks that two CSV answers hold the same values, however they are titled, quoted or printed. */
import { digestOf } from "./digest.ts";

/** How far two answers must agree in order. With neither member, row by row. */
export interface Agreement {
  /** For an answer in no fixed order: how many of its first columns identify a row. */
  readonly keyColumns?: number;
  /** For a sorted answer whose ties may come in any order: the sort is by this many first columns. */
  readonly sortedColumns?: number;
}

/** A larger answer is not sorted in memory, and so must match by its digest. */
const MOST_SORTED_BYTES = 64 << 20;
/** Sums taken in another order differ in their last digits. */
const RELATIVE_TOLERANCE = 1e-9;
const CHUNK_SIZE = 1 << 20;
const FIELD = /,(?:"((?:[^"]|"")*)"|([^,]*))/g;

function* linesOf(path: string): Generator<string> {
  using file = Deno.openSync(path);
  const chunk = new Uint8Array(CHUNK_SIZE);
  const decoder = new TextDecoder();
  let rest = "";
  for (let size = file.readSync(chunk); size !== null; size = file.readSync(chunk)) {
    const lines = (rest + decoder.decode(chunk.subarray(0, size), { stream: true })).split("\n");
    rest = lines.pop()!;
    yield* lines;
  }
  if (rest !== "") yield rest;
}

function fieldsOf(line: string): string[] {
  return [...`,${line}`.matchAll(FIELD)].map(([, quoted, bare]) =>
    quoted?.replaceAll('""', '"') ?? bare
  );
}

function rowsOf(path: string, keyColumns: number | undefined): Iterator<string[]> {
  const rows = linesOf(path).drop(1).map(fieldsOf);
  if (keyColumns === undefined) return rows;
  return rows.map((fields) => ({ fields, key: fields.slice(0, keyColumns).join("\0") }))
    .toArray()
    .sort((a, b) => a.key < b.key ? -1 : Number(a.key > b.key))
    .values()
    .map(({ fields }) => fields);
}

function sameValue(left: string, right: string): boolean {
  if (left === right) return true;
  if ([left, right].every((text) => /^-?\d+$/.test(text)) || !left || !right) return false;
  return Math.abs(Number(left) - Number(right)) <= RELATIVE_TOLERANCE * Math.abs(Number(right));
}

/** Describes the first row that differs, if one does. */
function firstDifference(
  leftPath: string,
  rightPath: string,
  keyColumns?: number,
): string | undefined {
  const [lefts, rights] = [rowsOf(leftPath, keyColumns), rowsOf(rightPath, keyColumns)];
  try {
    for (let number = 1;; number++) {
      const left: string[] | undefined = lefts.next().value;
      const right: string[] | undefined = rights.next().value;
      if (!left && !right) return undefined;
      const same = left && left.length === right?.length &&
        left.every((value, column) => sameValue(value, right[column]));
      if (!same) return `row ${number}: ${left ?? "nothing"} against ${right ?? "nothing"}`;
    }
  } finally {
    lefts.return?.();
    rights.return?.();
  }
}

/** Returns a function that tells how another answer differs from the one at `path`, if it does. */
export function comparerTo(
  path: string,
  { keyColumns, sortedColumns }: Agreement,
): (otherPath: string) => string | undefined {
  const orderedColumns = keyColumns === undefined ? sortedColumns ?? Infinity : 0;
  let digest: string | undefined;
  return (otherPath) => {
    digest ??= digestOf(path, orderedColumns);
    if (digestOf(otherPath, orderedColumns) === digest) return undefined;
    if (keyColumns !== undefined && Deno.statSync(path).size > MOST_SORTED_BYTES) return "some row";
    return firstDifference(path, otherPath, keyColumns);
  };
}
