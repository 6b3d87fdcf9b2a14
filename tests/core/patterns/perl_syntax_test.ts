import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { checkMatches, checkRefusals, compile, offsets, patternsOf, textOver } from "./support.ts";

const r = String.raw;

Deno.test("Perl-style quantifiers and groups", () =>
  checkMatches("pcre", [
    ["a|ab", "ab", "<a>b"],
    ['"(.*?)"', '"a" "b"', '<"a"> "b" a'],
    ["a{2,}?", "aaa", "<aa>a"],
    ["a{,2}", "aaa", "<aa>a"],
    ["a{x}{", "a{x}{", "<a{x}{>"],
    ["a++a", "aaa", null],
    ["(?>a|ab)c", "abc", null],
    ["(?>(a))b|ac", "ac", "<ac> -"],
    ["(a*)*", "aab", "<aa>b "],
    ["(|a)+", "a", "<>a "],
    ["(?:(a)|b)*", "ab", "<ab> a"],
    ["(?|(a)|(b)(c))(d)", "ad", "<ad> a - d"],
    [r`^(<)?\w(?(1)>|!)$`, "a!", "<a!> -"],
    [r`^(?<q>")?\w(?(<q>)")$`, '"a', null],
    [r`(?(?=a)ab|c)`, "acab", "a<c>ab"],
    [r`a\Kb`, "ab", "a<b>"],
    ["a(?#note)+", "aa", "<aa>"],
  ]));

Deno.test("look-around and back-references", () =>
  checkMatches("pcre", [
    [r`\w(?=(\d))`, "ab1", "a<b>1 1"],
    ["a(?!(b))", "abac", "ab<a>c -"],
    ["(?<=a|bc)d", "cdbcd", "cdbc<d>"],
    ["(?<=a)b", "b", null],
    ["(?<!a)b", "abb", "ab<b>"],
    ["(?<=^a{2})b", "aab", "aa<b>"],
    [r`(\w)\1\g1\g{-1}`, "abbbb", "a<bbbb> b"],
    [r`(?<n>a)\k<n>\k'n'\k{n}\g{n}(?P=n)`, "aaaaaa", "<aaaaaa> a"],
    [r`(a)(?i)\1`, "aA", "<aA> a"],
    [r`^(a\1?){3}`, "aaaaaaa", "<aaaaaa>a aaa"],
    [r`(?:\2b|(a)(c))+`, "accb", "<accb> a c"],
    [r`(a)?b\1`, "b", null],
    [r`(a?)\1*b`, "b", "<b> "],
  ]));

Deno.test("Perl-style characters and anchors", () =>
  checkMatches("pcre", [
    [r`\d\D\s\S\w\W\h\H\v\V\N`, "1a b_-\tc\vde", "<1a b_-\tc\vde>"],
    [r`\a\e\cA\0\101\o{102}\x9\x{43}\"`, '\x07\x1b\x01\0AB\tC"', '<\x07\x1b\x01\0AB\tC">'],
    [r`[\w-.]+`, "!a-.", "!<a-.>"],
    [r`[]\]\b\\]+`, "b]\b\\", "b<]\b\\>"],
    ["[[:^alpha:]]+", "a12", "a<12>"],
    [r`\Q(a|*\E+[\Q]-a\E]+`, "(a|**]-^", "<(a|**]->^"],
    ["a\\\nb", "ab", "<ab>"],
    [r`\R\R`, "\r\n", null],
    [r`\p{Lu}\PL`, "aB1", "a<B1>"],
    ["a.", "a\n", null],
    ["a$", "a\n", "<a>\n"],
    ["a$", "a\n\n", null],
    [r`\Aa\Z\n\z`, "a\n", "<a\n>"],
    ["(?m)^$", "a\n", null],
  ]));

