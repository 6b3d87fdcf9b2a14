import { address, checkExpressions, fails, refused } from "../../../support/rules.ts";

Deno.test("ToI", () =>
  checkExpressions([
    ['ToI("1234")', 1234n],
    ['ToI(" -12 ")', -12n],
    ['ToI("")', 0n],
    ['ToI("-")', 0n],
    ['ToI("-2.9")', -2n],
    ['ToI("1e3")', 1000n],
    ['ToI("18446744073709551615")', 2n ** 64n - 1n],
    ['ToI("-9223372036854775808")', -(2n ** 63n)],
    ['ToI("9007199254740993.0")', 2n ** 53n + 1n],
    ['ToI("18446744073709551615.9")', 2n ** 64n - 1n],
    ['ToI("-9223372036854775808.5")', -(2n ** 63n)],
    ['ToI("1700000000.999999999")', 1700000000n],
    ['ToI("1.5e3")', 1500n],
    ['ToI("-.5")', 0n],
    ['ToI("1.2.3")', fails("is not a number")],
    ["ToI(-0.9)", 0n],
    ["ToI(1e18)", 10n ** 18n],
    ["ToI(1 < 2)", 1n],
    ['ToI("12ab")', fails('"12ab" is not a number')],
    ['ToI("18446744073709551616")', fails("does not fit in a 64-bit integer")],
    ['ToI("-9223372036854775809")', fails("does not fit in a 64-bit integer")],
    ["ToI(0.0 / 0)", fails("nan has no integer value")],
    ["ToI(1.2.3.4)", refused("must be a string or a number, but is 1.2.3.4")],
  ]));

Deno.test("ToF", () =>
  checkExpressions([
    ['ToF("0.1234")', 0.1234],
    ['ToF(" 1e-3 ")', 0.001],
    ['ToF("")', 0],
    ['ToF("-inf")', -Infinity],
    ["ToF(7) / 2", 3.5],
    ["ToF(18446744073709551615)", 2 ** 64],
    ['ToF("1,5")', fails('"1,5" is not a number')],
  ]));

Deno.test("ToS", () =>
  checkExpressions([
    ["ToS(-1234)", "-1234"],
    ["ToS(18446744073709551615)", "18446744073709551615"],
    ["ToS(99.91)", "99.909999999999997"],
    ["ToS(89.0)", "89"],
    ["ToS(1.0 / 0)", "inf"],
    ["ToS(1.2.3.4)", "1.2.3.4"],
    ["ToS(2001:db8:0:0::1)", "2001:db8::1"],
    ["ToS(1 < 2)", "1"],
    ['ToS("x")', "x"],
  ]));

Deno.test("ToIP and Eval", () =>
  checkExpressions([
    ['ToIP("1.2.3.4")', address("1.2.3.4")],
    ['ToIP(" ::1 ")', address("::1")],
    ['ToIP("-")', address("0.0.0.0")],
    ["ToIP(1.2.3.4)", address("1.2.3.4")],
    ['ToIP("host")', fails('"host" is not an IP address')],
    ["ToIP(5)", refused("argument 1 of ToIP(Value) must be a string, not a number")],
    ["Eval(205 % 100) == 5", 1n],
  ]));
