import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { address, checkExpressions, evaluate, refused, runRules } from "../../support/rules.ts";

const ROW = { "i:a": 1, "i:b": 2, "i:c": 3, "s:Country": "PT", "i:dec": 2, "i:e1": 9 };
const { raw } = String;

Deno.test("numbers and addresses", () =>
  checkExpressions([
    ["42", 42n],
    ["010", 10n],
    ["0x1F", 31n],
    ["0x1e+1", 31n],
    ["18446744073709551615", 2n ** 64n - 1n],
    ["-9223372036854775808", -(2n ** 63n)],
    ["1.5", 1.5],
    ["1.", 1],
    [".5", 0.5],
    ["1e3", 1000],
    ["-2.5E-1", -0.25],
    ["1.2.3.4", address("1.2.3.4")],
    ["::1", address("::1")],
    ["FE80:0::A", address("fe80::a")],
    ["::ffff:1.2.3.4", address("::ffff:1.2.3.4")],
    ["18446744073709551616", refused("write 18446744073709551616.0 for a float")],
    ["-9223372036854775809", refused(": -9223372036854775809 does not fit in 64 bits")],
    ["1.2.3.256", refused('"1.2.3.256" is not an IP address')],
  ]));

Deno.test("strings", () =>
  checkExpressions([
    ['""', ""],
    ['"é日本"', "é日本"],
    [raw`"\\\"\b\f\n\r\t\v\0"`, '\\"\b\f\n\r\t\v\0'],
    [raw`"\x41\xc3\xA9"`, "Aé"],
    [raw`"\xff"`, Uint8Array.of(255)],
    [raw`"\\n"`, raw`\n`],
    [raw`"\q\(\x4\'"`, raw`\q\(\x4\'`],
    ['"a\\\nb"', "ab"],
    [raw`'a\n"'`, raw`a\n"`],
    [`'x "y"'" 'z'" "!"`, `x "y" 'z'!`],
  ]));

Deno.test("names ignore case, and blanks and continued lines separate tokens", () =>
  checkExpressions([
    ["COUNTRY", "PT"],
    ["tos(A)", "1"],
    ["$rownum", 1n],
    ["dec==2", 1n],
    ["e1+a", 10n],
    ["a<-1||!b&&c", 0n],
    [" a\t+\\\n b\n", 3n],
  ], ROW));

Deno.test("arithmetic runs left to right, then come comparison, !, && and ||", () =>
  checkExpressions([
    ["1 + 2 * 3", 9n],
    ["1 + (2 * 3)", 7n],
    ["8 - 2 - 1", 5n],
    ["1 | 2 & 2", 2n],
    ["3 == 1 + 2", 1n],
    ["6 & 2 == 2", 1n],
    ["!2 == 1", 1n],
    ["!0 && 0", 0n],
    ["1 || 0 && 0", 1n],
    ["(1 || 0) && 0", 0n],
  ]));

Deno.test("one warning shows the reading wherever C has another", () => {
  const cases = [
    ["a + b * c", "(a + b) * c"],
    ["a*b + c*a - b/c", "((a * b + c) * a - b) / c"],
    ["a | b & c", "(a | b) & c"],
    ["a & b == b", "(a & b) == b"],
    ["a == b | c", "a == (b | c)"],
    ["!a == b", "!(a == b)"],
    ["ToS(a - b % c)", "ToS((a - b) % c)"],
    ["c && -(a + b / c)", "c && -((a + b) / c)"],
    ["a * b + c"],
    ["(a + b) * c"],
    ["a + (b * c)"],
    ["a + b & c"],
    ["a + b == c * a && !(a == b) || !c"],
  ];
  for (const [source, reading] of cases) {
    const warning = `${source} is read as ${reading}, unlike in C; parentheses make it plain`;
    assert.deepEqual(runRules(["-show", source], [ROW]).warnings, reading ? [warning] : []);
  }
});

