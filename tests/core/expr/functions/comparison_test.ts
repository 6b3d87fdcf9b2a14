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
