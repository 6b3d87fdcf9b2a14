// Prints rows as lines of text.
import { CARRIAGE_RETURN, LINE_FEED, QUOTE } from "./ascii";
import { lengthOf, startOf } from "./batch";
import { printCell } from "./host";
import { MISSING } from "./missing";
import { printDouble, printIpv4, printSigned, printUnsigned } from "./print";
import { copyBytes } from "./search";
import { every } from "./vectors";
import { printJsonString } from "./write_json";

/** How a column is printed. `printCell` does the `host` styles. */
const enum Style {
  /** A string in quotes, with its own quotes doubled; an empty one prints as nothing. */
  quoted,
  bare,
  json,
  hostString,
  unsigned,
  signed,
  float,
  address,
  hostNumber,
}

@unmanaged
export class Column {
  /** The text before the value, such as a separator, if it is short. Then its length, and the style. */
  summary!: u64;
  /** The same text, of any length. */
  prefix!: usize;
  prefixLength!: usize;
}

const LONGEST_SHORT_PREFIX: usize = 6;

/** Written by core/formats/writers/_line_writer.ts. */
@unmanaged
export class Line {
  columns!: usize;
  columnCount!: u32;
  suffix!: usize;
  suffixLength!: usize;
  /** The most that a line takes, apart from the contents of its strings. */
  fixedRoom!: usize;
  /** The most that one byte of a string takes. */
  growth!: u32;
  /** Set here: the end of the last whole line. */
  out!: usize;
  /** The byte that a bare string should not hold, besides line ends. */
  separator!: u32;
  /** Set here, to 1, once a bare string has held one of them. */
  hasClash!: u32;
}

/** Prints a string in quotes, with its own quotes doubled. */
function printQuoted(start: usize, end: usize, out: usize): usize {
  const quote = every(QUOTE);
  store<u8>(out++, QUOTE);
  for (;;) {
    const vector = v128.load(start);
    v128.store(out, vector);
    const plain = ctz(i8x16.bitmask(i8x16.eq(vector, quote)) | 0x10000) as usize;
    if (plain >= end - start) break;
    start += plain;
    out += plain;
    if (plain < 16) {
      store<u8>(out, QUOTE, 1);
      start += 1;
      out += 2;
    }
  }
  out += end - start;
  store<u8>(out, QUOTE);
  return out + 1;
}

/** Prints a string as it is, and notes whether it would read back as more than one field. */
function printBare(line: Line, start: usize, length: usize, out: usize): usize {
  const separator = i8x16.splat(line.separator as i8);
  for (let done: usize = 0; done < length; done += 16) {
    const vector = v128.load(start + done);
    v128.store(out + done, vector);
    const lineEnds = v128.or(
      i8x16.eq(vector, every(LINE_FEED)),
      i8x16.eq(vector, every(CARRIAGE_RETURN)),
    );
    const found = i8x16.bitmask(v128.or(lineEnds, i8x16.eq(vector, separator)));
    if (found != 0 && done + ctz(found) < length) line.hasClash = 1;
  }
  return out + length;
}

/** Prints a number or an address, or returns 0 to leave it to the host. */
function printValue(style: Style, value: u64, out: usize): usize {
  if (value == MISSING) return 0;
  if (style == Style.float) return printDouble(reinterpret<f64>(value), out);
  if (style == Style.signed) return printSigned(value, out);
  const isIpv4 = style == Style.address && lengthOf(value) == 4;
  return isIpv4 ? printIpv4(startOf(value), out) : 0;
}

/**
 * Prints as many of the rows as fit between `out` and `limit`, and returns how many. Unless `sizes` is
 * 0, it notes the size of each line there.
 */
export function writeLines(
  lineAt: usize,
  rows: usize,
  stride: usize,
  count: u32,
  out: usize,
  limit: usize,
  sizes: usize,
): u32 {
  const line = changetype<Line>(lineAt);
  const lastStart = i64(limit) - i64(line.fixedRoom);
  const columnsEnd = line.columns + line.columnCount * offsetof<Column>();
  const growth = i64(line.growth);
  line.out = out;
  for (let row: u32 = 0; row < count; row++, rows += stride) {
    if (i64(out) > lastStart) return row;
    for (let at = line.columns, cell = rows; at < columnsEnd; at += offsetof<Column>(), cell += 8) {
      const column = changetype<Column>(at);
      const summary = column.summary;
      const style = i32(summary >> 56) as Style;
      const prefixLength = usize(summary >> 48) & 0xff;
      store<u64>(out, summary);
      out = prefixLength <= LONGEST_SHORT_PREFIX
        ? out + prefixLength
        : copyBytes(column.prefix, column.prefixLength, out);
      const value = load<u64>(cell);
      if (style == Style.unsigned && value != MISSING) {
        out = inline.always(printUnsigned(value, out));
        continue;
      }
      if (style > Style.hostString) {
        const end = printValue(style, value, out);
        out = end != 0 ? end : printCell(u32(cell - rows) >> 3, cell, out);
        continue;
      }
      const start = startOf(value);
      const length = lengthOf(value);
      if (i64(out) + i64(length) * growth > lastStart) return row;
      if (style == Style.quoted) {
        out = length > 0 ? inline.always(printQuoted(start, start + length, out)) : out;
      } else if (style == Style.bare) out = printBare(line, start, length, out);
      else if (style == Style.json) out = printJsonString(start, start + length, out);
      else out = printCell(u32(cell - rows) >> 3, cell, out);
    }
    out = copyBytes(line.suffix, line.suffixLength, out);
    if (sizes != 0) store<u32>(sizes + row * 4, out - line.out);
    line.out = out;
  }
  return count;
}
