import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { readRecords, toBytes, toText, writeRecords } from "./support.ts";

const integers = (min, max) =>
  fc.bigInt({ min, max }).map((value) =>
    Number.isSafeInteger(Number(value)) ? Number(value) : value
  );
const strings = (pieces) => fc.array(fc.constantFrom(...pieces)).map((parts) => parts.join(""));
const HARMLESS = ["a", "n", " ", "\xff", "0123456789abcde"];

const VALUES = {
  F: fc.double({ noNaN: true }),
  I: integers(0n, 2n ** 32n - 1n),
  IS: integers(-(2n ** 31n), 2n ** 31n - 1n),
  L: integers(0n, 2n ** 64n - 1n),
  LS: integers(-(2n ** 63n), 2n ** 63n - 1n),
  IP: fc.constantFrom(0, 4, 16)
    .chain((size) => fc.uint8Array({ min: 1, minLength: size, maxLength: size })).map(toText),
};
const ANY_STRING = strings([...HARMLESS, '"', ",", ";", "\t", "\n", "\r", "\\"]);

/** The attributes to write with, those to read with, and the strings that survive. */
const PAIRS = [
  ["", "+1", ANY_STRING],
  ["notitle,fmt_short", "", ANY_STRING],
  ["csv,sep=;", "csv,sep=;,+1r", ANY_STRING],
  ["esc", "esc,+1", ANY_STRING],
  ["tsv,esc", "tsv,esc,+1", ANY_STRING],
  ["noq,esc,notitle", "noq,esc", ANY_STRING],
  ["sep=|", "sep=|,+1", strings([...HARMLESS, '"', ",", "\\"])],
  ["excel,sep=;", "csv,sep=;,+1", strings(["a", " ", "\xef", '"', ";", "a\n", "a="])],
  ["bin", "bin", ANY_STRING],
  ["aq", "bin", ANY_STRING],
  ["aq", "aq", ANY_STRING],
];

for (const [writing, reading, string] of PAIRS) {
  Deno.test(`what -o,${writing} writes, -f,${reading} reads back`, async () => {
    const values = { ...VALUES, S: string };
    const tables = fc.array(fc.constantFrom("S", "S", ...Object.keys(values)), { minLength: 1 })
      .chain((types) =>
        fc.tuple(fc.constant(types), fc.array(fc.tuple(...types.map((type) => values[type]))))
      );
    const compare = async ([types, rows], size) => {
      const specs = reading === "aq" ? [] : types.map((type, index) => `${type}:c${index}`);
      const records = await readRecords(writeRecords(types, rows, writing), reading, specs, [size]);
      assert.deepEqual(records.map(({ values }) => values), rows);
    };
    await check(fc.asyncProperty(tables, fc.constantFrom(1, 13, Infinity), compare), 80);
  });
}

Deno.test("a row may be larger than the output buffer", async () => {
  const rows = [["a"], ['"'.repeat(600_000)], ["b"]];
  const records = await readRecords(writeRecords(["S"], rows, "notitle"), "", ["s:a"]);
  assert.deepEqual(records.map(({ values }) => values), rows);
});

const UTF8_EDGES = [0, 0x1f, 0x22, 0x5c, 0x61, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2]
  .concat([0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5]).map((byte) => String.fromCharCode(byte));

Deno.test("what -o,jsn writes is UTF-8 that JSON.parse reads back", async () => {
  const text = fc.oneof(
    strings([...UTF8_EDGES, "\n", "\t", "0123456789abcde"]),
    fc.string({ unit: "binary" }).map((value) => toText(new TextEncoder().encode(value))),
  );
  const decode = (value, fatal) =>
    new TextDecoder("utf-8", { fatal, ignoreBOM: true }).decode(toBytes(value));
  const exactly = (key, value, { source }) => key === "c2" ? source : value;
  const compare = (rows) => {
    const lines = decode(writeRecords(["S", "F", "L"], rows, "jsn"), true).split("\n");
    assert.equal(lines.pop(), "");
    assert.deepEqual(
      lines.map((line) => JSON.parse(line, exactly)),
      rows.map(([string, float, long]) => ({
        c0: decode(string, false),
        c1: Number.isFinite(float) ? float : null,
        c2: String(long),
      })),
    );
  };
  const float = fc.oneof(fc.double(), fc.constantFrom(NaN, Infinity, -Infinity));
  await check(fc.property(fc.array(fc.tuple(text, float, VALUES.L)), compare), 500);
});
