/** Sets of characters, as ranges of their codes. A character is a byte or a Unicode code point. */

/** Inclusive ranges, in ascending order, that do not touch. */
export type Ranges = readonly (readonly [low: number, high: number])[];

export const LAST_ASCII = 0x7f;
export const LAST_BYTE = 0xff;
export const LAST_CODE_POINT = 0x10ffff;

export function single(code: number): Ranges {
  return [[code, code]];
}

export function union(sets: readonly Ranges[]): Ranges {
  const merged: [number, number][] = [];
  const sorted = [...new Set(sets)].flat().sort((first, second) => first[0] - second[0]);
  for (const [low, high] of sorted) {
    const last = merged.at(-1);
    if (last !== undefined && low <= last[1] + 1) last[1] = Math.max(last[1], high);
    else merged.push([low, high]);
  }
  return merged;
}

export function complement(ranges: Ranges): Ranges {
  const gaps: [number, number][] = [];
  let next = 0;
  for (const [low, high] of ranges) {
    if (low > next) gaps.push([next, low - 1]);
    next = high + 1;
  }
  if (next <= LAST_CODE_POINT) gaps.push([next, LAST_CODE_POINT]);
  return gaps;
}

/** The part of the set from `first` to `last`. */
export function clip(ranges: Ranges, first: number, last: number): Ranges {
  return ranges
    .filter(([low, high]) => high >= first && low <= last)
    .map(([low, high]) => [Math.max(low, first), Math.min(high, last)]);
}

export function includes(ranges: Ranges, code: number): boolean {
  let first = 0;
  let last = ranges.length - 1;
  while (first <= last) {
    const middle = (first + last) >> 1;
    if (code < ranges[middle][0]) last = middle - 1;
    else if (code > ranges[middle][1]) first = middle + 1;
    else return true;
  }
  return false;
}

const CASE_BIT = 0x20;

/** The set with the other case of each ASCII letter in it. */
export function withBothCases(ranges: Ranges): Ranges {
  const letters = LETTERS.flatMap(([first, last]) => clip(ranges, first, last));
  return union([ranges, letters.map(([low, high]) => [low ^ CASE_BIT, high ^ CASE_BIT])]);
}

/** Builds a set from items such as "a-z" and "_". */
export function spans(...items: string[]): Ranges {
  return union(items.map((item) => [[item.charCodeAt(0), item.charCodeAt(item.length - 1)]]));
}

const LETTERS = spans("A-Z", "a-z");
export const WORD_CHARACTERS = spans("0-9", "A-Z", "_", "a-z");
export const WHITE_SPACE = spans("\t-\r", " ");
export const ANYTHING = complement([]);
export const NOT_NEWLINE = complement(spans("\n"));

/** The classes written `[:name:]`. */
export const NAMED_CLASSES: ReadonlyMap<string, Ranges> = new Map([
  ["alnum", spans("0-9", "A-Z", "a-z")],
  ["alpha", LETTERS],
  ["ascii", spans("\0-\x7f")],
  ["blank", spans("\t", " ")],
  ["cntrl", spans("\0-\x1f", "\x7f")],
  ["digit", spans("0-9")],
  ["graph", spans("!-~")],
  ["lower", spans("a-z")],
  ["print", spans(" -~")],
  ["punct", spans("!-/", ":-@", "[-`", "{-~")],
  ["space", WHITE_SPACE],
  ["upper", spans("A-Z")],
  ["word", WORD_CHARACTERS],
  ["xdigit", spans("0-9", "A-F", "a-f")],
]);
