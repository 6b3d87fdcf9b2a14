// The scanner for JSON. It checks all of a value, and points a row's cells at the parts that a tree
// of keys selects. json_text.ts tells how it reports faults, and why it needs no end.
import {
  CASE_BIT,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  UPPER_A,
} from "./ascii";
import { addRow, Batch, rejectRow, setSlice } from "./batch";
import {
  Expected,
  fail,
  isFalse,
  isNull,
  isSpace,
  isTrue,
  mayHaveEscape,
  skipNumber,
  skipSpace,
  skipString,
  skipWord,
  startsNumber,
  unescapeJson,
} from "./json_text";
import { every } from "./vectors";

/** "01": the numbers that `false` and `true` stand for. */
const DIGITS_OF_TRUTH = memory.data<u8>([0x30, 0x31]);
/** Holds a key with its escapes undone. No key that can match is longer than this with them. */
const KEY_ROOM_SIZE = 1536;
const KEY_ROOM = memory.data(KEY_ROOM_SIZE + 16);

/** What is wanted of a value. Written by core/formats/_json/scanner.ts. Address 0 wants nothing. */
@unmanaged
export class Node {
  /** The offsets of the cells that take the value. That of a number has its lowest bit set. */
  cells!: usize;
  cellsEnd!: usize;
  /** For each wanted member: its name's length, its name in lower case, and its node. */
  members!: usize;
  membersEnd!: usize;
  /** A bit for the length of each name, modulo 32. */
  lengths!: u32;
  /** For each wanted element: its index and its node. */
  elements!: usize;
  elementsEnd!: usize;
  /** Where it has wanted members: `GUESSES_SIZE` bytes, which start as zeros. */
  guesses!: usize;
  /** Under nox, the bracket that the value must open with. All that it holds must then be wanted. */
  wholeOpener!: u32;
}

/**
 * What led up to one value in the last object: the brace or comma, the key, the colon and any space.
 * Most objects repeat the keys of the one before, and one comparison then stands for checking all that
 * and looking the key up.
 */
@unmanaged
export class Guess {
  head!: v128;
  tail!: v128;
  /** The length of that text. Nothing is guessed if it is 0, or more than the two vectors hold. */
  length!: usize;
  member!: usize;
}

const GUESS_SIZE: usize = 64;
const GUESSES_SIZE: usize = 2048;
/** The guesses shared by all objects that have no wanted member. */
const IDLE_GUESSES = memory.data(i32(GUESSES_SIZE), 16);

const MEMBER_SIZE = 12;

let hasEscapedCells = false;

/** Whether any cell has been left reversed since the last call: that marks a string with escapes. */
export function takeJsonEscapes(): bool {
  const result = hasEscapedCells;
  hasEscapedCells = false;
  return result;
}

let hasExtraValue = false;

/** Whether a value that nox refuses has been passed over since the last call. */
export function takeJsonExtra(): bool {
  const result = hasExtraValue;
  hasExtraValue = false;
  return result;
}

function equalsFolded(text: usize, lowerCase: usize, length: usize): bool {
  for (let offset: usize = 0; offset < length; offset += 16) {
    const part = v128.load(text + offset);
    const capitals = i8x16.lt_u(i8x16.sub(part, every(UPPER_A)), every(26));
    const folded = v128.or(part, v128.and(capitals, every(CASE_BIT)));
    const differing = i8x16.bitmask(i8x16.ne(folded, v128.load(lowerCase + offset)));
    if (differing != 0) return offset + ctz(differing) >= length;
  }
  return true;
}

function findName(node: Node, name: usize, length: usize): usize {
  for (let member = node.members; member < node.membersEnd; member += MEMBER_SIZE) {
    if (load<u32>(member) != length) continue;
    if (inline.always(equalsFolded(name, load<u32>(member, 4), length))) {
      return load<u32>(member, 8);
    }
  }
  return 0;
}

