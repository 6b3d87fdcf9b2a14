// The scanner for lines of named values: logfmt's `key=value` and LTSV's `label:value`.
import { BACKSLASH, QUOTE, SPACE } from "./ascii";
import { addRow, Batch, isBlankText, rejectRow, setSlice, withoutReturns } from "./batch";
import { findByte, findEither, sameBytes } from "./search";

/** Written by core/formats/_logs/pair_splitter.ts. */
@unmanaged
export class Label {
  name!: usize;
  length!: usize;
  /** The offset of its cell, or -1. */
  cell!: i32;
  /** The label that came after it last time. */
  next!: usize;
}

@unmanaged
export class Pairs {
  newline!: u32;
  /** The byte between two pairs. With a space, values may be in quotes and keys may stand alone. */
  separator!: u32;
  /** The byte between a key and its value. */
  binder!: u32;
  /** The first label stands for the start of a line, and has no name. */
  labels!: usize;
  labelsEnd!: usize;
  /** The text `true`, which a key that stands alone has as its value. */
  truth!: usize;
  /** Set to a key that no label has. */
  strayStart!: usize;
  strayEnd!: usize;
  /** Set if a cell has been left reversed, which marks a value with escapes. */
  hasEscapes!: u32;
}

function findLabel(pairs: Pairs, start: usize, end: usize): usize {
  const size = offsetof<Label>();
  for (let at = pairs.labels + size; at < pairs.labelsEnd; at += size) {
    const label = changetype<Label>(at);
    if (label.length == end - start && sameBytes(label.name, start, label.length)) return at;
  }
  return 0;
}

/** Whether the text at `at` is the name of a label and then `binder`. */
function startsPair(label: Label, binder: u32, at: usize): bool {
  const name = label.name;
  const length = label.length;
  return u32(load<u8>(at + length)) == binder && inline.always(sameBytes(name, at, length));
}

/** Fills a row from one line, and tells whether that is made of pairs. */
function readPairs(pairs: Pairs, cells: usize, start: usize, end: usize): bool {
  const separator = pairs.separator;
  const binder = pairs.binder;
  const isLogfmt = separator == SPACE;
  let previous = changetype<Label>(pairs.labels);
  let isFirst = true;
  for (let at = start; at < end; at++) {
    if (u32(load<u8>(at)) == separator) continue;
    let found = previous.next;
    let keyEnd: usize;
    if (found != 0 && startsPair(changetype<Label>(found), binder, at)) {
      keyEnd = at + changetype<Label>(found).length;
    } else {
      keyEnd = findEither(binder, separator, at, end);
      const isAlone = u32(load<u8>(keyEnd)) != binder;
      if (keyEnd == at || (isAlone && (isFirst || !isLogfmt))) return false;
      found = previous.next = findLabel(pairs, at, keyEnd);
      if (found == 0) {
        if (findEither(SPACE, QUOTE, at, keyEnd) < keyEnd) return false;
        pairs.strayStart = at;
        pairs.strayEnd = keyEnd;
      }
    }
    isFirst = false;
    let first = keyEnd + 1;
    let last: usize;
    if (u32(load<u8>(keyEnd)) != binder) {
      at = keyEnd;
      first = pairs.truth;
      last = first + 4;
    } else if (isLogfmt && load<u8>(first) == QUOTE) {
      const plainEnd = inline.always(findEither(QUOTE, BACKSLASH, ++first, end));
      last = plainEnd;
      while (last < end && load<u8>(last) == BACKSLASH) {
        last = findEither(QUOTE, BACKSLASH, last + 2, end);
      }
      at = last + 1;
      if (last >= end || (at < end && load<u8>(at) != SPACE)) return false;
      if (last != plainEnd) {
        pairs.hasEscapes = 1;
        last = first;
        first = at - 1;
      }
    } else {
      at = last = inline.always(findByte(separator, first, end));
    }
    if (found == 0) continue;
    previous = changetype<Label>(found);
    if (previous.cell >= 0) setSlice(cells + previous.cell, first, last);
  }
  return true;
}

/** Like `scanDelimited`. */
export function scanPairs(
  pairsAt: usize,
  batchAt: usize,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  const pairs = changetype<Pairs>(pairsAt);
  const batch = changetype<Batch>(batchAt);
  batch.lines = 0;
  while (from < stop && batch.count < batch.capacity) {
    const lineEnd = findByte(pairs.newline, from, end);
    if (lineEnd == end) break;
    const textEnd = withoutReturns(from, lineEnd);
    if (!isBlankText(from, textEnd)) {
      const cells = addRow(batch, from);
      for (let offset: usize = 0; offset < batch.stride; offset += 8) store<u64>(cells + offset, 0);
      const stray = load<u64>(pairsAt + offsetof<Pairs>("strayStart"));
      if (!readPairs(pairs, cells, from, textEnd)) {
        store<u64>(pairsAt + offsetof<Pairs>("strayStart"), stray);
        rejectRow(batch, 0);
      }
    }
    batch.lines++;
    from = lineEnd + 1;
  }
  return from;
}
