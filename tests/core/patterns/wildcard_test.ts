import { decode, encode } from "../../../core/memory/_text.ts";
import { compileWildcard, hasWildcard, wildcardLiteral } from "../../../core/patterns/_wildcard.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { subject, textOver } from "./support.ts";

const r = String.raw;

function matches(pattern, text, ignoreCase = false) {
  return compileWildcard(encode(pattern), ignoreCase)(...subject(text));
}

Deno.test("a wildcard matches the whole value", () => {
  const cases = [
    ["", "", true],
    ["", "a", false],
    ["*", "", true],
    ["?", "", false],
    ["abc", "abcd", false],
    ["ab*", "abcd", true],
    ["*cd", "abcd", true],
    ["*bc*", "abcd", true],
    ["ab*bc", "abc", false],
    ["a*b*b", "ab", false],
    ["?", "é", false],
    ["??", "é", true],
    ["a?c", "a\nc", true],
    [r`\*\?\\`, "*?\\", true],
    [r`\*`, "a", false],
    [r`\a`, "a", true],
    ["a\\", "a\\", true],
    ["*AB*", "xaby", false],
    ["*AB*", "xaby", true, true],
    ["*[@*", "{`", false, true],
    ["É", "é", false, true],
    ["*0123456789abcdefgh?j*", "-".repeat(40) + "0123456789abcdefghij-", true],
    ["*0123456789abcdefgh?j*", "-".repeat(40) + "0123456789abcdefgXij-", false],
    ["*a".repeat(50) + "*b*", "a".repeat(5000), false, true],
  ];
  for (const [pattern, text, expected, ignoreCase] of cases) {
    assert.equal(matches(pattern, text, ignoreCase), expected, `${pattern} on ${text}`);
  }
});

Deno.test("a wildcard takes bytes that are not UTF-8", () => {
  const test = compileWildcard(Uint8Array.of(...encode("*"), 0xff, 0, ...encode("*")), true);
  assert.equal(test(...subject(Uint8Array.of(0x80, 0xff, 0, 0xfe))), true);
  assert.equal(test(...subject(Uint8Array.of(0x80, 0xdf, 0, 0xfe))), false);
});

Deno.test("a pattern without wildcards is a literal", () => {
  for (const pattern of ["*", "a?", r`\\*`]) assert.ok(hasWildcard(encode(pattern)), pattern);
  for (const [pattern, text] of [["", ""], ["ab", "ab"], [r`a\*\?\\`, "a*?\\"], ["a\\", "a\\"]]) {
    assert.ok(!hasWildcard(encode(pattern)), pattern);
    assert.equal(decode(wildcardLiteral(encode(pattern))), text);
  }
});

function naive([token, ...rest], text) {
  if (token === undefined) return text === "";
  if (token === "*" && naive(rest, text)) return true;
  if (text === "") return false;
  if (token === "*") return naive([token, ...rest], text.slice(1));
  return (token === "?" || token.at(-1) === text[0]) && naive(rest, text.slice(1));
}

Deno.test("wildcards agree with a naive matcher", () => {
  const token = fc.constantFrom("*", "*", "*", "?", "a", "b", "A", r`\*`, r`\\`);
  const cases = [fc.array(token, { maxLength: 7 }), textOver("aaabbA*\\", 36), fc.boolean()];
  const property = fc.property(...cases, (tokens, text, ignoreCase) => {
    const fold = (part) => ignoreCase ? part.toLowerCase() : part;
    assert.equal(matches(tokens.join(""), text, ignoreCase), naive(tokens.map(fold), fold(text)));
  });
  check(property, 4000);
});