function findEscapedName(node: Node, start: usize, end: usize): usize {
  if (end - start > usize(KEY_ROOM_SIZE)) return 0;
  return findName(node, KEY_ROOM, unescapeJson(start, end, KEY_ROOM) - KEY_ROOM);
}

/** The node for the member whose name was the last string passed over, or 0. */
export function findJsonMember(nodeAt: usize, start: usize, end: usize): usize {
  const node = changetype<Node>(nodeAt);
  if (mayHaveEscape(start, end)) return findEscapedName(node, start, end);
  if (((node.lengths >> u32(end - start)) & 1) == 0) return 0;
  return inline.always(findName(node, start, end - start));
}

function findElement(node: Node, index: u32): usize {
  for (let element = node.elements; element < node.elementsEnd; element += 8) {
    if (load<u32>(element) == index) return load<u32>(element, 4);
  }
  return 0;
}

function fillCells(node: Node, row: usize, start: usize, end: usize): void {
  const first = load<u8>(start);
  if (node.wholeOpener != 0 && first != node.wholeOpener && !isNull(first)) hasExtraValue = true;
  if (first == QUOTE) {
    start++;
    end--;
    if (mayHaveEscape(start, end)) {
      const textStart = start;
      start = end;
      end = textStart;
      hasEscapedCells = true;
    }
  } else if (isNull(first)) {
    end = start;
  }
  for (let entry = node.cells; entry < node.cellsEnd; entry += 4) {
    const offset = load<u32>(entry);
    const cell = row + (offset & ~1);
    if ((offset & 1) != 0 && (isTrue(first) || isFalse(first))) {
      const digit = DIGITS_OF_TRUTH + usize(isTrue(first));
      setSlice(cell, digit, digit + 1);
    } else {
      setSlice(cell, start, end);
    }
  }
}

/** How many bytes at `at` are like those of `guess`, up to 16. */
function likeness(at: usize, guess: v128): usize {
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), guess)));
}

function isGuessed(guess: Guess, at: usize): bool {
  const same = likeness(at, guess.head);
  // Subtracting 1 wraps a length of 0 to the largest unsigned value, so one comparison rejects it too.
  if (guess.length - 1 < same) return true;
  return same == 16 && guess.length - 17 < likeness(at + 16, guess.tail);
}

/**
 * Passes over the key at `start` and its colon, and returns the address of the value. Notes in `guess`
 * what it found, with the text from `lead` on.
 */
function readKey(node: usize, guess: Guess, lead: usize, start: usize): usize {
  if (load<u8>(start) != QUOTE) return fail(start, Expected.Key);
  const after = inline.always(skipString(start + 1));
  if (after == 0) return 0;
  const colon = inline.always(skipSpace(after));
  if (load<u8>(colon) != COLON) return fail(colon, Expected.Colon);
  const value = inline.always(skipSpace(colon + 1));
  guess.head = v128.load(lead);
  guess.tail = v128.load(lead, 16);
  guess.length = value - lead;
  guess.member = node == 0 ? 0 : inline.always(findJsonMember(node, start + 1, after - 1));
  if (guess.member == 0 && node != 0 && changetype<Node>(node).wholeOpener != 0) {
    hasExtraValue = true;
    // It must be found again in the next object.
    guess.length = 0;
  }
  return value;
}

function readObject(node: usize, row: usize, at: usize, levels: i32): usize {
  if (levels == 0) return fail(at, Expected.LessDepth);
  let guesses = node == 0 ? 0 : changetype<Node>(node).guesses;
  if (guesses == 0) guesses = IDLE_GUESSES;
  let offset: usize = 0;
  while (true) {
    const guess = changetype<Guess>(guesses + offset);
    if (inline.always(isGuessed(guess, at))) {
      at += guess.length;
    } else {
      const mark = inline.always(skipSpace(at + usize(offset == 0)));
      if (load<u8>(mark) == CLOSE_BRACE) return mark + 1;
      if (offset != 0 && load<u8>(mark) != COMMA) return fail(mark, Expected.ObjectEnd);
      at = readKey(node, guess, at, skipSpace(mark + usize(offset != 0)));
      if (at == 0) return 0;
    }
    const member = guess.member;
    at = inline.always(readJson(member, row, inline.always(skipSpace(at)), levels - 1));
    if (at == 0) return 0;
    // Only the first guess starts with a brace, so a long object wraps around to the second.
    offset = max((offset + GUESS_SIZE) % GUESSES_SIZE, GUESS_SIZE);
  }
}

