import { RecordError, ToolError } from "../../../core/messages/_errors.ts";
import { REGEX_ATTRIBUTES } from "../../../core/patterns/regex.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { checkMatches, checkRefusals, compile, marked, offsets, subject } from "./support.ts";

const r = String.raw;

Deno.test("each Perl-style attribute selects that syntax and does its job", () =>
  checkMatches("", [
    ["a[]|[^]b", "a\nb", "a<\nb>", "allow_empty_class"],
    [r`\u0041\x42\U\u\xg`, "ABUuxg", "<ABUuxg>", "alt_bsux"],
    ["(?m)^$", "a\n", "a\n<>", "alt_circumflex"],
    ["b", "ab", null, "anchored"],
    ["a+", "aab", "<aa>b", "anchored"],
    ["a+", "aA", "<aA>", "caseless"],
    ["a$", "a\n", null, "dollar_endonly"],
    ["a.", "a\n", "<a\n>", "dotall"],
    [r`(?:(?<n>a)|(?<n>b))\k<n>`, "abb", "a<bb> b b", "dupnames"],
    ["a b #c", "ab", "<ab>", "extended"],
    ["b", "a\nb", null, "firstline"],
    [r`\nb`, "a\nb", "a<\nb>", "firstline"],
    [r`(a)?b\1`, "b", "<b> -", "match_unset_backref"],
    ["^b$", "a\nb\nc", "a\n<b>\nc", "multiline"],
    ["^a", "a", null, "notbol"],
    ["^a", "a\na", "a\n<a>", "notbol,multiline"],
    [r`\Aa\z`, "a", "<a>", "notbol,noteol"],
    ["a$", "a", null, "noteol"],
    ["a*?", "baa", "b<a>a", "notempty"],
    ["a*", "b", null, "notempty"],
    ["a*", "bb", "b<>b", "notempty_atstart"],
    ["(a+)(a+?)", "aaa", "<aaa> a aa", "ungreedy"],
    ["(*UTF)(*UCP)\\w", "é", "<é>", "pcre"],
    [r`.*\d`, "\na1", "\n<a1>", "no_dotstar_anchor,no_start_optimize,alt_verbnames"],
  ]));

Deno.test("attributes are checked", () =>
  checkRefusals("", [
    ["a", 'did you mean "rx_extended"', "rx_extnded"],
    ["a", "the usual ones are", "constructor"],
    ["a", '"rx_newline" asks for POSIX syntax and "dotall" for Perl style', "dotall,rx_newline"],
    [r`\C`, "never_backslash_c", "never_backslash_c"],
    ["(*UTF)a", "never_utf forbids utf", "never_utf"],
    ["a", "never_ucp forbids ucp", "never_ucp,ucp"],
  ]));

Deno.test("the reference page gives each attribute's help", () => {
  const page = Deno.readTextFileSync(new URL("../../../docs/patterns.md", import.meta.url));
  const plain = page.replaceAll("`", "").replace(/ +/g, " ");
  for (const [name, help] of Object.entries(REGEX_ATTRIBUTES)) {
    assert.ok(plain.includes(`| ${name} | ${help} |`), name);
  }
});

Deno.test("groups are counted and named", () => {
  const regex = compile("(a)(?<x>b)(?:c)(?P<y>d)(?'z'e)", "pcre");
  assert.equal(regex.groupCount, 4);
  assert.deepEqual([...regex.names], [["x", 2], ["y", 3], ["z", 4]]);
});

Deno.test("a search from the middle still sees what is before it", () => {
  const cases = [
    ["a", "aba", 1, "ab<a>"],
    ["^a", "aa", 1, null],
    [r`\ba`, "aa a", 1, "aa <a>"],
    ["(?<=a)b", "ab", 1, "a<b>"],
    [r`\Gb`, "abb", 1, "a<b>b"],
    [r`\Gb`, "aab", 1, null],
    ["$", "a", 1, "a<>"],
    ["", "a", 2, null],
    ["(*UTF)", "éa", 1, "é<>a"],
  ];
  for (const [pattern, text, from, expected] of cases) {
    assert.equal(marked(compile(pattern, "pcre"), text, from), expected, pattern);
  }
});

Deno.test("every byte value can be matched and skipped", () => {
  const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  for (const byte of all) {
    const escape = `\\x${byte.toString(16).padStart(2, "0")}`;
    assert.deepEqual(offsets(compile(`[^${escape}]*`), all), [0, byte]);
    assert.deepEqual(offsets(compile(`${escape}\\+`), all), [byte, byte + 1]);
  }
});

