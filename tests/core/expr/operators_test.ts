import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { checkExpressions, evaluate, fails, outcomeOf, refused } from "../../support/rules.ts";

const ROW = { "s:s": "Abc", "s:e": "", "i:i": 7, "is:n": -7, "f:f": 2.5, "ip:ip": "10.0.0.1" };

Deno.test("integer arithmetic is exact, truncates and wraps at 64 bits", () =>
  checkExpressions([
    ["i + n", 0n],
    ["i - 10", -3n],
    ["n * 0", 0n],
    ["n / 2", -3n],
    ["n % 2", -1n],
    ["n % 7", 0n],
    ["i % -2", 1n],
    ["12 & 10", 8n],
    ["12 | 10", 14n],
    ["12 ^ 10", 6n],
    ["-1 & 0xffffffffff", 0xffffffffffn],
    ["-i", -7n],
    ["- -i", 7n],
    ["+i", 7n],
    ["i - -1", 8n],
    ["9007199254740992 + 1", 9007199254740993n],
    ["9223372036854775807 + 1", -9223372036854775808n],
    ["-9223372036854775808 / -1", -9223372036854775808n],
    ["(i > 1) + (i > 2)", 2n],
    ["-(i > 1)", -1n],
    ["i / 0", fails("integer division by zero")],
    ["i % (i + n)", fails("integer division by zero")],
  ], ROW));

Deno.test("one float makes the operation a float one", () =>
  checkExpressions([
    ["i / 2.0", 3.5],
    ["i / 2 * 1.0", 3],
    ["f + i - 1", 8.5],
    ["f - -1.0", 3.5],
    ["f - -0.0", 2.5],
    ["-f * 2", -5],
    ["-0.0", -0],
    ["-5.5 % 2", -1.5],
    ["f / 0", Infinity],
    ["n / 0.0", -Infinity],
    ["0.0 / 0", NaN],
    ["(i > 1) * f", 2.5],
    ["18446744073709551615 * 1.0", 2 ** 64],
    ["f | 1", 3n],
    ["(f / 0) & 1", fails("inf has no integer value")],
  ], ROW));

Deno.test("+ joins strings", () =>
  checkExpressions([
    ['s + " " + s', "Abc Abc"],
    ["e + e", ""],
    ["e + s + e", "Abc"],
    ["s + (s + s) + (ToS(i) + ToS(n))", "AbcAbcAbc7-7"],
    ["s + s", { "s:s": "x".repeat(300_000) }, "x".repeat(600_000)],
  ], ROW));

Deno.test("comparisons", () =>
  checkExpressions([
    ...[["==", "010"], ["!=", "101"], ["<", "100"], ["<=", "110"], [">", "001"], [">=", "011"]]
      .flatMap(([operator, results]) =>
        [
          ["i", "8", "7.0", "n"],
          ["s", '"Abcd"', '"Abc"', '"ABC"'],
          ["ip", "::1", "10.0.0.1", '"9.255.0.0"'],
        ].flatMap(([left, ...rights]) =>
          rights.map((right, index) => [`${left} ${operator} ${right}`, BigInt(results[index])])
        )
      ),
    ['s ~== "aBC"', 1n],
    ['s === "aBC"', 1n],
    ['s !~= "aBC"', 0n],
    ['s ~> "ABB"', 1n],
    ['s ~< "B"', 1n],
    ['s ~>= "abc"', 1n],
    ['s ~<= "ABB"', 0n],
    ['"É" ~== "é"', 0n],
    ['"\\xff" > "z"', 1n],
    ["i &= 5", 1n],
    ["i &= 9", 0n],
    ["i !&= 9", 1n],
    ["i !& 8", 1n],
    ["i !& 9", 0n],
    ["-1 &= 18446744073709551615", 1n],
    ["9007199254740993 > 9007199254740992", 1n],
    ["18446744073709551615 > -1", 1n],
    ["(0.0 / 0) == (0.0 / 0)", 0n],
    ["(0.0 / 0) != (0.0 / 0)", 1n],
    ['"10.0.0.1" == ip', 1n],
    ["ip == 0.0.0.0", { "ip:ip": "" }, 1n],
  ], ROW));

