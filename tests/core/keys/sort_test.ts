import { identityOrder } from "../../../core/keys/_arrays.ts";
import { KeyTable } from "../../../core/keys/_key_table.ts";
import { rankStrings, sortedOrder, sortGroups } from "../../../core/keys/_sort.ts";
import { finish } from "../../../core/keys/_work.ts";
import { assert } from "../../support/assert.ts";
import { onHeap } from "../../support/heap.ts";
import { check, fc } from "../../support/property.ts";

/** Words from a seed, since thousands of generated values would be slow. Few bits make many ties. */
function wordsFrom(count, { seed, bits, base }) {
  return Uint32Array.from({ length: count }, () => {
    seed = Math.imul(seed ^ (seed >>> 13), 0x9e3779b1) + 1;
    return base + (seed >>> (32 - bits));
  });
}

const byWords = (words) => (first, second) =>
  words.map((level) => level[first] - level[second]).find(Boolean) ?? 0;
const count = fc.constantFrom(0, 1, 2, 40, 41, 300, 5000);
const level = fc.record({
  seed: fc.integer(),
  bits: fc.constantFrom(1, 2, 8, 9, 12, 23, 32),
  base: fc.constantFrom(0, 2 ** 31 - 1, 2 ** 32 - 2),
});
const levels = fc.array(level, { minLength: 1, maxLength: 3 });

Deno.test("rows are sorted as by a stable Array sort", () => {
  check(
    fc.property(count, levels, (count, levels) => {
      const words = levels.map((level) => wordsFrom(count, level));
      const expected = [...identityOrder(count)].sort(byWords(words));
      assert.deepEqual([...finish(sortedOrder(count, words))], expected);
    }),
    120,
  );
});

Deno.test("each group is sorted by itself, and the rest is left alone", () => {
  check(
    fc.property(fc.array(fc.nat(300), { minLength: 1 }), levels, (cuts, levels) => {
      const starts = cuts.toSorted((first, second) => first - second);
      const words = levels.map((level) => wordsFrom(300, level));
      const order = identityOrder(300).reverse();
      const expected = [0, ...starts].flatMap((start, index) => {
        const rows = [...order.subarray(start, starts[index])];
        return index === 0 || index === starts.length ? rows : rows.sort(byWords(words));
      });
      finish(sortGroups(order, starts, words));
      assert.deepEqual([...order], expected);
    }),
    100,
  );
});

Deno.test("strings are ranked by their bytes", () => {
  const text = fc.string({ unit: fc.constantFrom("\0", "a", "A", "_", "\xff"), maxLength: 4 });
  const key = fc.tuple(fc.constantFrom("", "aa", "a".repeat(20)), text).map((parts) =>
    parts.join("")
  );
  const keys = fc.uniqueArray(key, { maxLength: 120, size: "max" });
  check(
    fc.property(keys, fc.boolean(), (keys, ignoreCase) => {
      const table = new KeyTable();
      for (const key of keys) {
        table.internOne(...onHeap(Uint8Array.from(key, (letter) => letter.charCodeAt(0))));
      }
      const compared = keys.map((key) => ignoreCase ? key.toLowerCase() : key);
      const expected = compared.map((key) => compared.filter((other) => other < key).length);
      assert.deepEqual([...finish(rankStrings(table, ignoreCase))], expected);
    }),
    100,
  );
});
