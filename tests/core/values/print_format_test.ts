import { Exit } from "../../../core/messages/_errors.ts";
import { compilePrintFormat } from "../../../core/values/_print_format.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { exactGeneral, floats, printed } from "./support.ts";

function formatted(format, type, value) {
  const { print, longest } = compilePrintFormat(format, type);
  return printed((out) => print(value, out), longest);
}

function verify(cases) {
  for (const [format, type, value, expected] of cases) {
    assert.equal(formatted(format, type, value), expected, `${format} of ${value}`);
  }
}

const AS_IN_C = [
  ["0x%x", "I", 255, "0xff"],
  ["%%%d%% é", "I", 5, "%5% é"],
  ["%05d", "IS", -42, "-0042"],
  ["%-5d|", "IS", -42, "-42  |"],
  ["%+i", "I", 0, "+0"],
  ["% d", "I", 7, " 7"],
  ["%+u", "I", 7, "7"],
  ["%08.3d", "I", 7, "     007"],
  ["[%.0d]", "I", 0, "[]"],
  ["%#o", "I", 8, "010"],
  ["%#.0o", "I", 0, "0"],
  ["%#x", "I", 0, "0"],
  ["%#08X", "I", 255, "0X0000FF"],
  ["%x", "IS", -1, "ffffffff"],
  ["%u", "IS", -1, "4294967295"],
  ["%llx", "LS", -1, "ffffffffffffffff"],
  ["%lld", "LS", -(2n ** 63n), "-9223372036854775808"],
  ["%lu", "L", 2n ** 64n - 1n, "18446744073709551615"],
  ["%hhd", "I", 200, "-56"],
  ["%hx", "I", 0x12345, "2345"],
  ["%3c", "I", 256 + 65, "  A"],
  ["%f", "F", 99.91, "99.910000"],
  ["%.2f", "F", 2.675, "2.67"],
  ["%.2f", "F", 0.125, "0.12"],
  ["%.0f", "F", 2.5, "2"],
  ["%#.0f", "F", 3.5, "4."],
  ["%.1f", "F", -0.04, "-0.0"],
  ["%.20f", "F", 0.1, "0.10000000000000000555"],
  ["%.0f", "F", 1e23, "99999999999999991611392"],
  ["%+09.2f", "F", 3.14159, "+00003.14"],
  ["%e", "F", 0, "0.000000e+00"],
  ["%.2E", "F", 9.999, "1.00E+01"],
  ["%.0e", "F", 5e-324, "5e-324"],
  ["%g", "F", -0, "-0"],
  ["%g", "F", 100000, "100000"],
  ["%g", "F", 999999.5, "1e+06"],
  ["%g", "F", 1234565, "1.23456e+06"],
  ["%g", "F", 0.00009999999, "0.0001"],
  ["%.0g", "F", 25, "2e+01"],
  ["%#g", "F", 1.5, "1.50000"],
  ["%G", "F", 1e-300, "1E-300"],
  ["%a", "F", 0.1, "0x1.999999999999ap-4"],
  ["%a", "F", 0, "0x0p+0"],
  ["%a", "F", 5e-324, "0x0.0000000000001p-1022"],
  ["%.0a", "F", 1.5, "0x2p+0"],
  ["%012.1A", "F", -1, "-0X0001.0P+0"],
  ["%06f", "F", -Infinity, "  -inf"],
  ["%F", "F", NaN, "NAN"],
  ["%g", "F", Infinity, "inf"],
];

Deno.test("formats print as in C", () => verify(AS_IN_C));

Deno.test("a value keeps its meaning under a conversion for another type", () => {
  verify([
    ["%.2f", "I", 7, "7.00"],
    ["%g", "L", 2n ** 63n, "9.22337e+18"],
    ["%d", "L", 2n ** 64n - 1n, "18446744073709551615"],
    ["%x", "LS", -1, "ffffffffffffffff"],
    ["%lx", "IS", -1, "ffffffffffffffff"],
    ["%d", "F", -7.9, "-7"],
    ["%d", "F", -0.5, "0"],
    ["%d", "F", 1e20, "100000000000000000000"],
    ["%5x", "F", NaN, "  nan"],
  ]);
});

Deno.test("%g agrees with the exact expansion at every precision", () => {
  check(
    fc.property(floats, fc.integer({ min: 1, max: 20 }), (value, precision) => {
      const expected = exactGeneral(value, precision);
      assert.equal(formatted(`%.${precision}g`, "F", value), expected);
      assert.equal(formatted(`%1.${precision}g`, "F", value), expected);
    }),
    3000,
  );
});

Deno.test("the longest text fits in the room that a format asks for", () => {
  for (const letter of "doxefga") {
    for (const format of [`%#${letter}`, `%+#.1000${letter}`, `é%1000${letter}é`]) {
      assert.notEqual(formatted(format, "F", -Number.MAX_VALUE), "");
      assert.notEqual(formatted(format, "F", Number.MAX_VALUE), "");
      assert.notEqual(formatted(format, "LS", -(2n ** 63n)), "");
    }
  }
});

Deno.test("a format that cannot work is a usage error", () => {
  const cases = [
    ["%s", "I", /%s does not print a number/],
    ["%d%n", "I", /%n does not print a number/],
    ["%d%", "I", /%% for a percent sign/],
    ["%1$d", "I", /does not print a number/],
    ["%*d", "I", /\* is not allowed/],
    ["%.*f", "F", /\* is not allowed/],
    ["%1001d", "I", /at most 1000/],
    ["%.1001f", "F", /at most 1000/],
    ["100%%", "I", /needs one conversion.* has 0/],
    ["%d %d", "I", /needs one conversion.* has 2/],
    ["%d", "S", /^print format "%d": it needs a numeric column/],
    ["%d", "IP", /needs a numeric column/],
  ];
  for (const [format, type, message] of cases) {
    assert.throws(() => compilePrintFormat(format, type), { exitCode: Exit.usage, message });
  }
});
