import { createHash } from "node:crypto";
import { assert } from "../../../support/assert.ts";
import { checkExpressions, checkRules, evaluate, fails, refused } from "../../../support/rules.ts";

const ROW = { "s:s": "test", "i:i": 7, "ip:ip": "1.2.3.4", "s:t": "", "i:j": 0 };

Deno.test("keys and hashes never change", () =>
  checkExpressions([
    ['SHash("")', 0n],
    ["SHash(s)", 0xba6bd213n],
    ["KeyEnc(s)", "test"],
    ["KeyEnc(ip)", "\x01\x02\x03\x04"],
    ["KeyEnc(s, i, ip, s)", "\x04test\x07\0\0\0\x04\x01\x02\x03\x04test"],
    ["KeyEnc(i + 1, 2.0)", "\x08\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x40"],
    ["KeyHash(s)", 0xba6bd213n],
    ["ImpHash(s)", 0x99c02ae2n],
    ["SegHash(s)", 0x5726ab0bn],
    ["KeyHash(s, i)", 0xc26d2a8bn],
    ["ImpHash(s, i)", 0x6608262dn],
    ["SegHash(s, i)", 0x6a1f8845n],
    ["MaskStr(s)", "9f86d081884c7d659a2feaa0c55ad015"],
    ["MaskStr(t)", ""],
    ["KeyEnc()", refused("has 0 arguments")],
    ["MaskStr(i)", refused("must be a string")],
  ], ROW));

Deno.test("MaskStr is SHA-256 at every length of padding", () => {
  for (let length = 1; length < 200; length++) {
    const value = Uint8Array.from({ length }, (_, index) => index * length);
    const digits = createHash("sha256").update(value).digest("hex").repeat(4);
    assert.equal(evaluate("MaskStr(s)", { "s:s": value }), digits.slice(0, Math.max(length, 32)));
  }
});

Deno.test("KeyDec and KDec", () =>
  checkRules([
    [`-show 'KeyDec(KeyEnc(s, ip, i), t, "IP", j)' -show t -show j`, [1n, "test", 7n]],
    [`-kenc t s i -show 'KeyDec(t, t, j)' -show t -show j`, [1n, "test", 7n]],
    [`-kenc s:k i s ip -show 'KDec(k, "j;t;ip:")' -show t -show j`, [3n, "test", 7n]],
    [`-show 'KeyDec(s, j, j)'`, fails('"test" is not a key of I, I')],
    [`-show 'KeyDec(s, "Q")'`, refused('KeyDec: unknown type "Q"')],
    [`-show 'KeyDec(s, 1)'`, refused("must be the name of a column")],
    [`-show 'KDec(s, "t;nope")'`, refused('no column "nope"')],
  ], [ROW]));
