// The index of delimited text: where its separators and line ends outside quotes are. It ends before
// irregular quoting. Each step turns 64 bytes into bit masks, drops the quoted bits, and lists the rest.
import { CARRIAGE_RETURN } from "./ascii";
import { countByte, joinMasks, maskOf, sumOfLanes } from "./search";

/** Written by core/formats/_delimited/reader.ts. */
@unmanaged
export class Dialect {
  separator!: u32;
  newline!: u32;
  /** The quote, or -1 where nothing is quoted. */
  quote!: i32;
  keepsBlankLines!: u32;
  leastFields!: u32;
  mostFields!: u32;
  /** For each field that is kept, its index and the offset of its cell. */
  picks!: usize;
  pickCount!: u32;
  /** Room for `indexSize` separator addresses, and for the index of each record's last one. */
  index!: usize;
  indexSize!: u32;
  recordEnds!: usize;
  /** Set here: whether the text of the index holds a quote, and whether a field holds a doubled one. */
  hasQuotes!: u32;
  hasDoubledQuotes!: u32;
  /** Set here: where the text that it can handle ends. */
  regularEnd!: usize;
  skipsEmptyRows!: u32;
  padsShortRows!: u32;
  /** For the lenient dialect: the limit on a field's length, which is otherwise 0. */
  longestField!: u32;
  skipsSpaces!: u32;
  /** Set here: whether no line end in the index lies inside quotes. */
  hasOneLineEach!: u32;
}

/** The most bytes in a chunk. core/formats/_delimited/reader.ts has room for as many records. */
const CHUNK_SIZE: usize = 2048;
const FIRST_CHUNK_SIZE: usize = 128;
/** Once a field is this long, the rest of it is searched for its end and not indexed. */
const WIDE_FIELD: usize = 256;
const BOTH_HALVES: u64 = 0x100000001;
/** The most entries that a step writes past the end of the text. */
const SPARE_ENTRIES: usize = 80;

