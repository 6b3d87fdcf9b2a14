// A short cut for the usual line of an Apache or nginx log, whose quotes tell where its fields are:
//   ip - user [17/May/2015:10:05:03 +0000] "request" status bytes "referrer" "agent" extra
// It takes only lines that divided.ts and log_lines.ts would split in the same way, and leaves them the rest.
import { BACKSLASH, COMMA, LINE_FEED, QUOTE, SPACE } from "./ascii";
import { Batch, countLines, setSlice, withoutReturns } from "./batch";
import { Grammar, stepOf } from "./divided";
import { joinMasks } from "./search";
import { every } from "./vectors";

const COMMON_FIELDS: u32 = 7;
const COMBINED_FIELDS: u32 = 9;

const CHUNK_SIZE: usize = 4096;
/** The addresses of a chunk's quotes, backslashes and line ends, with room for some that are not read. */
const MARKS = memory.data((4096 + 16) * 4, 16);

const TIME_LENGTH: usize = 26;
const LONGEST_HEAD: usize = 48;
/** The least and the greatest bytes of `99/AAA/9999:`. */
const TIME_FLOOR = memory.data<u8>([48, 48, 47, 65, 65, 65, 47, 48, 48, 48, 48, 58, 0, 0, 0, 0]);
const TIME_CEILING = memory.data<u32>([0x7a2f3939, 0x392f7a7a, 0x3a393939, 0xffffffff]);

/** The separators, as they lie in memory. */
const UNSET_IDENT: u32 = 0x202d20;
const BEFORE_TIME: u32 = 0x5b20;
const AFTER_TIME: u32 = 0x22205d;
const QUOTE_SPACE: u32 = 0x2022;
const SPACE_QUOTE: u32 = 0x2220;
const BETWEEN_QUOTED: u32 = 0x222022;

function threeBytes(at: usize): u32 {
  return load<u32>(at) & 0xffffff;
}

function isMark(text: v128): v128 {
  const quotes = v128.or(i8x16.eq(text, every(QUOTE)), i8x16.eq(text, every(BACKSLASH)));
  return v128.or(quotes, i8x16.eq(text, every(LINE_FEED)));
}

/** Writes the addresses of the lowest two bits, set or not, and returns the other bits. */
function listTwo(bits: u64, at: usize, out: usize): u64 {
  const others = bits & (bits - 1);
  store<u32>(out, at + u32(ctz(bits)));
  store<u32>(out, at + u32(ctz(others)), 4);
  return others & (others - 1);
}

/** Lists the marks up to the last line end of a range, and returns the end of the list. */
function listMarks(at: usize, end: usize): usize {
  let out = MARKS;
  for (; at < end; at += 64) {
    const bits = inline.always(joinMasks(
      isMark(v128.load(at)),
      isMark(v128.load(at, 16)),
      isMark(v128.load(at, 32)),
      isMark(v128.load(at, 48)),
    ));
    // Writing a fixed number of entries, wanted or not, spares branches that cannot be predicted.
    let rest = listTwo(
      listTwo(listTwo(listTwo(bits, at, out), at, out + 8), at, out + 16),
      at,
      out + 24,
    );
    for (let next = out + 32; rest != 0; next += 8) rest = listTwo(rest, at, next);
    out += u32(popcnt(bits)) * 4;
  }
  for (; out > MARKS; out -= 4) {
    const last = load<u32>(out - 4);
    if (last < end && load<u8>(last) == LINE_FEED) break;
  }
  return out;
}

function spacesAndCommas(at: usize): u64 {
  const text = v128.load(at);
  return i8x16.bitmask(v128.or(i8x16.eq(text, every(SPACE)), i8x16.eq(text, every(COMMA))));
}

function put(grammar: Grammar, cells: usize, field: u32, start: usize, end: usize): void {
  const cell = stepOf(grammar, field).cell;
  if (cell >= 0) setSlice(cells + cell, start, end);
}

