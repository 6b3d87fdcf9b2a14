import { assign } from "../../../core/expr/_coerce.ts";
import { call, read, sequence } from "../../../core/expr/_tree.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { address, checkRules, fails, refused, runRules, wordsOf } from "../../support/rules.ts";

const ROWS = [1, 2, 3].map((n) => ({ "i:n": n }));

Deno.test("-eval stores as its column's type does", () =>
  checkRules([
    ["-eval i:x 2.9 -eval is:y -2.9 -row", [[2n, -2n]]],
    ["-eval i:x -1 -eval is:y 2147483648 -row", [[4294967295n, -2147483648n]]],
    ["-eval l:x -1 -eval ls:y x -eval f:z x -row", [[2n ** 64n - 1n, -1n, 2 ** 64]]],
    ["-eval f:x 7/2 -eval i:y 1<2 -row", [[3, 1n]]],
    ['-eval s:x "a" -eval X x+x -eval s:x x+"b" -row', [["aab"]]],
    ['-eval s:x "a"+"b" -eval s:y x+"c" -eval s:z x+"d" -row', [["ab", "abc", "abd"]]],
    ["-eval ip:x 1.2.3.4 -eval - 5 -row", [[address("1.2.3.4")]]],
    ["-eval - 1/0", fails("division by zero")],
    ["-eval i:x 1.0/0", fails("inf has no integer value; use type F")],
    ["-eval s:x 1", refused("-eval s:x 1: x (S) cannot hold a number; convert it with ToS()")],
    ['-eval i:x "1"', refused("x (I) cannot hold a string; convert it with ToI()")],
    ["-eval i:x x+1", refused('no column "x"')],
    ["-eval tax 1", refused('no column "tax"; a new column needs a type, as in s:tax')],
    ["-eval i:total 1 -eval totl 2", refused('did you mean "total"?')],
    ["-eval i:x 1 -eval f:x 1", refused('"x" is already a column of type I')],
    ["-eval q:x 1", refused('unknown type "q"')],
    ["-eval i:1x 1", refused("not a valid name")],
  ]));

Deno.test("-filt, -var, -alias and -renam", () =>
  checkRules([
    ["-filt n!=2 -show n", [1n, 3n]],
    ["-filt n&1 -filt n>1 -show $RowNum", [3n]],
    ["-var i:sum 10 -eval sum sum+n -show sum", [11n, 13n, 16n]],
    ["-var is:v -1 -var f:w 2 -filt n==1 -show v -show w -row", [-1n, 2, [1n]]],
    ["-var ip:v ::1 -filt n==1 -show v", [address("::1")]],
    ['-var s:v "a"+"\\t" -filt n==1 -show v', ["a\t"]],
    ["-var s:v 'bare text' -var s:w '' -filt n==1 -show v+w", ["bare text"]],
    ["-var i:v n", refused("the value must be a constant, not n")],
    ["-var i:v 1/0", refused("-var i:v 1/0: integer division by zero")],
    ["-var i:v 1e999", refused("inf has no integer value")],
    ['-var ip:v ToIP("x")', refused('"x" is not an IP address')],
    ["-var v 0", refused('"v" needs a type')],
    ["-var i:N 0", refused("already a column")],
    ["-alias n m -eval m n*2 -show n", [2n, 4n, 6n]],
    ["-alias n m -renam m k -show k+n", [2n, 4n, 6n]],
    ["-renam n m -eval f:n m -show n", [1, 2, 3]],
    ["-renam n m -show n", refused('no column "n"')],
    ["-alias n n", refused("already a column")],
    ["-renam n a.b", refused("not a valid name")],
  ], ROWS));

Deno.test("-if groups", () =>
  checkRules([
    ["-if -filt n==1 -show 10 -elif -filt n==2 -show 20 -else -show 30 -endif", [10n, 20n, 30n]],
    ["-ifnot -filt n>1 -show 10 -elifnot -filt n==2 -show 20 -endif", [10n, 20n]],
    ["-if -filt n>1 -if -filt n>2 -show 30 -else -show 20 -endif -endif", [20n, 30n]],
    ['-if -filt n==2 -eval s:s "x" -eval i:i 5 -endif -show s+ToS(i)', ["0", "x5", "0"]],
    ["-if -filt n==2 -eval i:x 1 -else -eval i:x 2 -endif -show x", [2n, 1n, 2n]],
    ["-if -filt n==2 -eval n 0 -endif -show n", [1n, 0n, 3n]],
    ["-if -filt n>1 -filt n>2 -endif -show n", [1n, 3n]],
    ["-if -filt n==2 -false -endif -show n", [1n, 3n]],
    ["-if -filt n==2 -skip -endif -true -show n", [1n, 3n]],
    ["-if -false -show 0 -elif -true -show n -endif", [1n, 2n, 3n]],
    ["-if -eval is:x 6/(n-2) -show x -else -show 0 -endif", [-6n, 0n, 6n]],
    ["-if -filt n==2 -quit -endif -show n", [1n]],
    ["-if -filt n==2 -quitafter -endif -show n", [1n, 2n]],
    ["-show n -quitafter -skip", [1n]],
    ["-if -filt n", refused("an -if has no -endif")],
    ["-endif", refused("-endif has no -if before it")],
    ["-if -true -else -elif -true -endif", refused("-elif follows an -else")],
    ["-if -endif", refused("-if needs a rule to test")],
    ["-if -var i:x 0 -endif", refused("-if needs a rule to test")],
    [`${"-if -true ".repeat(256)}-show n ${"-endif ".repeat(256)}`, [1n, 2n, 3n]],
    [`${"-if -true ".repeat(257)}${"-endif ".repeat(257)}`, refused("more than 256")],
  ], ROWS));

