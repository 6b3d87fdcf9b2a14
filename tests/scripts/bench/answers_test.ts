import { firstDifference } from "../../../scripts/bench/answers.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

const CASES = [
  // one answer's rows, the other's, key columns, the difference
  ['"a,b","c""d",89\n', '"a,b","c""d",89.0', undefined, undefined],
  ['"a",99.909999999999997\n', "a,99.91\n", undefined, undefined],
  ['"b",2\n"a",1\n', "a,1\nb,2\n", 1, undefined],
  ["b,2\na,1\n", "a,1\nb,2\n", undefined, "row 1: b,2 against a,1"],
  ["a,1.5\n", "a,1.50001\n", 1, "row 1: a,1.5 against a,1.50001"],
  ["17000000000\n", "17000000001\n", undefined, "row 1: 17000000000 against 17000000001"],
  [",0\n", "0,0\n", undefined, "row 1: ,0 against 0,0"],
  ["a,1\n", "a,1,2\n", undefined, "row 1: a,1 against a,1,2"],
  ["a\n", "a\nb\n", undefined, "row 2: nothing against b"],
];

for (const [left, right, keyColumns, expected] of CASES) {
  Deno.test(`answers ${JSON.stringify([left, right])}: ${expected ?? "the same"}`, async () => {
    await using dir = new Workdir({ left: `titles\n${left}`, right: `others\n${right}` });
    assert.equal(firstDifference(`${dir.path}/left`, `${dir.path}/right`, keyColumns), expected);
  });
}