Deno.test("inline flags hold to the end of their group", () =>
  checkMatches("pcre", [
    ["a(?i)b", "AB aB", "AB <aB>"],
    ["(?:(?i)a|b)c", "BC Bc", "BC <Bc>"],
    ["(?i:a)(?-i)b", "AB Ab", "AB <Ab>", "ncas"],
    ["(?^)a", "Aa", "A<a>", "ncas"],
    ["(?sm)^b.$", "a\nb\n\nc", "a\n<b\n>\nc"],
    ["(?x) a + [ ] \\  # note\n b", "aa  b", "<aa  b>"],
    ["(?xx)[a b]+", "ab a", "<ab> a"],
    ["(?U)a+", "aa", "<a>a"],
    ["(?n)(a)(?<x>b)", "ab", "<ab> b"],
  ]));

Deno.test("utf takes characters, and ucp their properties", () =>
  checkMatches("utf", [
    ["(.)(.+)(.)", "éaあb😀", "<éaあb😀> é aあb 😀"],
    ["é+", "ééa", "<éé>a"],
    ["[ぁ-ん]{2}", "アあいう", "ア<あい>う"],
    ["[^あ]*い", "あaういb", "あ<aうい>b"],
    [r`\x{3042}\N{U+e9}\xe9`, "あéé", "<あéé>"],
    [r`\p{Han}+\p{^Han}`, "の東京へ", "の<東京へ>"],
    ["(?<=é.)b", "éあb", "éあ<b>"],
    [r`\B`, "aéb", null],
    [r`\C\C`, "é", "<é>"],
    [r`\w+`, "éa", "é<a>"],
    [r`\w+\s\d`, "-éa\u3000１", "-<éa\u3000１>", "ucp"],
    [r`\ba.\b`, "éab aé", "éab <aé>", "ucp"],
    ["[[:upper:]]", "éÉ", "é<É>", "ucp"],
  ]));

Deno.test("under utf, invalid bytes match no character", () => {
  const regex = compile(".+", "utf,no_utf_check");
  const invalid = [[0x80], [0xc0, 0x80], [0xe3, 0x81], [0xed, 0xa0, 0x80], [
    0xf4,
    0x90,
    0x80,
    0x80,
  ]];
  for (const bytes of invalid) {
    assert.equal(offsets(regex, Uint8Array.from(bytes)), null);
    assert.deepEqual(offsets(regex, Uint8Array.of(0x61, ...bytes, 0x62)), [0, 1]);
  }
});

Deno.test("Perl-style mistakes say where they are and what to write", () =>
  checkRefusals("pcre", [
    ["a(b", r`byte 2: "(" is never closed; add ")", or write "\(" for the character`],
    ["a)", 'byte 2: ")" closes no group'],
    ["a**", 'byte 3: "*" has nothing to repeat'],
    ["[a", "is never closed"],
    ["[a-", "is never closed"],
    ["(?#a", "is never closed"],
    [r`[a-\d]`, "a class as one end"],
    ["[[.a.]]", "collating element"],
    ["(?z)", '"(?z)" begins no known group'],
    [r`\y`, r`"\y" has no meaning here`],
    ["a\\", "ends the pattern"],
    [r`\u0041`, r`"\u" gives no character`],
    [r`\x{100}`, "add the utf attribute"],
    [r`\x{d800}`, "not a Unicode character", "utf"],
    [Uint8Array.of(0xff), "is not UTF-8", "utf"],
    [r`\p{Han}`, "add the utf attribute"],
    [r`\p{Nothing}`, "names no Unicode property"],
    [r`(a)\2`, r`"\2" refers to no group; the pattern has 1`],
    [r`(?<name>a)\k<nmae>`, 'did you mean "name"'],
    ["(?<1a>b)", "bad name"],
    ["(?<a>b)(?<a>c)", "add the dupnames attribute"],
    ["(?<a>b)".repeat(33), "more than 32 groups", "dupnames"],
    ["(?<=a+)b", "look-behind of varying length"],
    [r`(a)(?<=\1)`, "look-behind of varying length"],
    [r`(?=a\K)`, "inside a look-around"],
    ["(a)(?(1)a|b|c)", "more than two branches"],
    ["(?(?:a)b)", "as its condition"],
    ["(?(?=(?(?=a)b))c)", "condition within a condition"],
    ["a(?R)", '"(?R)" is not supported: it is recursion'],
    ["(a)(?1)", "recursion"],
    [r`(a)\g<1>`, "recursion"],
    ["(?(DEFINE)a)", "recursion"],
    ["(?C1)", "callout"],
    ["a(*SKIP)", '"(*SKIP" is not supported: it is a verb'],
    [r`\X`, "grapheme cluster"],
  ]));