Deno.test("built-in variables", () => {
  const rows = Array(5).fill({});
  const shown = (...args) => runRules(args, rows, { batchSize: 2 }).shown;
  assert.deepEqual(shown("-show", "$RowNum"), [1n, 2n, 3n, 4n, 5n]);
  const random = shown("-show", "$Random", "-show", "$Random");
  assert.equal(new Set(random).size, 10);
  assert.ok(random.every((value) => value > 0n && value < 2n ** 31n));
  assert.deepEqual(shown("-seed", "1", "-show", "$Random"), random.slice(0, 5));
  assert.notDeepEqual(shown("-seed", "2", "-show", "$Random"), random.slice(0, 5));
  assert.ok(Math.abs(Number(evaluate("$CurSec")) - Date.now() / 1000) < 600);
  assert.ok(Math.abs(Number(evaluate("$CurUSec")) / 1e6 - Date.now() / 1000) < 600);
});

Deno.test("each mistake has its own message", () =>
  checkExpressions([
    [" ", refused("the expression is empty")],
    ["a +", refused("the expression ends where a value should follow")],
    ["(a", refused('the expression ends where ")" should follow')],
    ["a)", refused("expected an operator before )")],
    ["a b", refused("expected an operator before b")],
    ["a <> b", refused("expected a value before > b")],
    ["ToS(a b)", refused('expected "," or ")" before b)')],
    ["a = 1", refused('"=" is not an operator; compare with ==')],
    ["a AND b", refused('write && for "AND"')],
    ["a or b", refused('write || for "or"')],
    ["a constructor", refused("expected an operator before constructor")],
    ["a < b < c", refused("comparisons do not chain; join them with &&")],
    ['"abc', refused('a string has no closing "')],
    [raw`"abc\"`, refused('a string has no closing "')],
    ["country == “PT”", refused('“ is a typographic quote; type a plain " in its place')],
    ["a @ b", refused('unexpected "@"; put text in double quotes')],
    ['contry == "PT"', refused('no column "contry"; did you mean "Country"?')],
    ["country == contry", refused('did you mean "Country"?')],
    ["country == PT", refused('no column "PT"; if it is text, write "PT"')],
    ["z", refused('no column "z"; choose from a, b, c, Country, dec, e1')],
    ["$RowNo", refused('no built-in variable $RowNo; did you mean "$RowNum"?')],
    ["SLen(country)", refused("no function SLen(); did you mean SLeng()?")],
    ["Frobnicate(1)", refused("no function Frobnicate(); --help lists the functions")],
    ["ToS()", refused("ToS is written ToS(Value), but has 0 arguments here")],
    ["ToS(a, b)", refused("but has 2 arguments here")],
    ["PatCmp(country)", refused("but has 1 argument here")],
    ["RowCount(hits)", refused("RowCount() is for aq_udb")],
  ], ROW));

Deno.test("an expression nests 256 deep and no more", () => {
  const forms = [["(", ")"], ["ToI(", ")"], ["-", ""], ["!", ""], ["(a && ", ")"], ["1 * (", ")"]];
  const nest = ([open, close], depth) => `${open.repeat(depth)}a${close.repeat(depth)}`;
  checkExpressions([
    ...forms.flatMap((form) => [
      [nest(form, 256), 1n],
      [nest(form, 257), refused("nested more than 256 deep")],
      [nest(form, 20_000), refused("nested more than 256 deep")],
    ]),
    [`${"(".repeat(256)}a${" + a".repeat(1024)}${")".repeat(256)}`, 1025n],
    [`a${" + a".repeat(1025)}`, refused("more than 1024 arithmetic operators")],
    [`${'country == "x" || '.repeat(5000)}a`, 1n],
  ], ROW);
});

Deno.test("any run of tokens gives a value or a message", () => {
  const token = fc.constantFrom(
    ...raw`a country 1 0 2.5 1e999 ::1 1.2.3.4 "x" '*' "%Y" " \ $RowNum ( ) , ! - + / % & | ^ == ~<
      &= !& ~~ ## && || ToI( ToS( ToF( ToIP( SLeng( PatCmp( TimeToDate( DateToTime( ncas`
      .split(/\s+/),
  );
  check(
    fc.property(
      fc.array(token, { minLength: 1, maxLength: 6 }),
      (tokens) => evaluate(tokens.join(" "), ROW) !== undefined,
    ),
    3000,
  );
});
