/** Finds the words of a search in the URL of its results. */
import {
  AMPERSAND,
  bytes,
  COLON,
  COMMA,
  EQUALS,
  equalText,
  findByte,
  give,
  giveScratch,
  MINUS,
  NUMBER_SIGN,
  QUESTION_MARK,
  returned,
  scratch,
  SLASH,
} from "../memory/mod.ts";
import { searchParameterReader } from "../visitors/mod.ts";
import { decodeUrl } from "./_encodings.ts";

/** The host of a URL, which may lack its scheme. */
function siteOf(start: number, end: number): number {
  const slash = findByte(SLASH, start, end);
  const hasScheme = slash + 1 < end && bytes[slash + 1] === SLASH &&
    (slash === start || bytes[slash - 1] === COLON);
  const first = hasScheme ? slash + 2 : start;
  let at = first;
  while (at < end && !endsSite(bytes[at])) at++;
  return give(first, at);
}

function endsSite(byte: number): boolean {
  return byte === SLASH || byte === COLON || byte === QUESTION_MARK || byte === NUMBER_SIGN;
}

/** The first value of a parameter that is not empty. Some engines put theirs after the `#`. */
function valueOf(name: number, nameEnd: number, start: number, end: number): number {
  for (let at = start; at < end; at++) {
    if (bytes[at] !== QUESTION_MARK && bytes[at] !== AMPERSAND && bytes[at] !== NUMBER_SIGN) {
      continue;
    }
    const equals = at + 1 + nameEnd - name;
    if (equals >= end || bytes[equals] !== EQUALS) continue;
    if (!equalText(name, nameEnd, at + 1, equals)) continue;
    const valueEnd = findByte(NUMBER_SIGN, equals, findByte(AMPERSAND, equals, end));
    if (valueEnd > equals + 1) return give(equals + 1, valueEnd);
  }
  return give(0, 0);
}

export function searchKeyReader() {
  const parametersOf = searchParameterReader();
  return (site: number, siteEnd: number, path: number, pathEnd: number): number => {
    let name = parametersOf(siteOf(site, siteEnd), returned.end);
    const namesEnd = returned.end;
    if (name === namesEnd) return give(0, 0);
    while (name < namesEnd) {
      const nameEnd = findByte(COMMA, name, namesEnd);
      const value = valueOf(name, nameEnd, path, pathEnd);
      if (value < returned.end) return decodeUrl(value, returned.end);
      name = nameEnd + 1;
    }
    const out = scratch.reserve(1);
    bytes[out] = MINUS;
    return giveScratch(out, out + 1);
  };
}