const GREEDY = ["*", "+", "?", "{2}", "{1,3}", "{2,}"];
const QUANTIFIERS = [...GREEDY, ...GREEDY.map((quantifier) => `${quantifier}?`)];
const ATOMS = ["a", "a", "b", "B", ".", "[ab]", "[^a]", r`\w`, r`\W`, r`\s`, r`\n`];

// JavaScript rejects a loop's empty turns, and unsets its groups at each turn. So a repeated group
// here always takes a byte, and groups are compared only where none is repeated.
const LOOKS = ["(", "(?:", "(?=", "(?!"].map((open) => [open, [")"]]);
const LOOPS = [["(?:.(?:", ["))*", "))+?"]], ["(?:a(", ["))+", ")){0,2}", "))*?"]]];
const ANCHORS = ["^", "$", r`\b`, r`\B`, "(?<=a)", r`(?<![ab]\w|^)`];

function patternsWith(wrappers, atoms = ATOMS) {
  return patternsOf({ atoms, quantifiers: QUANTIFIERS, anchors: ANCHORS, wrappers }, 2);
}

/** An alternative that never matches, but takes enough steps for the backtracker to start marking. */
const DETOUR = r`(?:|){11}\b\B|`;

const FLAGS = { i: "caseless", s: "dotall", m: "multiline,alt_circumflex", u: "utf" };

function checkAgainstRegExp(patterns, alphabet, withGroups, always = "") {
  const texts = fc.array(textOver(alphabet, 10), { minLength: 6, maxLength: 6 });
  const property = fc.property(patterns, fc.subarray([..."ism"]), texts, (pattern, some, texts) => {
    const flags = [...some, ...always];
    const oracle = new RegExp(pattern, `dg${flags.join("")}`);
    const attributes = ["dollar_endonly,match_unset_backref", ...flags.map((flag) => FLAGS[flag])];
    for (const source of [pattern, DETOUR + pattern]) {
      const regex = compile(source, attributes.join());
      texts.forEach((text, index) => {
        const inBytes = (at) => at < 0 ? at : new TextEncoder().encode(text.slice(0, at)).length;
        const from = oracle.lastIndex = Math.min(index % 3, text.length);
        const expected = oracle.exec(text)?.indices.flatMap((pair) => pair ?? [-1, -1]);
        const compared = withGroups ? undefined : 2;
        assert.deepEqual(
          offsets(regex, text, inBytes(from))?.slice(0, compared),
          expected?.map(inBytes).slice(0, compared),
        );
      });
    }
  });
  check(property, 200);
}

Deno.test("groups and look-arounds agree with RegExp", () =>
  checkAgainstRegExp(patternsWith(LOOKS), "aaabbB \n", true));

Deno.test("loops agree with RegExp", () =>
  checkAgainstRegExp(patternsWith([...LOOKS, ...LOOPS]), "aaabbB \n", false));

Deno.test("back-references agree with RegExp", () => {
  const patterns = fc.tuple(patternsWith(LOOKS), patternsWith(LOOKS, [...ATOMS, r`\1`, r`\1`]));
  checkAgainstRegExp(patterns.map(([first, rest]) => `(${first})(?:${rest})`), "aaabB", true);
});

Deno.test("utf agrees with RegExp", () => {
  const patterns = patternsWith(LOOKS, [...ATOMS, "é", "[aあ]", "[^é]"]);
  checkAgainstRegExp(patterns, "aabéあ\n", true, "u");
});
