import { comparerTo } from "../../../scripts/bench/answers.ts";
import { digestOf } from "../../../scripts/bench/digest.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

const [KEYED, SORTED] = [{ keyColumns: 1 }, { sortedColumns: 1 }];
const MANY = Array.from({ length: 200_000 }, (_, row) => `key${row},${row}.5\n`);

const CASES = [
  // one answer's rows, the other's, how they must agree, the difference
  ['"a,b","c""d",89\n', '"a,b","c""d",89.0', {}, undefined],
  ["a,0.30000000000000004\n", "a,0.3\n", KEYED, undefined],
  ['"b",2\n"a",1\n', "a,1\nb,2\n", KEYED, undefined],
  ["a,1\na,2\nb,0\n", "a,2\na,1\nb,0\n", SORTED, undefined],
  ["a,1\nb,0\n", "b,0\na,1\n", SORTED, "row 1: a,1 against b,0"],
  ["a,1\na,2\n", "a,1\na,3\n", SORTED, "row 2: a,2 against a,3"],
  ["b,2\na,1\n", "a,1\nb,2\n", {}, "row 1: b,2 against a,1"],
  ["a,1\nb,2\n", "a,2\nb,1\n", KEYED, "row 1: a,1 against a,2"],
  ["a,1.5\n", "a,1.50001\n", KEYED, "row 1: a,1.5 against a,1.50001"],
  ["-1.5\n", "1.5\n", {}, "row 1: -1.5 against 1.5"],
  [
    "9007199254740993\n",
    "9007199254740992\n",
    {},
    "row 1: 9007199254740993 against 9007199254740992",
  ],
  ['"a""b"\n', "ab\n", {}, 'row 1: a"b against ab'],
  [",0\n", "0,0\n", {}, "row 1: ,0 against 0,0"],
  ["a,1\n", "a,1,2\n", {}, "row 1: a,1 against a,1,2"],
  ["a\n", "a\nb\n", {}, "row 2: nothing against b"],
];

for (const [left, right, agreement, expected] of CASES) {
  Deno.test(`answers ${JSON.stringify([left, right])}: ${expected ?? "the same"}`, async () => {
    await using dir = new Workdir({ left: `titles\n${left}`, right: `others\n${right}` });
    assert.equal(comparerTo(`${dir.path}/left`, agreement)(`${dir.path}/right`), expected);
  });
}

Deno.test("a digest sees through titles, quoting, printing and order, in a large file", async () => {
  await using dir = new Workdir({
    left: `"titles"\n"a,b","c""d","e",89,99.909999999999997\n${MANY.join("")}`,
    right: `others\n${MANY.toReversed().join("")}"a,b","c""d",e,89.0,99.91\n`,
  });
  assert.equal(digestOf(`${dir.path}/left`, 0), digestOf(`${dir.path}/right`, 0));
});
