import { KeyTable, NOT_FOUND } from "../../../core/keys/_key_table.ts";
import { finish } from "../../../core/keys/_work.ts";
import { scratch } from "../../../core/memory/_arena.ts";
import { allocate } from "../../../core/memory/_heap.ts";
import { kernel } from "../../../core/memory/_kernel.ts";
import { textOf } from "../../../core/memory/_text.ts";
import { rowsOf } from "../../../core/values/_rows.ts";
import { MOST_COLUMNS } from "../../../core/values/_spec.ts";
import { assert } from "../../support/assert.ts";
import { onHeap } from "../../support/heap.ts";
import { check, fc } from "../../support/property.ts";

function idsOf(table, method, keys) {
  const result = [];
  for (const { start, stride, count } of rowsOf(["I", "S"], keys.map((key) => [0, key]))) {
    const ids = new Int32Array(count);
    table[method](start + 8, stride, count, ids);
    result.push(...ids);
  }
  return result;
}

const keysOf = (table) =>
  Array.from({ length: table.size }, (_, id) => textOf(table.load(id), scratch.top));

function checkAgainstMap(added, asked) {
  const table = new KeyTable();
  const map = new Map();
  for (const key of added) if (!map.has(key)) map.set(key, map.size);
  assert.deepEqual(idsOf(table, "intern", added), added.map((key) => map.get(key)));
  assert.deepEqual(keysOf(table), [...map.keys()]);
  const expected = asked.map((key) => map.get(key) ?? NOT_FOUND);
  assert.deepEqual(idsOf(table, "find", asked), expected);
  const copy = new KeyTable();
  copy.addAll(table, () => {});
  assert.deepEqual(idsOf(copy, "find", asked), expected);
  const chosen = Int32Array.from(map.values()).filter((id) => id % 2 === 0).reverse();
  const all = [...map.keys()];
  assert.deepEqual(keysOf(finish(table.select(chosen))), Array.from(chosen, (id) => all[id]));
}

Deno.test("a key table numbers keys as a Map does", () => {
  // Keys that differ only in length, in a zero byte, or at one end, around each change of method.
  const end = fc.string({ unit: fc.constantFrom("\0", "a", "é"), maxLength: 2 });
  const key = fc.tuple(end, fc.constantFrom(0, 8, 10, 11, 15, 127), end)
    .map(([head, length, tail]) => head + "\0".repeat(length) + tail);
  const keys = fc.array(key, { minLength: 1, maxLength: 150, size: "max" });
  check(fc.property(keys, keys, checkAgainstMap), 100);
});

Deno.test("a key table keeps its ids as it grows", () => {
  const keyOf = (number) => `${number % 3 === 0 ? "a rather long key " : ""}${number}`;
  const added = Array.from({ length: 60_000 }, (_, index) => keyOf(index * 7919 % 50_021));
  checkAgainstMap(added, Array.from({ length: 4000 }, (_, index) => keyOf(48_000 + index)));
});

Deno.test("single keys are found and added", () => {
  const table = new KeyTable();
  assert.equal(table.findOne(...onHeap("")), NOT_FOUND);
  assert.deepEqual(["x", "", "x"].map((key) => table.internOne(...onHeap(key))), [0, 1, 0]);
  assert.equal(table.findOne(...onHeap("")), 1);
});

Deno.test("murmur3 gives the published values", () => {
  const vectors = [
    ["", 0, 0],
    ["", 1, 0x514e28b7],
    ["", 0xffffffff, 0x81f16f39],
    ["\0\0\0\0", 0, 0x2362f9de],
    ["a", 0x9747b28c, 0x7fa09ea6],
    ["ab", 0x9747b28c, 0x74875592],
    ["abc", 0x9747b28c, 0xc84a62dd],
    ["abcd", 0x9747b28c, 0xf0478627],
    ["Hello, world!", 0x9747b28c, 0x24884cba],
    ["ππππππππ", 0x9747b28c, 0xd58063c1],
    ["The quick brown fox jumps over the lazy dog", 0x9747b28c, 0x2fa826cd],
  ];
  for (const [text, seed, hash] of vectors) {
    const [start, end] = onHeap(`${text}junk`);
    assert.equal(kernel.murmur3(start, end - 4, seed) >>> 0, hash, text);
  }
});

Deno.test("long keys with one signature stay apart", () => {
  for (const others of [0, 60_000]) {
    const table = new KeyTable();
    const [key, later] = ["a rather long key", "a later key"];
    idsOf(table, "intern", [key, ...Array.from({ length: others }, (_, index) => `${index}`)]);
    // The stored key now differs from `key`, as one of the same hash would.
    table.text[3]++;
    const next = table.size;
    assert.deepEqual(idsOf(table, "find", [key]), [NOT_FOUND]);
    assert.deepEqual(idsOf(table, "intern", [key, later, key]), [next, next + 1, next]);
    assert.deepEqual(idsOf(table, "find", [later, key]), [next + 1, next]);
  }
});

Deno.test("a table takes so little of the heap that every column of a row can have one", () => {
  // A size that nothing has released comes from the top of the heap.
  const top = () => allocate(2 ** 23).start;
  const before = top();
  const tables = Array.from({ length: 20 }, () => new KeyTable());
  for (const keys of [3000, 13_000, 20_000]) for (const table of tables) table.reserve(keys);
  const bytesEach = (top() - before - 2 ** 23) / tables.length;
  assert.ok(bytesEach * MOST_COLUMNS < 2 ** 30, `${bytesEach} bytes each`);
});

Deno.test("releasing scratch memory keeps the caller's strings, in any chunk", () => {
  const outer = scratch.mark();
  for (const size of [5, 256 * 1024, 300_000]) {
    const text = "k".repeat(size);
    const start = scratch.add(new TextEncoder().encode(text));
    const mark = scratch.mark();
    const source = new KeyTable();
    source.internOne(start, start + size);
    new KeyTable().addAll(source, () => {});
    assert.equal(scratch.mark(), mark);
    scratch.add(new Uint8Array(size));
    assert.equal(textOf(start, start + size), text);
  }
  const stale = scratch.mark();
  scratch.release(outer);
  scratch.release(stale);
  assert.equal(scratch.mark(), outer);
});
