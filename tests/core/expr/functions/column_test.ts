import { address, checkRules, refused } from "../../../support/rules.ts";

const ROW = { "s:name": "Other", "s:other": "old", "i:n": 1, "f:f": 1 };

Deno.test("Set", () =>
  checkRules([
    [`-show 'Set(name, "new")' -row`, [1n, ["Other", "new", 1n, 1]]],
    [`-show 'Set("name", name + other)' -show name`, [1n, "Otherold"]],
    [`-show 'Set("n", 2.5) + Set("f", 3)' -show n -show f`, [2n, 2n, 3]],
    [`-show 'Set(name, 5) + Set("nope", "x") + Set("n", ::1)' -row`, [0n, ["Other", "old", 1n, 1]]],
    [`-var ip:v ::2 -alias v w -show 'Set("W", ::1)' -show v`, [1n, address("::1")]],
    [`-show 'n + Set("n", 5) + n'`, [7n]],
    [`-show 'Set(n, 1)'`, refused("must be a string")],
  ], [ROW]));
