// The statistics of loginf, a column at a time. core/profile/profiler.ts reads these structures.
import { SPACE, TAB } from "./ascii";
import { UNREAD } from "./digits";
import {
  addValue,
  countAgain,
  Distinct,
  EXCERPT_SIZE,
  hashText,
  isExact,
  sketchCells,
  writeExcerpt,
} from "./distinct";
import {
  addressKey,
  floatKey,
  integerKey,
  integerKind,
  isNegative,
  isString,
  KEY,
  KEYLESS,
  Kind,
  kindOf,
} from "./value_kind";
import { every } from "./vectors";

/** The count, sum and range of record lengths, cell lengths or field counts. */
@unmanaged
export class Spread {
  count!: f64;
  sum!: f64;
  least!: u32;
  most!: u32;
}

/** The cells of one kind. */
@unmanaged
export class Tally {
  count!: u64;
  lowestKey!: u64;
  highestKey!: u64;
  sampleCount!: u32;
  /** The first distinct values: excerpts, each with its record's number. */
  samples!: usize;
}

// A column is a Spread, a Distinct, and then its tallies. All are this far apart.
const PART_SIZE: u32 = 32;
const TALLIES: u32 = 2 * PART_SIZE;
/** After those of the kinds comes a tally for the first cell with blanks around it. */
const PADDED: u32 = Kind.string + 1;
/** The last tally is for the first cell with a byte that is not printable ASCII. */
const BINARY: u32 = Kind.string + 2;
const MOST_SAMPLES: u32 = 4;
const RECORD_OFFSET: u32 = EXCERPT_SIZE - 8;

function distinctOf(column: usize): Distinct {
  return changetype<Distinct>(column + PART_SIZE);
}

function tallyOf(column: usize, kind: u32): Tally {
  return changetype<Tally>(column + TALLIES + kind * PART_SIZE);
}

function spreadOver(spreadAt: usize, cell: usize, stride: usize, count: u32, shift: u32): void {
  const spread = changetype<Spread>(spreadAt);
  let least = spread.least;
  let most = spread.most;
  let sum: u64 = 0;
  for (let row: u32 = 0; row < count; row++, cell += stride) {
    const size = (load<u32>(cell, 4) - load<u32>(cell)) >> shift;
    least = min(least, size);
    most = max(most, size);
    sum += size;
  }
  spread.count += count;
  spread.sum += f64(sum);
  spread.least = least;
  spread.most = most;
}

function addSample(tally: Tally, start: usize, length: u32, record: f64): void {
  const hash = hashText(start, length);
  const end = tally.samples + tally.sampleCount * EXCERPT_SIZE;
  for (let sample = tally.samples; sample < end; sample += EXCERPT_SIZE) {
    if (load<u64>(sample) == hash) return;
  }
  writeExcerpt(end, hash, start, length);
  store<f64>(end + RECORD_OFFSET, record);
  tally.sampleCount++;
}

/** Whether the text holds a control character, or a byte outside ASCII. */
function hasBinary(start: usize, length: u32): bool {
  for (let offset: u32 = 0; offset < length; offset += 16) {
    // Adding one turns DEL, and all above it, into numbers below the printable ones.
    const shifted = i8x16.add(v128.load(start + offset), every(1));
    const odd = i8x16.bitmask(i8x16.le_s(shifted, every(SPACE)));
    if ((odd & ((1 << min(length - offset, 16)) - 1)) != 0) return true;
  }
  return false;
}

function isBlank(at: usize): bool {
  return load<u8>(at) == SPACE || load<u8>(at) == TAB;
}

/** Tallies any one cell, and returns its kind. */
function tallyCell(column: usize, cell: usize, record: f64): u32 {
  let start = load<u32>(cell) as usize;
  let end = load<u32>(cell, 4) as usize;
  const padded = tallyOf(column, PADDED);
  if (start < end && (isBlank(start) || isBlank(end - 1))) {
    if (padded.sampleCount == 0) addSample(padded, start, u32(end - start), record);
    while (start < end && isBlank(start)) start++;
    while (start < end && isBlank(end - 1)) end--;
  }
  const length = u32(end - start);
  const kind = kindOf(start, length);
  const tally = tallyOf(column, kind & ~KEYLESS);
  const binary = tallyOf(column, BINARY);
  tally.count++;
  if (kind < KEYLESS) {
    tally.lowestKey = min(tally.lowestKey, load<u64>(KEY));
    tally.highestKey = max(tally.highestKey, load<u64>(KEY));
  } else if (binary.sampleCount == 0 && hasBinary(start, length)) {
    addSample(binary, start, length, record);
  }
  if (tally.sampleCount < MOST_SAMPLES) addSample(tally, start, length, record);
  return kind & ~KEYLESS;
}

// The next loops take the usual cells, and call nothing, so that their state stays in registers.
// Each stops at the first cell that it leaves to `tallyCell`, and returns its address.

/** Counts values that are in the table of distinct values, which need no classifying. */
function tallyRepeats(column: usize, cell: usize, end: usize, stride: usize): usize {
  const slots = distinctOf(column).slots;
  const limit = distinctOf(column).limit;
  for (; cell < end; cell += stride) {
    const start = load<u32>(cell);
    const kind = inline.always(countAgain(slots, limit, start, load<u32>(cell, 4) - start));
    if (kind < 0) break;
    tallyOf(column, kind).count++;
  }
  return cell;
}

