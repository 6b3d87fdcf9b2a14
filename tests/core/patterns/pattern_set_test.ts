import { encode } from "../../../core/memory/_text.ts";
import { PatternSet } from "../../../core/patterns/pattern_set.ts";
import { compileWildcard } from "../../../core/patterns/_wildcard.ts";
import { assert } from "../../support/assert.ts";
import { onHeap } from "../../support/heap.ts";
import { check, fc } from "../../support/property.ts";

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });
const PARTS = ["a", "A", "b", "\0", "\\", "*", "abcdefghi"];

Deno.test("a set of patterns finds what trying each of them finds", () => {
  const patterns = fc.array(textOf(...PARTS, "*", "?").map(encode), { maxLength: 60, size: "max" });
  const subjects = fc.array(textOf(...PARTS));
  check(fc.property(patterns, subjects, fc.boolean(), (patterns, subjects, ignoreCase) => {
    const set = new PatternSet(patterns.length, (id) => patterns[id], ignoreCase);
    const tests = patterns.map((pattern) => compileWildcard(pattern, ignoreCase));
    for (const subject of subjects.map(onHeap)) {
      const expected = [...tests.keys()].filter((id) => tests[id](...subject));
      assert.deepEqual(set.all(...subject).sort((first, second) => first - second), expected);
      assert.equal(set.first(...subject), expected[0] ?? -1);
    }
  }));
});

Deno.test("a search tries few of many patterns", () => {
  for (const shape of ["https://example.com/#/*", "*.host#.example.com", "*ref=#&*"]) {
    let asked = 0;
    const patternOf = (id) => {
      asked++;
      return encode(shape.replace("#", id));
    };
    const set = new PatternSet(5000, patternOf, false);
    asked = 0;
    assert.equal(set.first(...onHeap(shape.replace("#", 4321).replaceAll("*", "text"))), 4321);
    assert.ok(asked < 50, `${shape}: ${asked} patterns were tried`);
  }
});
