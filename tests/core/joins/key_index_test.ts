import {
  appendKey,
  buildSlots,
  hashKeys,
  KeyIndex,
  NOWHERE,
} from "../../../core/joins/_key_index.ts";
import { OutputBuffer } from "../../../core/memory/_output_buffer.ts";
import { joinBytes } from "../../../core/memory/_text.ts";
import { RowBuffer, setSlice } from "../../../core/values/_rows.ts";
import { assert } from "../../support/assert.ts";
import { onHeap } from "../../support/heap.ts";
import { check, fc } from "../../support/property.ts";

const buffer = new OutputBuffer();
const cells = new RowBuffer(1);

function column(texts) {
  texts.forEach((text, row) => setSlice(cells.start + row * cells.stride, ...onHeap(text)));
  cells.count = texts.length;
  return cells;
}

Deno.test("keys are told apart even where their slots keep nothing of their hashes", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "\0", "abcde"), maxLength: 4 });
  const texts = fc.uniqueArray(text, { maxLength: 60, size: "max" });
  check(fc.property(texts, texts, (keys, subjects) => {
    const bounds = [2];
    for (const key of keys) bounds.push(bounds.at(-1) + appendKey(...onHeap(key), buffer));
    const rows = new Int32Array(joinBytes([new Uint8Array(8), ...buffer.take()]).buffer);
    const index = buildSlots(Int32Array.from(bounds.slice(0, -1)), hashKeys(column(keys), 1), 1);
    const bare = {
      ...index,
      slots: index.slots.map((slot) => slot & ~index.hashBits),
      hashBits: 0,
    };
    const expected = subjects.map((key) =>
      keys.includes(key) ? bounds[keys.indexOf(key) + 1] : NOWHERE
    );
    for (const slots of [index, bare]) {
      const places = new Int32Array(subjects.length);
      new KeyIndex(slots, rows).find(column(subjects), places);
      assert.deepEqual([...places], expected);
    }
  }));
});
