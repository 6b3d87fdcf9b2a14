import { allocate, view } from "../../../core/memory/_heap.ts";
import { RecordError } from "../../../core/messages/_errors.ts";
import * as integer from "../../../core/values/integer.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { asInteger, bigints, EDGES, inDomain } from "./support.ts";

const operands = bigints.filter(inDomain);
const edges = EDGES.filter(inDomain);

function forAll(verify) {
  edges.forEach(verify);
  check(fc.property(operands, verify), 1000);
}

const OPERATIONS = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  remainder: (a, b) => a % b,
  bitAnd: (a, b) => a & b,
  bitOr: (a, b) => a | b,
  bitXor: (a, b) => a ^ b,
};

for (const [name, exact] of Object.entries(OPERATIONS)) {
  Deno.test(`${name} agrees with BigInt`, () => {
    const verify = (a, b) => {
      const run = () => integer[name](asInteger(a), asInteger(b));
      if (b === 0n && (name === "divide" || name === "remainder")) assert.throws(run, RecordError);
      else assert.equal(run(), asInteger(BigInt.asIntN(64, exact(a, b))));
    };
    for (const a of edges) for (const b of edges) verify(a, b);
    check(fc.property(operands, operands, verify), 1000);
  });
}

Deno.test("negate and normalize agree with BigInt", () => {
  forAll((value) => {
    assert.equal(integer.normalize(value), asInteger(value));
    assert.equal(integer.negate(asInteger(value)), asInteger(BigInt.asIntN(64, -value)));
  });
});

Deno.test("a value wraps into the range of each type", () => {
  for (const [type, { min, max }] of Object.entries(integer.RANGE)) {
    const size = BigInt(max) - BigInt(min) + 1n;
    forAll((value) => {
      const expected = ((value - BigInt(min)) % size + size) % size + BigInt(min);
      assert.equal(integer.WRAP[type](asInteger(value)), asInteger(expected));
    });
  }
});

Deno.test("a cell holds a value's 64 bits", () => {
  const cell = allocate(8).start;
  forAll((value) => {
    integer.storeInteger(cell, asInteger(value));
    assert.equal(view.getBigUint64(cell, true), BigInt.asUintN(64, value));
    assert.equal(integer.lowWord(asInteger(value)), view.getInt32(cell, true));
    assert.equal(integer.highWord(asInteger(value)), view.getInt32(cell + 4, true));
    assert.equal(integer.loadSigned(cell), asInteger(BigInt.asIntN(64, value)));
    assert.equal(integer.loadUnsigned(cell), asInteger(BigInt.asUintN(64, value)));
  });
});

Deno.test("truncate goes toward zero, and wraps beyond 64 bits", () => {
  const cases = [
    [1.9, 1],
    [-1.9, -1],
    [-0.5, 0],
    [-0, 0],
    [2 ** 53 - 1, 2 ** 53 - 1],
    [2 ** 53, 2n ** 53n],
    [-(2 ** 63), -(2n ** 63n)],
    [2 ** 64 - 2048, 2n ** 64n - 2048n],
    [2 ** 64 + 4096, 4096],
    [-(2 ** 63) - 2048, 2n ** 63n - 2048n],
    [1e300, 0],
  ];
  for (const [value, expected] of cases) assert.equal(integer.truncate(value), expected);
  for (const value of [NaN, Infinity, -Infinity]) {
    assert.throws(() => integer.truncate(value), RecordError);
  }
});
