import { KeyCounter, planGrouping } from "../../../core/aggregates/mod.ts";
import { allocate } from "../../../core/memory/mod.ts";
import { cellOf, readCell, rowsOf } from "../../../core/values/mod.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";

const COLUMNS = [{ name: "key", type: "S" }];

function counterOf(...words) {
  return new KeyCounter(planGrouping(["key", ...words], COLUMNS).plan, COLUMNS);
}

function add(counter, keys, record) {
  for (const rows of rowsOf(["S"], keys.map((key) => [key]))) {
    counter.add(rows, record);
    record += rows.count;
  }
}

function reportOf(counter) {
  const groups = [];
  for (const rows of counter.report()) {
    for (let row = 0; row < rows.count; row++) {
      const key = new TextDecoder().decode(readCell("S", cellOf(rows, row, 0)));
      groups.push([key, readCell("L", cellOf(rows, row, 1))]);
    }
  }
  return groups;
}

Deno.test("counters that take turns at blocks merge into a Map's counts and order", () => {
  // Keys that differ only in their length, or in a last byte near the limits of the short forms.
  const key = fc.tuple(fc.nat(17), fc.constantFrom("\0", "a"), fc.nat(400))
    .map(([length, fill, number]) => (number % 4 === 0 ? "" : `${number}`).padStart(length, fill));
  const block = fc.tuple(fc.nat(2), fc.array(key, { maxLength: 300, size: "max" }));
  check(
    fc.property(fc.array(block, { maxLength: 12 }), (blocks) => {
      const counters = [counterOf(), counterOf(), counterOf()];
      const expected = new Map();
      blocks.forEach(([thread, keys], index) => {
        add(counters[thread], keys, index * 1000);
        for (const key of keys) expected.set(key, (expected.get(key) ?? 0) + 1);
      });
      for (const other of counters.slice(1)) counters[0].merge(other.summarize());
      assert.deepEqual(reportOf(counters[0]), [...expected]);
    }),
    60,
  );
});

Deno.test("counters that have reported leave nothing on the heap, as a server needs", () => {
  const keys = Array.from({ length: 1000 }, (_, index) => `${index}`);
  const heapTopAfter = (counts, probeSize) => {
    for (let done = 0; done < counts; done++) {
      const counter = counterOf("UNIQ:key");
      add(counter, keys, 0);
      assert.equal(reportOf(counter).length, keys.length);
    }
    return allocate(probeSize).start;
  };
  // Nothing else takes regions of this size, so each comes from the top of the heap.
  const probeSize = 2 ** 28;
  const before = heapTopAfter(2, probeSize);
  assert.ok(heapTopAfter(20, probeSize) - before - probeSize < 1024 * 1024);
});

Deno.test("a count goes on past 32 bits", () => {
  const [counter, other] = [counterOf(), counterOf()];
  add(counter, ["a", "b", "a"], 0);
  add(other, ["a"], 10);
  const state = other.summarize();
  state.counts[0] = 2 ** 32 - 1;
  counter.merge({ ...state, highest: 2 ** 32 - 1 });
  assert.deepEqual(reportOf(counter), [["a", 2 ** 32 + 1], ["b", 1]]);
});