function readArray(node: usize, row: usize, at: usize, levels: i32): usize {
  if (levels == 0) return fail(at, Expected.LessDepth);
  at = skipSpace(at + 1);
  if (load<u8>(at) == CLOSE_BRACKET) return at + 1;
  for (let index: u32 = 0;; index++) {
    const element = node == 0 ? 0 : findElement(changetype<Node>(node), index);
    if (element == 0 && node != 0 && changetype<Node>(node).wholeOpener != 0) hasExtraValue = true;
    at = inline.always(readJson(element, row, at, levels - 1));
    if (at == 0) return 0;
    at = inline.always(skipSpace(at));
    if (load<u8>(at) != COMMA) break;
    at = inline.always(skipSpace(at + 1));
  }
  return load<u8>(at) == CLOSE_BRACKET ? at + 1 : fail(at, Expected.ArrayEnd);
}

/** Reads the value at `at`, which may nest `levels` deep, and returns the address after it or 0. */
export function readJson(node: usize, row: usize, at: usize, levels: i32): usize {
  const first = load<u8>(at);
  let after: usize;
  if (first == QUOTE) after = inline.always(skipString(at + 1));
  else if (startsNumber(first)) after = inline.always(skipNumber(at));
  else if (first == OPEN_BRACE) after = readObject(node, row, at, levels);
  else if (first == OPEN_BRACKET) after = readArray(node, row, at, levels);
  else after = skipWord(at);
  if (node != 0 && after != 0) inline.always(fillCells(changetype<Node>(node), row, at, after));
  return after;
}

/** How records are read. Written by core/formats/_json/reader.ts. */
@unmanaged
export class Records {
  root!: usize;
  levels!: i32;
  newline!: u32;
  takesObjects!: u32;
  takesArrays!: u32;
}

/**
 * The start of the next line if a record is the last thing on its own, and else `at`, the record's end.
 * The thread with the next block guesses that it starts at a line, and would have to scan it again.
 */
function afterLineEnd(at: usize, end: usize, newline: u32): usize {
  for (let next = at; next < end; next++) {
    const byte = load<u8>(next);
    if (byte == newline) return next + 1;
    if (!isSpace(byte) && byte != COMMA) break;
  }
  return at;
}

/**
 * Adds a row for each record, as `scanDelimited` does, but stops before a bad one. What it returns is
 * the start of a line or the end of a record. The fault of a record that nox refuses is its end.
 */
export function scanJson(
  recordsAt: usize,
  batchAt: usize,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  const records = changetype<Records>(recordsAt);
  const batch = changetype<Batch>(batchAt);
  for (let at = from; at < end && from < stop; at++) {
    const first = load<u8>(at);
    if (first == records.newline) from = at + 1;
    if (isSpace(first) || first == COMMA) continue;
    const isTaken = first == OPEN_BRACE
      ? records.takesObjects
      : u32(first == OPEN_BRACKET) & records.takesArrays;
    if (!isTaken || batch.count == batch.capacity) break;
    const row = addRow(batch, at);
    for (let cell = row; cell < row + batch.stride; cell += 8) store<u64>(cell, 0);
    hasExtraValue = false;
    const after = readJson(records.root, row, at, records.levels);
    if (after == 0 || after > end) {
      batch.count--;
      break;
    }
    if (hasExtraValue) rejectRow(batch, after);
    from = afterLineEnd(after, end, records.newline);
    at = from - 1;
  }
  return from;
}
