import { decode, encode } from "../../../core/memory/_text.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { checkMatches, checkRefusals, compile, marked, patternsOf, textOver } from "./support.ts";

const r = String.raw;

Deno.test("basic syntax", () =>
  checkMatches("", [
    ["", "ab", "<>ab"],
    [r`^\(.*\) ABC \(.*\)$`, "x ABC y", "<x ABC y> x y"],
    [r`\(.*\)-\(.*\)`, "a-b-c", "<a-b-c> a-b c"],
    ["a+(b|c){2}?", "a+(b|c){2}?", "<a+(b|c){2}?>"],
    [r`a\+b\?c\{2,3\}`, "aaccccc", "<aaccc>cc"],
    [r`a\{,2\}`, "aaa", "<aa>a"],
    ["*a", "b*a", "b<*a>"],
    [r`^*\(*\)\|\+`, "**", "<**> *"],
    ["a^b$c", "a^b$c", "<a^b$c>"],
    [r`\(^a$\)\|^b`, "a", "<a> a"],
    [r`\(a\)\|b`, "b", "<b> -"],
    [r`\([a-c]*\)-\1`, "abc-bc", "a<bc-bc> bc"],
    [r`\(a\)\1`, "aA", "<aA> a", "rx_icase"],
    [r`\(a\)*b\1`, "b", null],
    [r`\<b\w*\>`, "ab bc_1-", "ab <bc_1>-"],
    [r`\bb\B`, "ab b bc", "ab b <b>c"],
    [r`\S\s\W`, "a\t-", "<a\t->"],
    ["\\`a\\|b\\'", "c\na\nb", "c\na\n<b>", "rx_newline"],
    [r`\.\*\[\/\\`, ".*[/\\", "<.*[/\\>"],
    ["..", "é", "<é>"],
    ["É", "é", null, "ncas"],
  ]));

Deno.test("extended syntax", () =>
  checkMatches("rx_extended", [
    ["a|ab|abc", "abcd", "<abc>d"],
    ["(a|ab)(c|bcd)?", "abc", "<abc> ab c"],
    ["(a|ab)(c|bcd)(d*)", "abcd", "<abcd> a bcd "],
    ["a*(ab)?", "aab", "<aab> ab"],
    ["(a*)*", "aab", "<aa>b aa"],
    ["(a*)+", "b", "<>b "],
    ["(a|(b))+", "ba", "<ba> a b"],
    ["a*?", "aa", "<aa>"],
    ["(a{2}){2,}", "aaaaa", "<aaaa>a aa"],
    ["a{0}b", "ab", "a<b>"],
    ["()a|", "b", "<>b -"],
    [r`\(\{a}\|)`, "({a}|)", "<({a}|)>"],
    ["a^b", "a^b", null],
    ["a$", "a\n", null],
    ["^b", "a\nb", null],
    ["a.[^x]", "a\n\n", "<a\n\n>"],
    ["^b$", "a\nb\nc", "a\n<b>\nc", "rx_newline"],
    ["^$", "a\n", "a\n<>", "rx_newline"],
    ["a.|a[^x]", "a\n", null, "rx_newline"],
  ]));

Deno.test("brackets and escapes for bytes", () =>
  checkMatches("rx_extended", [
    ["[]a-]+", "b]-a", "b<]-a>"],
    ["[^]]+", "]a]", "]<a>]"],
    ["[[:upper:][:digit:]]+", "aB1c", "a<B1>c"],
    ["[[:upper:]]+", "aB1", "<aB>1", "ncas"],
    ["[^a]", "Ab", "A<b>", "ncas"],
    ["[[.-.][=a=][]+", "b-a[", "b<-a[>"],
    [r`[\]+`, "a\\", "a<\\>"],
    [r`[\.\w]+`, "a\\.w", "a<\\.w>"],
    [r`[\\t]+`, "\t\\t", "\t<\\t>"],
    [r`[^\"]+`, '"a\\"', '"<a\\>"'],
    [r`[\b\t\x00-\x01]+`, "b\b\t\x01", "b<\b\t\x01>"],
    [r`\"\f\n\r\t\v\0\x08`, '"\f\n\r\t\v\0\b', '<"\f\n\r\t\v\0\b>'],
    [r`a\x2a`, "aa*", "a<a*>"],
    ["a\\\n+[b\\\nc]+", "aabc\n", "<aabc>\n"],
  ]));