Deno.test("a bad record costs that record only", () => {
  const { shown, problems } = runRules(wordsOf("-show 6/(n-2)"), ROWS);
  assert.deepEqual([shown, problems], [[-6n, 6n], [[2, "integer division by zero"]]]);
  assert.deepEqual(runRules(wordsOf("-quitafter -show 1/0"), ROWS).problems.length, 1);
});

Deno.test("only rows that depend on each other must run in order", () => {
  const cases = {
    "-eval n $RowNum": false,
    "-var i:v 1 -eval n v": false,
    "-var i:v 1 -if -false -eval v n -endif": true,
    "-eval n $Random": true,
    "-quit": true,
    "-quitafter": true,
  };
  for (const [line, ordered] of Object.entries(cases)) {
    assert.equal(runRules(wordsOf(line), ROWS).ordered, ordered, line);
  }
});

Deno.test("a rule that makes several rows repeats all that follows it", () => {
  const upTo = {
    syntax: "-upto",
    bind(_, { scope }) {
      const counter = { at: 0 };
      const [k, n] = [scope.target("i:k"), scope.variable("n")];
      const again = sequence(
        assign(k, call("integer", () => ++counter.at)),
        call("boolean", (n) => counter.at < n, read(n)),
      );
      const action = sequence(call("integer", () => counter.at = 0), again);
      return { action, again, filters: true };
    },
  };
  const shown = (line) => runRules(wordsOf(line), ROWS, { extraRules: [upTo] }).shown.join(" ");
  assert.equal(shown("-upto -eval n n*10+k -show n"), "21 31 32");
  assert.equal(shown("-upto -filt k==2 -show n"), "3");
  assert.equal(shown("-if -upto -eval n k -else -eval n 9 -endif -show n"), "9 1 1 2");
  assert.equal(shown("-if -filt n>2 -upto -endif -show k"), "0 0 1 2");
  assert.equal(shown("-ifnot -upto -show 0 -else -show k -endif"), "0 1 1 2");
  const untaken = "-if -false -upto -endif ".repeat(40);
  assert.equal(shown(`${untaken} -upto ${untaken} -show k`), "1 1 2");
});

Deno.test("string variables outlast their batch, however they point into each other", () => {
  const name = fc.constantFrom("u", "v", "w");
  const step = fc.tuple(name, fc.oneof(name, fc.constant("s")), fc.constantFrom("", "s"));
  const texts = fc.array(fc.string({ maxLength: 150, size: "max" }), { minLength: 1 });
  check(fc.property(fc.array(step), texts, fc.integer({ min: 1, max: 3 }), (steps, texts, size) => {
    const values = { u: "1", v: "22", w: "" };
    const args = Object.entries(values).flatMap(([name, text]) => ["-var", `s:${name}`, text]);
    for (const [target, ...parts] of steps) {
      args.push("-eval", target, parts.filter(Boolean).join("+"));
    }
    args.push("-show", 'u + "|" + v + "|" + w');
    const expected = texts.map((s) => {
      for (const [target, first, second] of steps) {
        values[target] = (values[first] ?? s) + (second && s);
      }
      return Object.values(values).join("|");
    });
    const inputs = texts.map((text) => ({ "s:s": text }));
    assert.deepEqual(runRules(args, inputs, { batchSize: size }).shown, expected);
  }));
});

Deno.test("strings survive when the scratch area is emptied within a batch", () => {
  const inputs = [..."abcdefghij"].map((letter) => ({ "s:s": letter.repeat(700_000) }));
  const line = '-var s:v "" -eval s:t s+"." -show v==t -show SLeng(v) -eval v s+"!"';
  const { shown } = runRules(wordsOf(`${line} -show v==s+"!"`), inputs);
  assert.deepEqual(shown, inputs.flatMap((_, row) => [0n, row === 0 ? 0n : 700_001n, 1n]));
});
