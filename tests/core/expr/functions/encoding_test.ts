import { encode } from "../../../../core/memory/_text.ts";
import { assert } from "../../../support/assert.ts";
import { outputOf } from "../../../support/oracle.ts";
import { check, fc } from "../../../support/property.ts";
import { checkExpressions, evaluate, fails, refused } from "../../../support/rules.ts";

function bytesOf(expression, value) {
  const result = evaluate(expression, { "s:s": value });
  return typeof result === "string" ? encode(result) : result;
}

Deno.test("URL encoding and Base64", () =>
  checkExpressions([
    [`UrlEnc("a b+é/-._~!*'()")`, "a%20b%2B%C3%A9%2F-._~%21%2A%27%28%29"],
    ['UrlDec("a+b%2b%C3%a9")', "a b+é"],
    ['UrlDec("%%4g%g4%")', "%%4g%g4%"],
    ['UrlDec(SubStr("%41", 0, 2))', "%4"],
    ['Base64Enc("")', ""],
    ['Base64Dec("aG\\n k")', "hi"],
    ['Base64Dec("YQ==Yg==")', "ab"],
    ['Base64Dec("Pz8_Pj4-")', "???>>>"],
    ['Base64Dec("!?")', ""],
    ["UrlEnc(1)", refused("must be a string")],
  ]));

Deno.test("the encodings agree with the runtime's", () => {
  check(
    fc.property(fc.uint8Array({ maxLength: 40 }), (value) => {
      assert.equal(evaluate("Base64Enc(s)", { "s:s": value }), value.toBase64());
      assert.deepEqual(bytesOf("Base64Dec(s)", value.toBase64()), value);
      assert.deepEqual(bytesOf("UrlDec(UrlEnc(s))", value), value);
    }),
    100,
  );
  check(
    fc.property(fc.string({ unit: "grapheme" }), (text) => {
      const value = text.replace(/[!*'()]/g, "");
      assert.equal(evaluate("UrlEnc(s)", { "s:s": value }), encodeURIComponent(value));
      assert.equal(evaluate("UrlDec(s)", { "s:s": encodeURIComponent(text) }), text);
    }),
    100,
  );
});

Deno.test("IConv picks a character set", () =>
  checkExpressions([
    ['IConv("\\x93\\xfa", "utf8;euc-jp;sjis", "utf8")', "日"],
    ['IConv("日\ufffd", "utf8;sjis", "UTF-8")', "日\ufffd"],
    ['IConv("plain", "sjis", "euc-jp")', "plain"],
    ['IConv("a\\xffb", "utf8;sjis", "utf8")', fails("cannot be converted from utf8;sjis to utf8")],
    ['IConv("a\\xff", "utf8;.", "utf8")', Uint8Array.of(0x61, 0xff)],
    ['IConv("a\\xff", "utf8;-", "utf8")', ""],
    ['IConv("a\\xffb", "utf8,eok;-", "utf8")', "ab"],
    ['IConv("\\xc6\\xfc", "sjis,eok;euc-jp", "utf8")', "日"],
    ['IConv("\\x93\\xfa\\xff", "utf8,eok;sjis,eok", "utf8")', "日"],
    ['IConv("aé", "utf8", "ascii")', fails("cannot be converted")],
    ['IConv("aé😀b", "utf8,eok", "ascii")', "ab"],
    ['IConv("\\xe9", "ascii;-", "utf8")', ""],
    ['IConv("\\x80", "latin1", "utf8")', "\x80"],
    ['IConv("\\x1b$BF|\\x1b(B", "iso-2022-jp", "utf8")', "日"],
    ['IConv("\\xfe\\xff\\0a", "utf-16", "utf8")', "a"],
    ['IConv("\\xff\\xfea\\0", "utf-16", "utf8")', "a"],
    ['IConv("\\xff\\xfea\\0", "utf-16be", "utf8")', "a"],
    ['IConv("①", "utf8", "euc-jp")', Uint8Array.of(0xad, 0xa1)],
    ['IConv("a", "klingon", "utf8")', refused('IConv: unknown encoding "klingon"')],
    ['IConv("a", "utf8,ok", "utf8")', refused('unknown attribute "ok"')],
    ['IConv("a", ".;utf8", "utf8")', refused("must come last")],
    ['IConv("a", "utf8", "iso-2022-jp")', refused("can be read but not written")],
  ]));

Deno.test("IConv reads and writes as iconv does", async () => {
  const samples = {
    "sjis": "日本語のﾃｷｽﾄ, abc",
    "cp932": "①髙ⅰ∵～",
    "euc-jp": "日本語のﾃｷｽﾄ丂丨鵰№",
    "euc-kr": "한국어 abc",
    "gbk": "简体中文",
    "big5": "繁體中文十卄卅仝",
    "latin1": "Ærø ÿ",
    "cp1252": "€ “é”",
    "koi8-r": "Привет",
    "iso-8859-2": "Łódź",
    "utf-16le": "a日😀",
    "utf-16be": "a日😀",
  };
  for (const [name, text] of Object.entries(samples)) {
    const expected = await outputOf("iconv", ["-f", "utf8", "-t", name], text);
    assert.deepEqual(bytesOf(`IConv(s, "utf8", "${name}")`, text), expected, name);
    assert.equal(evaluate(`IConv(s, "${name}", "utf8")`, { "s:s": expected }), text, name);
  }
  const twins = { "sjis": "〜‖−¢£¬¥‾", "euc-jp": "〜‖−¢£¬¥‾", "cp932": "¥‾—" };
  for (const [name, text] of Object.entries(twins)) {
    const expected = await outputOf("iconv", ["-f", "utf8", "-t", name], text);
    assert.deepEqual(bytesOf(`IConv(s, "utf8", "${name}")`, text), expected, name);
  }
});
