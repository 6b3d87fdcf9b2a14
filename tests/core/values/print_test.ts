import {
  LONGEST_NUMBER,
  printFloat,
  printInteger,
  printShortest,
} from "../../../core/values/_print.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import {
  asInteger,
  bigints,
  DECIMAL_EDGES,
  EDGES,
  exactGeneral,
  floats,
  inDomain,
  neighbours,
  printed,
} from "./support.ts";

const textOf = (print, value) => printed((out) => print(value, out), LONGEST_NUMBER);

Deno.test("printInteger agrees with BigInt", () => {
  const verify = (value) => assert.equal(textOf(printInteger, asInteger(value)), String(value));
  [...EDGES, ...DECIMAL_EDGES].filter(inDomain).forEach(verify);
  check(fc.property(bigints.filter(inDomain), verify), 3000);
});

Deno.test("floats print in the style of %g", () => {
  const cases = [
    [0, "0", "0"],
    [-0, "-0", "-0"],
    [89, "89", "89"],
    [99.91, "99.909999999999997", "99.91"],
    [0.1 + 0.2, "0.30000000000000004", "0.30000000000000004"],
    [0.0001, "0.0001", "0.0001"],
    [-0.00001, "-1.0000000000000001e-05", "-1e-05"],
    [1e-7, "9.9999999999999995e-08", "1e-07"],
    [1e16, "10000000000000000", "10000000000000000"],
    [1e17, "1e+17", "1e+17"],
    [1e100, "1e+100", "1e+100"],
    [2 ** 50 + 0.25, "1125899906842624.2", "1125899906842624.2"],
    [2 ** 50 + 0.75, "1125899906842624.8", "1125899906842624.8"],
    [5e-324, "4.9406564584124654e-324", "5e-324"],
    [Infinity, "inf", "inf"],
    [-Infinity, "-inf", "-inf"],
    [NaN, "nan", "nan"],
  ];
  for (const [value, full, shortest] of cases) {
    assert.equal(textOf(printFloat, value), full);
    assert.equal(textOf(printShortest, value), shortest);
  }
});

Deno.test("printFloat agrees with the exact expansion", () => {
  const verify = (value) => assert.equal(textOf(printFloat, value), exactGeneral(value, 17));
  for (let power = -20; power <= 23; power++) neighbours(Number(`1e${power}`)).forEach(verify);
  for (let power = -45; power <= 65; power++) neighbours(2 ** power).forEach(verify);
  check(fc.property(floats, verify), 4000);
});

Deno.test("printShortest reads back the same from the fewest digits", () => {
  const digitsOf = (text) => text.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "");
  check(
    fc.property(floats, (value) => {
      const text = textOf(printShortest, value);
      assert.equal(Number(text), value);
      assert.equal(digitsOf(text), digitsOf(value.toExponential()));
    }),
    2000,
  );
});