Deno.test("the pattern operators of the first edition", () =>
  checkExpressions([
    ['s ~~ "A*"', 1n],
    ['s ~~ "a*"', 0n],
    ['s ~~~ "a?C"', 1n],
    ['s !~ "a*"', 1n],
    ['s !~~ "a*"', 0n],
    ['s ## "b.$"', 1n],
    ['s ## "^a"', 0n],
    ['s ~## "^a"', 1n],
    ['s !# "^a"', 1n],
    ['s !~# "^a"', 0n],
  ], ROW));

Deno.test("truth and logic", () =>
  checkExpressions([
    ["!s", 0n],
    ["!e", 1n],
    ["!0", 1n],
    ["!-0.0", 1n],
    ["!f", 0n],
    ["!ip", 0n],
    ["!0.0.0.0 && !::", 1n],
    ["!!i", 1n],
    ["i && s && ip", 1n],
    ["e || 0 || n", 1n],
    ["i & 8 || e", 0n],
    ["e && 1 / 0", 0n],
    ["s || 1 / 0", 1n],
    ["s && 1 / 0", fails("division by zero")],
  ], ROW));

Deno.test("operands of the wrong type are refused under the operator as written", () => {
  checkExpressions([
    ["s + 1", refused("+ cannot take a string and a number; convert the string with ToI() or")],
    ["i != s", refused(": != cannot take a number and a string")],
    ["s - s", refused("- cannot take a string and a string")],
    ["ip + 1", refused("+ cannot take an IP address and a number")],
    ["ip == s", refused("convert the string with ToIP(), or the other side with ToS()")],
    ['ip == "x"', refused('"x" is not an IP address')],
    ["-s", refused("- cannot take a string")],
    ["s !&= 1", refused(": !&= cannot take a string and a number")],
    ["i !~= 1", refused("!~= ignores case, so it takes two strings")],
    ["s !~ s", refused("!~ takes a string on its left and a quoted pattern on its right")],
  ], ROW);
  assert.match(evaluate("s * 2", ROW).refused, /with ToI\(\) or ToF\(\)$/);
});

const ON_BIGINTS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};
const STORED = {
  i: (value) => BigInt.asUintN(32, value),
  is: (value) => BigInt.asIntN(32, value),
  l: (value) => BigInt.asUintN(64, value),
  ls: (value) => BigInt.asIntN(64, value),
  f: Number,
};

Deno.test("integer expressions agree with BigInt in every column type", () => {
  const nearEdge = fc.tuple(
    fc.constantFrom(0n, 26n, 31n, 32n, 53n, 63n, 64n),
    fc.bigInt(-2n, 2n),
    fc.constantFrom(1n, -1n),
  ).map(([bits, offset, sign]) => sign * (2n ** bits + offset));
  const integer = fc.oneof(nearEdge, fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n));
  const names = ["i", "is", "l", "ls"];
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...names),
      integer.map((value) => STORED[value < 0n ? "ls" : "l"](value)),
      { weight: 4, arbitrary: tie("operation") },
    ),
    operation: fc.tuple(tie("tree"), fc.constantFrom(...Object.keys(ON_BIGINTS)), tie("tree")),
  }));
  // Only the right side needs parentheses, since operators apply from left to right.
  const textOf = (node, nested) => {
    if (!Array.isArray(node)) return `${node}`;
    const text = `${textOf(node[0])} ${node[1]} ${textOf(node[2], true)}`;
    return nested ? `(${text})` : text;
  };
  check(
    fc.property(tree, fc.tuple(integer, integer, integer, integer), (root, seeds) => {
      const row = Object.fromEntries(names.map((name, at) => [name, STORED[name](seeds[at])]));
      const valueOf = (node) =>
        Array.isArray(node)
          ? STORED.ls(ON_BIGINTS[node[1]](valueOf(node[0]), valueOf(node[2])))
          : row[node] ?? node;
      let expected;
      try {
        expected = Object.values(STORED).map((store) => store(valueOf(root)));
      } catch {
        expected = fails("integer division by zero");
      }
      const args = Object.keys(STORED).flatMap((type) =>
        ["-eval", `${type}:to_${type}`, textOf(root)].concat("-show", `to_${type}`)
      );
      const input = Object.fromEntries(names.map((name) => [`${name}:${name}`, row[name]]));
      assert.deepEqual(outcomeOf(args, [input]), expected);
    }),
    600,
  );
});