function tallyStrings(column: usize, cell: usize, end: usize, stride: usize): usize {
  const seeksBinary = tallyOf(column, BINARY).sampleCount == 0;
  let count = 0;
  for (; cell < end; cell += stride, count++) {
    const start = load<u32>(cell) as usize;
    const length = load<u32>(cell, 4) - u32(start);
    if (min(load<u8>(start), load<u8>(start + length - 1)) <= SPACE) break;
    if (!inline.always(isString(start, length))) break;
    if (seeksBinary && inline.always(hasBinary(start, length))) break;
  }
  tallyOf(column, Kind.string).count += count;
  return cell;
}

/** Takes values of one kind. `family` is a constant, so that each use compiles to its own loop. */
function tallyKeys(
  family: u32,
  kind: u32,
  tally: Tally,
  cell: usize,
  end: usize,
  stride: usize,
): usize {
  let lowest = tally.lowestKey;
  let highest = tally.highestKey;
  let count = 0;
  for (; cell < end; cell += stride, count++) {
    const start = load<u32>(cell) as usize;
    const length = load<u32>(cell, 4) - u32(start);
    let key: u64;
    if (family == Kind.float) key = inline.always(floatKey(start, length));
    else if (family == Kind.address) key = inline.always(addressKey(start, length));
    else {
      key = inline.always(integerKey(start, length));
      if (inline.always(integerKind(key, isNegative(start))) != kind) break;
    }
    if (key == UNREAD) break;
    lowest = min(lowest, key);
    highest = max(highest, key);
  }
  tally.lowestKey = lowest;
  tally.highestKey = highest;
  tally.count += count;
  return cell;
}

/** Takes the cells that are of the same kind as the one before them. */
function tallyAlike(column: usize, kind: u32, cell: usize, end: usize, stride: usize): usize {
  const tally = tallyOf(column, kind);
  if (kind == Kind.blank || tally.sampleCount < MOST_SAMPLES) return cell;
  if (kind == Kind.string) return tallyStrings(column, cell, end, stride);
  if (kind == Kind.float) {
    return inline.always(tallyKeys(Kind.float, kind, tally, cell, end, stride));
  }
  if (kind == Kind.address) {
    return inline.always(tallyKeys(Kind.address, kind, tally, cell, end, stride));
  }
  return inline.always(tallyKeys(Kind.unsigned31, kind, tally, cell, end, stride));
}

function profileColumn(column: usize, cells: usize, stride: usize, count: u32, first: f64): void {
  const distinct = distinctOf(column);
  const end = cells + count * stride;
  let cell = cells;
  spreadOver(column, cells, stride, count, 0);
  for (; isExact(distinct); cell += stride) {
    cell = tallyRepeats(column, cell, end, stride);
    if (cell == end) return;
    const kind = tallyCell(column, cell, first + f64((cell - cells) / stride));
    addValue(distinct, load<u32>(cell), load<u32>(cell, 4) - load<u32>(cell), kind);
  }
  sketchCells(distinct.sketch, cell, end, stride);
  while (cell < end) {
    const kind = tallyCell(column, cell, first + f64((cell - cells) / stride));
    cell = tallyAlike(column, kind, cell + stride, end, stride);
  }
}

function fieldsSize(row: usize): usize {
  return load<u32>(row, 12) - load<u32>(row, 8);
}

const RAGGED_ROW_SIZE: u32 = 16;
/** The cells and text of this many rows stay in the L1 cache while each column is processed. */
const LONGEST_RUN: u32 = 128;

/**
 * Adds ragged rows to the Spreads of record lengths and field counts at `totals`, and to the columns
 * whose addresses are listed at `columns`; a zero there leaves one out. Stops before a row with more
 * than `width` fields, and returns how many rows it did.
 */
export function profileRows(
  row: usize,
  count: u32,
  first: f64,
  totals: usize,
  columns: usize,
  width: u32,
): u32 {
  let done: u32 = 0;
  while (done < count) {
    // Neighbouring rows with the same number of fields have their cells a fixed stride apart.
    const cells = load<u32>(row, 8) as usize;
    const stride = fieldsSize(row);
    if (stride > width * 8) break;
    let run: u32 = 1;
    for (const longest = min(count - done, LONGEST_RUN); run < longest; run++) {
      const next = row + run * RAGGED_ROW_SIZE;
      if (fieldsSize(next) != stride || load<u32>(next, 8) != cells + run * stride) break;
    }
    spreadOver(totals, row, RAGGED_ROW_SIZE, run, 0);
    spreadOver(totals + PART_SIZE, row + 8, RAGGED_ROW_SIZE, run, 3);
    for (let offset: usize = 0; offset < stride; offset += 8) {
      const column = load<u32>(columns + (offset >> 1)) as usize;
      if (column != 0) profileColumn(column, cells + offset, stride, run, first + done);
    }
    done += run;
    row += run * RAGGED_ROW_SIZE;
  }
  return done;
}