/** Takes the fields before the request, whose quote is at `quote`. */
function takeHead(grammar: Grammar, cells: usize, start: usize, quote: usize): bool {
  const time = quote - 2 - TIME_LENGTH;
  const length = time - 2 - start;
  if (length > LONGEST_HEAD) return false;
  const breaks = (spacesAndCommas(start) | (spacesAndCommas(start + 16) << 16) |
    (spacesAndCommas(start + 32) << 32)) & ((u64(1) << length) - 1);
  const ident = start + usize(ctz(breaks)) + 1;
  const date = v128.load(time);
  const strays = v128.or(
    i8x16.sub_sat_u(v128.load(TIME_FLOOR), date),
    i8x16.sub_sat_u(date, v128.load(TIME_CEILING)),
  );
  const misfits = (u32(popcnt(breaks)) ^ 2) | (threeBytes(ident - 1) ^ UNSET_IDENT) |
    (u32(load<u16>(time - 2)) ^ BEFORE_TIME) | (threeBytes(quote - 2) ^ AFTER_TIME);
  put(grammar, cells, 0, start, ident - 1);
  put(grammar, cells, 1, ident, ident + 1);
  put(grammar, cells, 2, ident + 2, time - 2);
  put(grammar, cells, 3, time, quote - 2);
  return misfits == 0 && ident + 2 <= time - 2 && !v128.any_true(strays);
}

/** Takes the request between two quotes, and the status and size up to `end`. */
function takeRequest(
  grammar: Grammar,
  cells: usize,
  opening: usize,
  closing: usize,
  end: usize,
): bool {
  const status = closing + 2;
  const length = end - status;
  const spaces = i8x16.bitmask(i8x16.eq(v128.load(status), every(SPACE))) & ((1 << length) - 1);
  put(grammar, cells, 4, opening + 1, closing);
  put(grammar, cells, 5, status, status + 3);
  put(grammar, cells, 6, status + 4, end);
  return length <= 16 && spaces == 1 << 3;
}

/** Takes the line whose marks start at `marks`. Returns the entry of its line end, or 0. */
function takeLine(grammar: Grammar, cells: usize, start: usize, marks: usize): usize {
  const opening = load<u32>(marks);
  const closing = load<u32>(marks, 4);
  const third = load<u32>(marks, 8);
  if (!takeHead(grammar, cells, start, opening)) return 0;
  if (u32(load<u16>(closing)) != QUOTE_SPACE) return 0;
  const isCommon = grammar.stepCount == COMMON_FIELDS;
  const sizeEnd = isCommon ? withoutReturns(closing, third) : third - 1;
  if (!takeRequest(grammar, cells, opening, closing, sizeEnd)) return 0;
  if (isCommon) return load<u8>(third) == LINE_FEED ? marks + 8 : 0;

  const between = load<u32>(marks, 12);
  if (u32(load<u16>(third - 1)) != SPACE_QUOTE || threeBytes(between) != BETWEEN_QUOTED) return 0;
  const last = load<u32>(marks, 20);
  if (load<u8>(last) != QUOTE) return 0;
  put(grammar, cells, 7, third + 1, between);
  put(grammar, cells, 8, between + 3, last);
  let lineEnd = marks + 24;
  while (load<u8>(load<u32>(lineEnd)) != LINE_FEED) lineEnd += 4;
  if (grammar.stepCount == COMBINED_FIELDS && !grammar.refusesExtra) return lineEnd;
  const textEnd = withoutReturns(last, load<u32>(lineEnd));
  if (grammar.stepCount == COMBINED_FIELDS) return textEnd == last + 1 ? lineEnd : 0;
  put(grammar, cells, 9, last + 2, textEnd);
  return load<u8>(last, 1) == SPACE ? lineEnd : 0;
}

/** Adds a row for each usual line from `from` on, and returns the address after them. */
export function takeWebLines(
  grammar: Grammar,
  batch: Batch,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  const firstRow = batch.count;
  let row = firstRow;
  for (let marksEnd = MARKS, marks = MARKS; from < stop && row < batch.capacity; row++) {
    if (marks == marksEnd) {
      marks = MARKS;
      marksEnd = listMarks(from, min(from + CHUNK_SIZE, end));
      if (marks == marksEnd) break;
    }
    const lineEnd = takeLine(grammar, batch.cells + row * batch.stride, from, marks);
    if (lineEnd == 0) break;
    store<u32>(batch.starts + row * 4, from);
    from = load<u32>(lineEnd) + 1;
    marks = lineEnd + 4;
  }
  batch.count = row;
  countLines(batch, row - firstRow);
  return from;
}