Deno.test("POSIX mistakes say where they are and what to write", () => {
  checkRefusals("rx", [
    [r`ab\(c`, r`byte 3: "\(" is never closed; add "\)", or write "(" for the character`],
    [r`a\)`, r`byte 2: "\)" closes no group`],
    [r`\{2\}`, "has nothing to repeat"],
    [r`a\{2}`, r`begins no count; write "\{2,5\}"`],
    [r`(a)\1`, r`"\1" needs group 1 before it; a group is "\(...\)"`],
    [r`\(a\1\)`, "needs group 1"],
    [r`\d`, 'write "[0-9]"'],
    [r`\A`, r`"\A" is not POSIX syntax`],
    [r`\x1`, "two hexadecimal digits"],
    ["a\\", "ends the pattern"],
    ["a[b", 'byte 2: "[" is never closed'],
    ["[]", "is never closed"],
    ["[z-a]", '"z-a" is a reversed range'],
    ["[a-[:digit:]]", "a class as one end"],
    ["[[:alpah:]]", 'did you mean "alpha"'],
    ["[[:alpha]", 'add ":]"'],
    ["[:alpha:]", 'write "[[:alpha:]]"'],
    ["[[.space.]]", "collating element"],
  ]);
  checkRefusals("rx_extended", [
    ["*a", r`"*" has nothing to repeat; write "\*"`],
    ["^+", "has nothing to repeat"],
    ["a{x}", "begins no count"],
    ["a{3,2}", "counts reversed"],
    ["(?:a)", "use the pcre attribute"],
    ["a*****", "follows 4 other quantifiers"],
  ]);
});

function sed(args, input = "") {
  const folder = Deno.makeTempDirSync();
  try {
    Deno.writeFileSync(`${folder}/input`, encode(input));
    const options = { args: [...args, `${folder}/input`], env: { LC_ALL: "C" } };
    const { stdout, stderr } = new Deno.Command("sed", options).outputSync();
    assert.equal(decode(stderr), "");
    return decode(stdout);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function hasGnuSed() {
  try {
    return sed(["--version"]).includes("GNU sed");
  } catch {
    return false;
  }
}

const QUANTIFIERS = ["*", "+", "?", "{2}", "{1,2}", "{2,}"];
const ATOMS = ["a", "a", "b", "B", " ", ".", "[ab]", "[^a]", "[[:upper:]-]", r`\w`, r`\W`];
const ANCHOR = fc.constantFrom("", "", "", r`\b`, r`\<`, r`\>`);

// The C library misplaces anchors inside repeated groups, so they stay at the ends here.
// It can loop for ever on a repeated group that may be empty, so each of those takes a byte.
const PATTERN = fc.tuple(
  fc.oneof(ANCHOR, fc.constant("^")),
  patternsOf({
    atoms: ATOMS,
    quantifiers: QUANTIFIERS,
    anchors: [],
    wrappers: [["(", [")", ")?"]], ["([ab ](", ["))*", "))+", ")){1,2}"]]],
  }, 2),
  fc.oneof(ANCHOR, fc.constant("$")),
).map((parts) => parts.join(""));

/** An alternative that never matches, but takes enough steps for the backtracker to start marking. */
const DETOUR = r`|(|){11}\b\B`;

for (const attributes of ["rx", "rx_extended", "rx_extended,ncas"]) {
  Deno.test(`${attributes} finds what GNU sed finds`, { ignore: !hasGnuSed() }, () => {
    const spelled = (text) => attributes === "rx" ? text.replace(/[(){}|+?]/g, "\\$&") : text;
    const flag = attributes.endsWith("ncas") ? "I" : "";
    const patterns = fc.array(PATTERN, { minLength: 60, maxLength: 60 });
    const texts = fc.array(textOver("aaabbB -", 10), { minLength: 12, maxLength: 12 });
    const property = fc.property(fc.noShrink(patterns), fc.noShrink(texts), (patterns, texts) => {
      const steps = patterns.map((pattern) => `g;s/${spelled(pattern)}/<&>/${flag};p`);
      const options = [attributes === "rx" ? "-n" : "-nE", `h;${steps.join(";")}`];
      const lines = sed(options, texts.join("\n") + "\n").split("\n");
      patterns.forEach((pattern, column) => {
        for (const source of [pattern, pattern + DETOUR].map(spelled)) {
          const regex = compile(source, attributes);
          texts.forEach((text, row) => {
            const actual = marked(regex, text)?.slice(0, text.length + 2) ?? text;
            assert.equal(actual, lines[row * patterns.length + column], `${source} on "${text}"`);
          });
        }
      });
    });
    check(property, 3);
  });
}