/** Sets each bit that has an odd number of set bits at or below it. */
function prefixXor(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** Writes the addresses of the lowest two bits, set or not, and returns the other bits. */
function listTwo(bits: u64, bases: u64, out: usize): u64 {
  const others = bits & (bits - 1);
  store<u64>(out, (ctz(bits) | (ctz(others) << 32)) + bases);
  return others & (others - 1);
}

/** Writes the address of each bit for the 64 bytes at `at`, and returns the end of the list. */
function listBits(bits: u64, at: usize, out: usize): usize {
  const bases = u64(at) * BOTH_HALVES;
  // Writing a fixed number of entries, wanted or not, spares branches that cannot be predicted.
  let rest = listTwo(listTwo(bits, bases, out), bases, out + 8);
  rest = listTwo(listTwo(listTwo(rest, bases, out + 16), bases, out + 24), bases, out + 32);
  for (let next = out + 40; rest != 0; next += 24) {
    rest = listTwo(listTwo(listTwo(rest, bases, next), bases, next + 8), bases, next + 16);
  }
  return out + u32(popcnt(bits)) * 4;
}

/**
 * Looks into quotes that do not stand at the edge of a field. `opening` marks those that open in the
 * middle of one, and `trailing` the bytes after those that close there. Doubled quotes and a CR before
 * the line end are in order; anything else ends the regular text.
 */
function inspectQuotes(dialect: Dialect, at: usize, opening: u64, trailing: u64): void {
  if ((opening & trailing) != 0) dialect.hasDoubledQuotes = 1;
  for (let odd = opening ^ trailing; odd != 0; odd &= odd - 1) {
    const next = at + u32(ctz(odd));
    if (load<u8>(next) == CARRIAGE_RETURN && load<u8>(next, 1) == dialect.newline) continue;
    dialect.regularEnd = min(dialect.regularEnd, next);
    return;
  }
}

/** What the last byte before a chunk was. `inQuotes` is all ones or all zeros. */
let endedInQuotes: u64 = 0;
let endedAtBreak: u64 = 0;
let endedAtClosing: u64 = 0;
/** How many line ends the indexed text has, in quotes or not. */
export let lineEnds: u32 = 0;

/**
 * Lists the separators and line ends outside quotes from `at` to `stop`, and returns the list's end.
 * Without `heedsQuotes` it is a third faster, and returns 0 if the text has a quote.
 */
function indexChunk(
  dialect: Dialect,
  at: usize,
  stop: usize,
  out: usize,
  heedsQuotes: bool,
): usize {
  const separator = i8x16.splat(dialect.separator as i8);
  const newline = i8x16.splat(dialect.newline as i8);
  const quote = i8x16.splat(dialect.quote as i8);
  let tally = i8x16.splat(0);
  let quotesSeen = i8x16.splat(0);
  let inQuotes = endedInQuotes;
  let afterBreak = endedAtBreak;
  let afterClosing = endedAtClosing;
  for (; at < stop; at += 64) {
    const first = i8x16.eq(v128.load(at), newline);
    const second = i8x16.eq(v128.load(at, 16), newline);
    const third = i8x16.eq(v128.load(at, 32), newline);
    const fourth = i8x16.eq(v128.load(at, 48), newline);
    tally = i8x16.sub(tally, i8x16.add(i8x16.add(first, second), i8x16.add(third, fourth)));
    let breaks = inline.always(joinMasks(
      v128.or(first, i8x16.eq(v128.load(at), separator)),
      v128.or(second, i8x16.eq(v128.load(at, 16), separator)),
      v128.or(third, i8x16.eq(v128.load(at, 32), separator)),
      v128.or(fourth, i8x16.eq(v128.load(at, 48), separator)),
    ));
    if (heedsQuotes) {
      const quotes = inline.always(maskOf(at, quote));
      const fieldStarts = breaks + breaks + afterBreak;
      // Nearly always the quotes that start a field open, and the others close and end one. Then one
      // subtraction marks the bytes between them, and its edges show whether that was so.
      let closing = quotes & ~fieldStarts;
      let inside = closing - (quotes ^ closing) + inQuotes;
      const misplaced = (inside ^ (inside + inside - inQuotes) ^ quotes) | (closing & inside);
      if ((misplaced | ((closing + closing + afterClosing) & ~breaks)) != 0) {
        inside = inline.always(prefixXor(quotes)) ^ inQuotes;
        closing = quotes & ~inside;
        const trailing = (closing + closing + afterClosing) & ~breaks;
        inline.always(inspectQuotes(dialect, at, quotes & inside & ~fieldStarts, trailing));
      }
      inQuotes = u64(i64(inside) >> 63);
      afterBreak = breaks >> 63;
      // In the last byte, a quote that starts like a field can close one, and no later edge shows it.
      afterClosing = (quotes & ~inside) >> 63;
      breaks &= ~inside;
    } else {
      const front = v128.or(i8x16.eq(v128.load(at), quote), i8x16.eq(v128.load(at, 16), quote));
      const back = v128.or(i8x16.eq(v128.load(at, 32), quote), i8x16.eq(v128.load(at, 48), quote));
      quotesSeen = v128.or(quotesSeen, v128.or(front, back));
    }
    out = inline.always(listBits(breaks, at, out));
  }
  if (dialect.quote >= 0 && v128.any_true(quotesSeen)) return 0;
  endedInQuotes = inQuotes;
  endedAtBreak = heedsQuotes ? afterBreak : u64(load<u32>(out - 4) == at - 1);
  endedAtClosing = afterClosing;
  lineEnds += sumOfLanes(tally);
  return out;
}

function matchAny(text: v128, first: v128, second: v128, third: v128): v128 {
  return v128.or(v128.or(i8x16.eq(text, first), i8x16.eq(text, second)), i8x16.eq(text, third));
}

/** Passes over the steps of 64 bytes before `end` that hold no line end, no quote and no `other`. */
function skipPlain(dialect: Dialect, other: u32, at: usize, end: usize): usize {
  const newline = i8x16.splat(dialect.newline as i8);
  const quote = i8x16.splat(dialect.quote as i8);
  const third = i8x16.splat(other as i8);
  for (; at + 64 <= end; at += 64) {
    const found = v128.or(
      v128.or(
        inline.always(matchAny(v128.load(at), newline, quote, third)),
        inline.always(matchAny(v128.load(at, 16), newline, quote, third)),
      ),
      v128.or(
        inline.always(matchAny(v128.load(at, 32), newline, quote, third)),
        inline.always(matchAny(v128.load(at, 48), newline, quote, third)),
      ),
    );
    if (v128.any_true(found)) break;
  }
  return at;
}

/** `indexChunk`, which heeds quotes only from the first chunk that has one. */
function indexNextChunk(dialect: Dialect, at: usize, stop: usize, out: usize): usize {
  if (!dialect.hasQuotes) {
    const end = inline.always(indexChunk(dialect, at, stop, out, false));
    if (end != 0) return end;
    dialect.hasQuotes = 1;
  }
  return inline.always(indexChunk(dialect, at, stop, out, true));
}

/** Indexes about `wanted` lines of regular text before `end`, and returns the end of the index. */
export function indexSeparators(dialect: Dialect, from: usize, end: usize, wanted: u32): usize {
  dialect.hasQuotes = dialect.hasDoubledQuotes = 0;
  // Every byte may be a separator.
  dialect.regularEnd = min(end, from + dialect.indexSize - SPARE_ENTRIES);
  // The index starts with the byte before the first field, so every field lies between two entries.
  store<u32>(dialect.index, from - 1);
  let slot = dialect.index + 4;
  let at = from;
  endedInQuotes = endedAtClosing = 0;
  endedAtBreak = 1;
  // Chunks start small, in case irregular quoting or another wide field comes soon.
  let size = FIRST_CHUNK_SIZE;
  for (lineEnds = 0; at < dialect.regularEnd && lineEnds < wanted;) {
    const stop = at + min(size, (dialect.regularEnd - at + 63) & ~63);
    slot = indexNextChunk(dialect, at, stop, slot);
    at = stop;
    size = min(size * 2, CHUNK_SIZE);
    if (at - load<u32>(slot - 4) < WIDE_FIELD || endedAtClosing) continue;
    at = skipPlain(
      dialect,
      endedInQuotes ? dialect.newline : dialect.separator,
      at,
      dialect.regularEnd,
    );
    if (at == stop) continue;
    endedAtBreak = 0;
    if (at - stop >= WIDE_FIELD) size = FIRST_CHUNK_SIZE;
  }
  // The steps may have gone past the regular text.
  if (at > dialect.regularEnd) lineEnds -= countByte(dialect.newline, dialect.regularEnd, at);
  while (slot > dialect.index + 4 && load<u32>(slot - 4) >= dialect.regularEnd) slot -= 4;
  return slot;
}
