import { KeyCodec } from "../../../core/keys/key_codec.ts";
import { normalize, RANGE } from "../../../core/values/integer.ts";
import { cellOf, readCell, RowBuffer, rowsOf } from "../../../core/values/_rows.ts";
import { assert } from "../../support/assert.ts";
import { onHeap } from "../../support/heap.ts";
import { check, fc } from "../../support/property.ts";

const bytesOfLength = (...lengths) =>
  fc.constantFrom(...lengths).chain((size) => fc.uint8Array({ minLength: size, maxLength: size }));
const VALUES = {
  S: bytesOfLength(0, 1, 5, 254, 255, 256),
  IP: bytesOfLength(0, 4, 16),
  F: fc.double().map((value) => value + 0),
  ...Object.fromEntries(
    Object.entries(RANGE).map((
      [type, { min, max }],
    ) => [type, fc.bigInt(BigInt(min), BigInt(max)).map(normalize)]),
  ),
};
const out = new RowBuffer(8, 1);

function encoded(types, values) {
  let key;
  for (const rows of rowsOf(["I", ...types], [[0, ...values]])) {
    key = readCell("S", new KeyCodec(types).encode(rows, types.map((_, at) => at + 1)).start);
  }
  return key;
}

function decoded(types, key) {
  if (!new KeyCodec(types).decode(...onHeap(key), out.start)) return undefined;
  return types.map((type, column) => readCell(type, cellOf(out, 0, column)));
}

Deno.test("a key gives back its columns", () => {
  const row = fc.array(fc.constantFrom(...Object.keys(VALUES)), { maxLength: 5 })
    .chain((types) => fc.tuple(fc.constant(types), fc.tuple(...types.map((type) => VALUES[type]))));
  check(fc.property(row, ([types, values]) => {
    assert.deepEqual(decoded(types, encoded(types, values)), [...values]);
  }));
});

Deno.test("the bytes of a key never change", () => {
  const key = encoded(["S", "IS", "L", "F", "S"], ["ab", -2, 1, 1, "c"]);
  assert.equal(key.toHex(), "026162" + "feffffff" + "0100000000000000" + "000000000000f03f" + "63");
  assert.equal(encoded(["S", "S"], ["x".repeat(256), ""]).toHex().slice(0, 12), "ff0001000078");
  assert.deepEqual(encoded(["F"], [-0]), encoded(["F"], [0]));
  assert.equal(encoded(["F"], [NaN]).toHex(), "000000000000f87f");
});

Deno.test("bytes that are no key are refused", () => {
  const cases = [["I", "000000"], ["I", "0000000000"], ["IP", "0102"], ["S S", ""], [
    "S S",
    "0561",
  ]];
  for (const [types, hex] of [...cases, ["S I", "ffffffffff"]]) {
    assert.equal(decoded(types.split(" "), Uint8Array.fromHex(hex)), undefined, `${types} ${hex}`);
  }
});
