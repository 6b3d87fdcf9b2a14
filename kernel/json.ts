// The scanner for JSON. It checks all of a value, and points a row's cells at the parts that a tree
// of keys selects. json_text.ts tells how it reports faults, and why it needs no end.
import {
  CASE_BIT,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  ONE,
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

const TEXT_OF_ONE = memory.data<u8>([ONE]);
/** Holds a key with its escapes undone. No key that can match is longer than this with them. */
const KEY_ROOM_SIZE = 1536;
const KEY_ROOM = memory.data(KEY_ROOM_SIZE + 16);

/** What is wanted of a value. Written by core/formats/json/scanner.ts. Address 0 wants nothing. */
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
 * The key that stood at one place in the last object. Most objects repeat the keys of the one before,
 * and one comparison then stands for finding a key's end, checking it and looking it up.
 */
@unmanaged
export class Guess {
  text!: v128;
  /** The offset of the colon. A key is never guessed unless that is within `text`. */
  colon!: usize;
  member!: usize;
}

const GUESS_SIZE: usize = 32;
const GUESSES_SIZE: usize = 1024;
/** The guesses for all objects of which no member is wanted. */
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
      setSlice(cell, TEXT_OF_ONE, TEXT_OF_ONE + usize(isTrue(first)));
    } else {
      setSlice(cell, start, end);
    }
  }
}

/** Passes over a key and its colon, and notes in `guess` what it found. */
function readKey(node: usize, guess: Guess, start: usize): usize {
  if (load<u8>(start) != QUOTE) return fail(start, Expected.Key);
  const after = inline.always(skipString(start + 1));
  if (after == 0) return 0;
  const colon = inline.always(skipSpace(after));
  if (load<u8>(colon) != COLON) return fail(colon, Expected.Colon);
  guess.text = v128.load(start);
  guess.colon = colon - start;
  guess.member = node == 0 ? 0 : inline.always(findJsonMember(node, start + 1, after - 1));
  if (guess.member == 0 && node != 0 && changetype<Node>(node).wholeOpener != 0) {
    hasExtraValue = true;
    // It must be found again in the next object.
    guess.colon = 0;
  }
  return colon + 1;
}

function readObject(node: usize, row: usize, at: usize, levels: i32): usize {
  if (levels == 0) return fail(at, Expected.LessDepth);
  at = inline.always(skipSpace(at + 1));
  if (load<u8>(at) == CLOSE_BRACE) return at + 1;
  let guesses = node == 0 ? 0 : changetype<Node>(node).guesses;
  if (guesses == 0) guesses = IDLE_GUESSES;
  let offset: usize = 0;
  while (true) {
    const guess = changetype<Guess>(guesses + offset);
    offset = (offset + GUESS_SIZE) % GUESSES_SIZE;
    const same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), guess.text)));
    if (usize(same) > guess.colon && guess.colon != 0) {
      at += guess.colon + 1;
    } else {
      at = readKey(node, guess, at);
      if (at == 0) return 0;
    }
    at = inline.always(skipSpace(at));
    const member = guess.member;
    at = inline.always(readJson(member, row, at, levels - 1));
    if (at == 0) return 0;
    if (load<u8>(at) != COMMA) {
      at = inline.always(skipSpace(at));
      if (load<u8>(at) == CLOSE_BRACE) return at + 1;
      if (load<u8>(at) != COMMA) return fail(at, Expected.ObjectEnd);
    }
    at = inline.always(skipSpace(at + 1));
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

/** How records are read. Written by core/formats/json/reader.ts. */
@unmanaged
export class Records {
  root!: usize;
  levels!: i32;
  newline!: u32;
  takesObjects!: u32;
  takesArrays!: u32;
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
    from = after;
    at = after - 1;
  }
  return from;
}
