import { checkExpressions, refused } from "../../../support/rules.ts";

Deno.test("PatCmp", () =>
  checkExpressions([
    ['PatCmp(s, "* Two *")', 1n],
    ['PatCmp(s, "Two")', 0n],
    ['PatCmp(s, "?ne*")', 1n],
    ['PatCmp(s, "*two*")', 0n],
    ['PatCmp(s, "*two*", ncas)', 1n],
    ['PatCmp(s, "*two*", "ncas")', 1n],
    ['PatCmp(s, "*Two*", "")', 1n],
    [String.raw`PatCmp(s, "\"\\\\\\*?")`, { "s:s": String.raw`"\*x` }, 1n],
    [String.raw`PatCmp(s, "a\\*")`, { "s:s": "ab" }, 0n],
    [String.raw`PatCmp(s, "e\{2\}$", rx)`, 1n],
    ['PatCmp(s, "(TWO|six) ", "rx_extended, ncas")', 1n],
    ['PatCmp(s, "(?<=ONE )t", pcre|ncas)', 1n],
    ['PatCmp(s, "^b", rx)', { "s:s": "a\nb" }, 0n],
    ['PatCmp(s, "^b", rx_newline)', { "s:s": "a\nb" }, 1n],
    ['PatCmp(s, "*") + PatCmp("", "")', 2n],
    ['PatCmp(s, "(", pcre)', refused("PatCmp: ")],
    ['PatCmp(s, "a", nocase)', refused('attribute "nocase"; did you mean "ncas"?')],
    ['PatCmp(s, "a", 1)', refused("must be a list of attributes, but is 1")],
    ["PatCmp(s, s)", refused("must be a string in quotes, but is s")],
  ], { "s:s": "one Two three" }));

Deno.test("tests for literal parts", () =>
  checkExpressions([
    ['BegCmp(s, "x", "a*")', 1n],
    ['BegCmp(s, "A*", "a?", "b")', 0n],
    ['BegCmp(s, "")', 1n],
    ['EndCmp(s, "\\\\é")', 1n],
    ['EndCmp(s, "*")', 0n],
    ['SubCmp(s, "x", "b,")', 1n],
    ['SubCmp(s, "x", "a*c")', 0n],
    ['SubCmpAll(s, "c", "a")', 1n],
    ['SubCmpAll(s, "c", "x")', 0n],
    ['MixedCmp(s, "a", END, "b", sub)', 1n],
    ['MixedCmp(s, "a", END, "b", BEG)', 0n],
    ['MixedCmpAll(s, "a", BEG, "é", "END")', 1n],
    ['MixedCmpAll(s, "a", BEG, "a", END)', 0n],
    ['Contain(s, "x,\\r\\nb,c")', 1n],
    ['Contain(s, "x,\\na,c,\\n")', 0n],
    ['ContainAll(s, "a,\\nc")', 1n],
    ['ContainAll(s, "a,\\nx")', 0n],
    ["BegCmp(s)", refused("has 1 argument")],
    ["SubCmp(s, s)", refused("must be a string in quotes")],
    ['MixedCmp(s, "a", MID)', refused("must be BEG, END or SUB, but is MID")],
    ['MixedCmp(s, "a", BEG, "b")', refused("must be BEG, END or SUB, but is missing")],
  ], { "s:s": "a*b,c\\é" }));

Deno.test("NumCmp", () =>
  checkExpressions([
    ["NumCmp(1, 1.5, 0.5)", 1n],
    ["NumCmp(2, 1, 0.5)", 0n],
    ["NumCmp(1, 1, -1)", 0n],
    ["NumCmp(9007199254740992, 9007199254740993, 0)", 0n],
    ["NumCmp(9007199254740992, 9007199254740993, 1)", 1n],
    ["NumCmp(9007199254740991, -2, 9007199254740992)", 0n],
    ["NumCmp(9007199254740991, -2, 9007199254740993)", 1n],
    ["NumCmp(9007199254740993, 0.5, 1)", 0n],
  ]));
