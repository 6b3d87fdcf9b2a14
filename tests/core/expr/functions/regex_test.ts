import { decode } from "../../../../core/memory/_text.ts";
import { assert } from "../../../support/assert.ts";
import { outputOf } from "../../../support/oracle.ts";
import { fc } from "../../../support/property.ts";
import { checkExpressions, checkRules, outcomeOf, refused } from "../../../support/rules.ts";

const ROW = { "s:s": "ab  12 cd", "s:t": "old", "i:n": 0 };

Deno.test("RxCmp and RxRep", () =>
  checkExpressions([
    ['RxCmp(s, "[0-9]\\+")', 1n],
    ['RxCmp(s, "^B", ncas)', 0n],
    ['RxCmp(s, "\\d{2} C", pcre|ncas)', 1n],
    ['RxCmp(s, "\\(")', refused("RxCmp: ")],
    ['RxRep(s, "[a-z]", "<%%0%%>")', "<a>b  12 cd"],
    ['RxRep(s, "x", "y")', "ab  12 cd"],
    ['RxRep(s, " *", "\\n", "all")', "ab\n12\ncd"],
    ['RxRep(s, "x*", "-")', "-ab  12 cd"],
    [String.raw`RxRep(s, '\b', "|", all)`, "|ab|  |12| |cd|"],
    [String.raw`RxRep("1234567", '(?<=\d)(?=(\d{3})+$)', ",", all|pcre)`, "1,234,567"],
    ['RxRep("éa", "", ".", all|utf)', ".é.a."],
    ['RxRep(s, "(?<n>\\d)", "%%n%%\\%", all|pcre)', "ab  1%2% cd"],
    ['RxRep(RxRep(s, " ", "", all), "b", "") + RxRep(t, "l", "")', "a12cdod"],
    ['SLeng(RxRep(s, "a", "%%0%%%%0%%", all))', { "s:s": "a".repeat(300000) }, 600000n],
    ['RxRep(s, "a", "%%1%%")', refused('RxRep: %%1%%: no pattern has a variable or group "1"')],
    ['RxRep(s, "a", t)', refused("must be a string in quotes")],
    ['RxCmp(s, "a", all)', refused('no regular expression attribute "all"')],
  ], ROW));

Deno.test("RxMap and RxReplace", () =>
  checkRules([
    [
      `-show 'RxMap(s, "(..) +(..)", s, "%%2%%", t, "%%1%%%%2%%", rx_extended)' -row`,
      [1n, ["12", "ab12", 0n]],
    ],
    [`-show 'RxMap(s, "x", t, "new")' -show t`, [0n, "old"]],
    [`-show 'RxMap(s, "A", ncas)'`, [1n]],
    [`-show 't + ToS(RxMap(s, "a", t, "new")) + t'`, ["old1new"]],
    [`-show 'RxReplace(s, " ", s, "_", all)' -show s`, [3n, "ab__12_cd"]],
    [`-show 'RxReplace(s, " ", t, "_")' -show t`, [1n, "ab_ 12 cd"]],
    [`-show 'RxReplace(s, "x", t, "_")' -show t`, [0n, "ab  12 cd"]],
    [`-rx pcre -show 'RxRep(s, "\\d+", "")' -show 'RxCmp(s, "a+", rx)'`, ["ab   cd", 0n]],
    [`-show 'RxMap(s, "a", n, "1")'`, refused("must be a string column, but is n")],
    [`-show 'RxReplace(s, "a", "t", "1")'`, refused("must be the name of a column")],
  ], [ROW]));

Deno.test("RxRep replaces as sed does", async () => {
  const lines = await fc.sample(fc.string({ unit: fc.constantFrom(..."ab c"), maxLength: 12 }), {
    seed: 1,
    numRuns: 200,
  });
  const patterns = ["(a)", "(a|ab)+", "^(.)", "(.)$", "(.)\\1", "\\<([ab]+)", "(b)?c", "($)"];
  for (const pattern of patterns) {
    for (const [flag, attribute] of [["", ""], ["g", "|all"]]) {
      const script = `s/${pattern}/[\\1:&]/${flag}`;
      const expected = decode(await outputOf("sed", ["-E", script], `${lines.join("\n")}\n`));
      const expression = `RxRep(s, '${pattern}', "[%%1%%:%%0%%]", rx_extended${attribute})`;
      const actual = outcomeOf(["-show", expression], lines.map((line) => ({ "s:s": line })));
      assert.deepEqual(actual, expected.split("\n").slice(0, -1), script);
    }
  }
});
