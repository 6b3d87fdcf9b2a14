import { address, checkRules, fails, refused } from "../../support/rules.ts";

const ROW = { "s:s": "ab", "i:i": 7, "ip:ip": "1.2.3.4", "f:f": 0.5, "ls:l": -(2n ** 62n) };
const KEY = "-kenc s:k s i ip f l";

Deno.test("-kenc and -kdec", () =>
  checkRules([
    ["-kenc s:k s i -show k", ["\x02ab\x07\0\0\0"]],
    [
      `${KEY} -kdec k s:a i:b ip:c f:d ls:e -show a -show b -show c -show d -show e`,
      ["ab", 7n, address("1.2.3.4"), 0.5, -(2n ** 62n)],
    ],
    [`${KEY} -eval i 0 -kdec k s: i ip: f: ls: -kdec k s: i:j ip: f: ls: -show i+j`, [14n]],
    [`${KEY} -kdec k s: i:b+ ip:+ f: ls: -kdec k i: ip:c -show b -show c`, [
      7n,
      address("1.2.3.4"),
    ]],
    ["-kenc s s i -kdec s s i:j -show s -show j", ["ab", 7n]],
    ["-kdec s i:j", fails('"ab" is not a key of I; give the types')],
    ["-kenc s:k i i -kdec k i:", fails("is not a key of I")],
    ["-ifnot -kdec s i f -show i -endif", [7n]],
    ["-kenc i:k s", refused("k has type I")],
    ["-kenc s:k k", refused('no column "k"')],
    ["-kdec i s:", refused("i has type I")],
    ["-kdec s q:", refused('unknown type "q"')],
    ["-kdec s fresh", refused("a new column needs a type")],
  ], [ROW]));
