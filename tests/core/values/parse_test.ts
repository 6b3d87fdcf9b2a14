import { kernel } from "../../../core/memory/_kernel.ts";
import { parseDouble, parseInteger } from "../../../core/values/_parse.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import {
  amid,
  asInteger,
  bigints,
  bitsOf,
  DECIMALS,
  exactValue,
  floats,
  inDomain,
  neighbours,
} from "./support.ts";

Deno.test("parseInteger agrees with BigInt in both radixes", () => {
  const prefixes = fc.constantFrom("", "0x", "0X");
  check(
    fc.property(bigints, fc.nat(30), prefixes, fc.boolean(), (value, width, prefix, plus) => {
      const sign = value < 0n ? "-" : plus ? "+" : "";
      const digits = (radix) => (value < 0n ? -value : value).toString(radix).padStart(width, "0");
      const expected = inDomain(value) ? asInteger(value) : undefined;
      assert.equal(parseInteger(...amid(sign + digits(10))), expected);
      assert.equal(parseInteger(...amid(sign + prefix + digits(16)), true), expected);
    }),
    3000,
  );
});

Deno.test("parseInteger refuses malformed text", () => {
  const long = ["9".repeat(400), "1".repeat(18) + "z"];
  for (const text of ["", "-", "+", "--1", " 1", "1 ", "1.0", "1_0", "0x", "0x-1", "g", ...long]) {
    assert.equal(parseInteger(...amid(text)), undefined, text);
    assert.equal(parseInteger(...amid(text), true), undefined, text);
  }
  for (const text of ["0x1", "a", "1e3"]) assert.equal(parseInteger(...amid(text)), undefined);
});

Deno.test("parseDouble reads every form", () => {
  const cases = [
    ["0", 0],
    ["-0", -0],
    ["+1.5", 1.5],
    [".5", 0.5],
    ["-5.", -5],
    ["5.e2", 500],
    ["1E+3", 1000],
    ["1e-0003", 0.001],
    ["0e999", 0],
    ["1e-999", 0],
    ["1e999", Infinity],
    ["1e4294967297", Infinity],
    ["4.9e-324", Number.MIN_VALUE],
    ["INF", Infinity],
    ["-Infinity", -Infinity],
    ["NaN", NaN],
    ["-nan", NaN],
  ];
  for (const [text, expected] of cases) assert.equal(parseDouble(...amid(text)), expected, text);
});

Deno.test("parseDouble refuses malformed text", () => {
  const texts = "|-|+|.|-.|e5|.e5|1e|1e+|1e1.5|1e1e1|1.2.3|1..|--1|-+1|0x10| 1|1 |1\n|1,5|infin|1f";
  for (const text of texts.split("|")) {
    for (const neighbour of "7-.e") {
      assert.equal(parseDouble(...amid(text, neighbour)), undefined, text);
    }
  }
});

/** Checks that `digits * 10^exponent` reads as the nearest double, and a tie as the even one. */
function verifyNearest(digits, exponent, text = `${digits}e${exponent}`) {
  const bits = bitsOf(parseDouble(...amid(text)));
  const twice = 2n * digits * 10n ** BigInt(DECIMALS + exponent);
  const odd = bits % 2n;
  assert.ok(twice >= exactValue(bits - 1n) + exactValue(bits) + odd, text);
  assert.ok(twice <= exactValue(bits) + exactValue(bits + 1n) - odd, text);
}

Deno.test("parseDouble gives the nearest double", () => {
  const parts = fc.tuple(fc.bigInt(1n, 10n ** 21n), fc.nat(20), fc.nat(26), fc.nat(60));
  check(
    fc.property(fc.noBias(parts), ([long, cut, decimals, shift]) => {
      const digits = long / 10n ** BigInt(cut % 2 ? cut : cut % 6) + 1n;
      const padded = String(digits).padStart(decimals + 1, "0");
      const point = padded.length - decimals;
      const text = `${padded.slice(0, point)}.${padded.slice(point)}`;
      verifyNearest(digits, -decimals, text);
      verifyNearest(digits, shift - 30 - decimals, `${text}e${shift - 30}`);
    }),
    2000,
  );
});

Deno.test("parseDouble is exact beside the half way points between doubles", () => {
  const verify = (value) => {
    const bits = bitsOf(Math.abs(value));
    const half = String((exactValue(bits) + exactValue(bits + 1n)) / 2n);
    for (const count of [17, 18, 19, half.length]) {
      const digits = BigInt(half.slice(0, count));
      verifyNearest(digits, half.length - count - DECIMALS);
      verifyNearest(digits + 1n, half.length - count - DECIMALS);
    }
  };
  for (let power = -22; power <= 64; power++) neighbours(2 ** power).forEach(verify);
  check(fc.property(floats, verify), 500);
});

Deno.test("the kernel reads the floats that aq prints", () => {
  const texts = ["99.909999999999997", "-0.00012339999999999999", "1.2339999999999999e-05", "89"];
  for (const text of texts) assert.equal(kernel.readDouble(...amid(text)), Number(text));
});