Deno.test("patterns that make a plain backtracker explode give their answers", () => {
  const length = 3000;
  const run = "a".repeat(length);
  const classics = [
    "(a+)+",
    "(a*)*",
    "(a|a)*",
    "(a|aa)+",
    "(a?){40}a{40}",
    "(.*a){20}",
    "a*a*a*a*",
  ];
  const perl = ["(a+?)+?", "((?=a)a+)+", "(?:(?>a)|a)*", "(?:(?<=a)a|a)*", "(?:(?:|){30}a)*"];
  for (const attributes of ["rx_extended", "rx_extended,ncas", "pcre", "caseless", "utf"]) {
    for (const pattern of attributes.startsWith("rx") ? classics : [...classics, ...perl]) {
      assert.equal(offsets(compile(`^${pattern}$`, attributes), `${run}!`), null, pattern);
      // Here a match exists, so the automaton cannot spare the backtracker the work.
      const found = offsets(compile(`${pattern}c|!`, attributes), `${run}!`);
      assert.deepEqual(found.slice(0, 2), [length, length + 1], pattern);
    }
  }
});

Deno.test("the longest match is found among exponentially many", () => {
  const found = offsets(compile("(a|aa)*(ab)?", "rx_extended"), `${"a".repeat(5000)}b!`);
  assert.deepEqual(found, [0, 5001, 4998, 4999, 4999, 5001]);
});

Deno.test("a long value needs no deep call stack", () => {
  const found = offsets(compile("^(a|b)*$", "pcre"), "ab".repeat(250_000));
  assert.deepEqual(found, [0, 500_000, 499_999, 500_000]);
});

Deno.test("the automaton stays right when it outgrows its cache", () => {
  const regex = compile("a[ab]{17}c", "rx_extended");
  const counting = Array.from({ length: 6000 }, (_, index) => (index * 40503).toString(2)).join("");
  const noise = counting.replaceAll("0", "a").replaceAll("1", "b");
  assert.equal(regex.test(...subject(`${noise}${"b".repeat(18)}c`)), false);
  assert.equal(regex.test(...subject(`a${"b".repeat(17)}c`)), true);
});

Deno.test("a search that cannot be bounded costs one record", () => {
  const regex = compile(r`(a|a)*\1b|!`, "pcre");
  assert.throws(
    () => offsets(regex, `${"a".repeat(60)}!`),
    (error) => error instanceof RecordError && error.message.includes("steps"),
  );
  assert.equal(marked(regex, "aab"), "<aab> a");
});

Deno.test("patterns past a limit are refused, and those at it work", () => {
  for (const attributes of ["rx_extended", "pcre"]) {
    checkRefusals(attributes, [
      ["a".repeat(100_001), "over 100000 bytes"],
      ["(".repeat(101) + ")".repeat(101), 'byte 101: "(" is nested more than 100 deep'],
      ["a{65536}", "limit of 65535"],
      ["((a{999}){999}){999}", "once its counts are written out"],
    ]);
    const nested = compile("(".repeat(100) + "a" + ")+".repeat(100), attributes);
    assert.deepEqual(offsets(nested, "baab").slice(0, 2), [1, 3]);
  }
  checkRefusals("ucp", [[r`\W`.repeat(1001), "over 1000 Unicode classes"]]);
});

Deno.test("high counts are exact", () => {
  assert.deepEqual(offsets(compile("a{65535}", "pcre"), "a".repeat(65536)), [0, 65535]);
  const regex = compile("^(ab){70,80}$", "rx_extended");
  for (const [count, expected] of [[69, false], [70, true], [80, true], [81, false]]) {
    assert.equal(offsets(regex, "ab".repeat(count)) !== null, expected);
  }
});

Deno.test("any pattern gives a result or a usage error", () => {
  const tokens = [
    ..."ab1é()[]{}|*+?^$.\\-,:<>=!#' \n",
    ...r`\( \) \| \{ \} \1 \b \x \Q \E \K \G \R \k \g \p (? (?<= (?<n> (?(1) (?x) [: {2}`.split(
      " ",
    ),
  ];
  const patterns = fc.array(fc.constantFrom(...tokens), { maxLength: 8 });
  const attributes = fc.constantFrom("rx", "rx_extended", "pcre", "utf,notempty");
  const property = fc.property(patterns, attributes, (parts, attributes) => {
    try {
      const [start, end] = offsets(compile(parts.join(""), attributes), "ab1é\n") ?? [0, 0];
      assert.ok(0 <= start && start <= end && end <= 6);
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      assert.match(error.message, /^regular expression, byte \d+: ".+" /s);
    }
  });
  check(property, 2000);
});
