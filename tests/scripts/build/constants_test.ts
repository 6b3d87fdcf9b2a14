import { withPrivateConstants } from "../../../scripts/build/constants.ts";
import { assert } from "../../support/assert.ts";

const CASES = [
  // a statement in the exporting module, and whether `value` may be copied
  ["", true],
  ["value.field = 1; value[0]++", true],
  ["other = value", true],
  ["value = 2", false],
  ["value ??= 2", false],
  ["value--", false],
  ["[other, value] = [1, 2]", false],
  ["({ field: { value = 1 } } = other)", false],
  ["({ ...value } = other)", false],
  ["for (value of other);", false],
];

for (const [statement, copied] of CASES) {
  Deno.test(`a name is ${copied ? "copied" : "left live"} after: ${statement}`, () => {
    const bundle = withPrivateConstants(
      new Map([
        [
          "a.js",
          `var value = 1, other; function run() { ${statement} }\nexport { value as shared };`,
        ],
        ["b.js", 'import { shared as mine } from "./a.js";\nexport { mine };'],
        ["c.js", 'import { mine } from "./b.js";'],
      ]),
    );
    assert.equal(bundle.get("a.js").includes("const shared$exported = value;"), copied);
    assert.equal(bundle.get("b.js").includes("const mine = mine$imported;"), copied);
    assert.equal(bundle.get("c.js"), 'import { mine as mine } from "./b.js";');
  });
}
