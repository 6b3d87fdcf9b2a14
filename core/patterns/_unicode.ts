/** Unicode for the `utf` and `ucp` attributes: reading UTF-8, and the characters of a property. */
import { LAST_ASCII, LAST_CODE_POINT, type Ranges } from "./_ranges.ts";

const FIRST_SURROGATE = 0xd800;
const LAST_SURROGATE = 0xdfff;
const FIRST_ASTRAL = 0x10000;

export function isCharacter(code: number): boolean {
  return code <= LAST_CODE_POINT && (code < FIRST_SURROGATE || code > LAST_SURROGATE);
}

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

export function encodedLength(code: number): number {
  if (code <= LAST_ASCII) return 1;
  if (code < 0x800) return 2;
  return code < FIRST_ASTRAL ? 3 : 4;
}

/** The character whose UTF-8 begins at `at`, or -1 if no valid one lies before `end`. */
export function characterAt(text: Uint8Array, at: number, end: number): number {
  if (at >= end) return -1;
  const lead = text[at];
  if (lead <= LAST_ASCII) return lead;
  const length = Math.clz32(~(lead << 24));
  if (length < 2 || length > 4 || at + length > end) return -1;
  let code = lead & (0x7f >> length);
  for (let offset = 1; offset < length; offset++) {
    if (!isContinuation(text[at + offset])) return -1;
    code = (code << 6) | (text[at + offset] & 0x3f);
  }
  return isCharacter(code) && encodedLength(code) === length ? code : -1;
}

/** What each `[:name:]` means under `ucp`, as the inside of a JavaScript character class. */
export const UNICODE_CLASSES: Readonly<Record<string, string>> = {
  alnum: "\\p{L}\\p{N}",
  alpha: "\\p{L}",
  blank: "\\t\\p{Zs}\\u180e",
  cntrl: "\\p{Cc}",
  digit: "\\p{Nd}",
  graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}",
  lower: "\\p{Ll}",
  print: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Zs}",
  punct: "\\p{P}$+<=>^`|~",
  space: "\\p{White_Space}\\u180e",
  upper: "\\p{Lu}",
  word: "\\p{L}\\p{N}_",
};

const PERL_PROPERTIES = new Map([
  ["L&", "\\p{LC}"],
  ["Xan", UNICODE_CLASSES.alnum],
  ["Xps", UNICODE_CLASSES.space],
  ["Xsp", UNICODE_CLASSES.space],
  ["Xwd", UNICODE_CLASSES.word],
]);

/** The characters of `\p{name}`, if there is such a category, property or script. */
export function propertyRanges(name: string): Ranges | undefined {
  const members = PERL_PROPERTIES.get(name);
  if (members !== undefined) return unicodeRanges(members);
  if (!/^\w+([=:]\w+)?$/.test(name)) return undefined;
  for (const spelling of [name.replace(":", "="), `Script=${name}`]) {
    try {
      return unicodeRanges(`\\p{${spelling}}`);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return undefined;
}

const knownRanges = new Map<string, Ranges>();

/** The characters in a JavaScript character class. The runtime's tables spare us our own. */
export function unicodeRanges(members: string): Ranges {
  let ranges = knownRanges.get(members);
  if (ranges === undefined) {
    const runs = new RegExp(`[${members}]+`, "gu");
    ranges = Array.from(everyCharacter().matchAll(runs), ([run]) => {
      const last = Array.from(run.slice(-2)).at(-1)!;
      return [run.codePointAt(0)!, last.codePointAt(0)!];
    });
    knownRanges.set(members, ranges);
  }
  return ranges;
}

let allCharacters: string | undefined;

function everyCharacter(): string {
  if (allCharacters !== undefined) return allCharacters;
  const units = new Uint16Array(2 * LAST_CODE_POINT);
  let length = 0;
  for (let code = 0; code < FIRST_ASTRAL; code++) if (isCharacter(code)) units[length++] = code;
  const firstTrail = (FIRST_SURROGATE + LAST_SURROGATE + 1) / 2;
  for (let lead = FIRST_SURROGATE; lead < firstTrail; lead++) {
    for (let trail = firstTrail; trail <= LAST_SURROGATE; trail++) {
      units[length++] = lead;
      units[length++] = trail;
    }
  }
  return allCharacters = new TextDecoder("utf-16le").decode(units.subarray(0, length));
}
