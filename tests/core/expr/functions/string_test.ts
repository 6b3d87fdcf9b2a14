import { checkExpressions, refused } from "../../../support/rules.ts";

Deno.test("SLeng and SHash", () =>
  checkExpressions([
    ['SLeng("")', 0n],
    ['SLeng("é" + "\\0")', 3n],
    ["SLeng(5)", refused("must be a string, not a number")],
    ['SHash("")', 0n],
    ['SHash("test")', 0xba6bd213n],
  ]));
