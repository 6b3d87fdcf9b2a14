// Reads and writes the records of the `bin` and `aq` formats. core/formats/_binary.ts does the headers.
import { Batch, rejectEarlierRow, setSlice } from "./batch";
import { copyBytes } from "./search";

/** How a value is stored. */
const enum Storage {
  Unsigned32,
  Signed32,
  Bits64,
  Text,
  Address,
}

/** Fills a row from a record. `fields` lists the storage and the cell's offset, or -1, of each. */
function fillRow(fields: usize, fieldsEnd: usize, row: usize, at: usize, end: usize): bool {
  for (let field = fields; field < fieldsEnd; field += 8) {
    const storage = load<Storage>(field);
    const cell = load<i32>(field, 4);
    const size: usize = storage == Storage.Bits64 ? 8 : 4;
    if (size > end - at) return false;
    const word = load<u32>(at);
    if (storage >= Storage.Text) {
      if (word > end - at - 4) return false;
      if (storage == Storage.Address && word != 0 && word != 4 && word != 16) return false;
      if (cell >= 0) setSlice(row + cell, at + 4, at + 4 + word);
      at += word;
    } else if (cell >= 0) {
      const narrow = storage == Storage.Signed32 ? i64(i32(word)) : i64(word);
      store<i64>(row + cell, size == 8 ? load<i64>(at) : narrow);
    }
    at += size;
  }
  return at == end;
}

/** Like `scanDelimited`. It stops at a header, whose magic reads as a length that no record has. */
export function scanRecords(
  fields: usize,
  fieldCount: u32,
  batchAt: usize,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  const batch = changetype<Batch>(batchAt);
  const fieldsEnd = fields + fieldCount * 8;
  const stride = batch.stride;
  const startsEnd = batch.starts + batch.capacity * 4;
  let start = batch.starts + batch.count * 4;
  let row = batch.cells + batch.count * stride;
  for (stop = min(stop, end - 3); from < stop && start < startsEnd; start += 4, row += stride) {
    const length = load<u32>(from);
    if (length > end - from - 4) break;
    store<u32>(start, from);
    const next = from + 4 + length;
    if (!inline.always(fillRow(fields, fieldsEnd, row, from + 4, next))) {
      rejectEarlierRow(batch, u32(start - batch.starts) >> 2, 0);
    }
    from = next;
  }
  batch.count = u32(start - batch.starts) >> 2;
  return from;
}

/** Writes rows as records at `out`, which has room for them, and returns the end. */
export function writeRecords(
  storages: usize,
  columnCount: u32,
  row: usize,
  stride: usize,
  count: u32,
  out: usize,
): usize {
  for (; count > 0; count--, row += stride) {
    const record = out;
    out += 4;
    for (let column: u32 = 0; column < columnCount; column++) {
      const storage = load<Storage>(storages + column * 4);
      const cell = row + column * 8;
      if (storage >= Storage.Text) {
        const length = load<u32>(cell, 4) - load<u32>(cell);
        store<u32>(out, length);
        out = copyBytes(load<u32>(cell), length, out + 4);
      } else {
        store<u64>(out, load<u64>(cell));
        out += storage == Storage.Bits64 ? 8 : 4;
      }
    }
    store<u32>(record, out - record - 4);
  }
  return out;
}
