import { Arena } from "../../../core/memory/_arena.ts";
import { allocate, bytes, doubles, words } from "../../../core/memory/_heap.ts";
import { textOf } from "../../../core/memory/_text.ts";
import { parseAddress } from "../../../core/values/_address.ts";
import { convertColumn } from "../../../core/values/_convert.ts";
import { loadSigned, loadUnsigned, RANGE } from "../../../core/values/integer.ts";
import { parseInteger } from "../../../core/values/_parse.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { amid, bigints, DECIMAL_EDGES, EDGES, floats } from "./support.ts";

const STRIDE = 24;
const cells = allocate(1024 * STRIDE).start;
const spare = allocate(16).start;
const arena = new Arena();

function valueAt(type, cell) {
  if (type === "F") return doubles[cell >> 3];
  if (type === "IP") return bytes.subarray(words[cell >> 2], words[(cell >> 2) + 1]).toHex();
  return type === "L" ? loadUnsigned(cell) : loadSigned(cell);
}

/** Converts a column, and gives each row's value and the reason if it was rejected. */
function convert(type, hex, texts, neighbour = "7", keep = true) {
  const slices = texts.map((text) => amid(text, neighbour));
  slices.forEach((slice, row) => words.set([...slice, -1], (cells + row * STRIDE) >> 2));
  const reasons = [];
  const reject = (row, reason) => reasons[row] = reason;
  convertColumn(type, { hex, keep }, cells, STRIDE, texts.length, arena, reject);
  return texts.map((text, row) => {
    const cell = cells + row * STRIDE;
    assert.equal(textOf(...slices[row]), text);
    assert.equal(words[(cell >> 2) + 2], -1);
    return { value: valueAt(type, cell), reason: reasons[row] };
  });
}

/** The value that a field should have, or undefined. */
function expectedOf(type, hex, text) {
  if (text === "" || text === "-") return type === "IP" ? "" : 0;
  if (type === "IP") {
    const end = parseAddress(...amid(text), spare);
    return end < 0 ? undefined : bytes.subarray(spare, end).toHex();
  }
  if (type === "F" && !hex) {
    return /^[-+.\de]+$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
  }
  const value = parseInteger(...amid(text), hex);
  if (value === undefined) return undefined;
  if (type === "F") return Number(value);
  return value >= RANGE[type].min && value <= RANGE[type].max ? value : undefined;
}

function verify(type, hex, texts, neighbour) {
  const results = convert(type, hex, texts, neighbour);
  const unkept = convert(type, hex, texts, neighbour, false);
  for (const [row, text] of texts.entries()) {
    const expected = expectedOf(type, hex, text);
    assert.equal(results[row].value, expected ?? expectedOf(type, hex, ""), text);
    assert.equal(results[row].reason !== undefined, expected === undefined, text);
    assert.equal(unkept[row].reason, results[row].reason);
  }
}

/** Columns of good fields, fields with one character changed, and noise. */
function checkColumns(type, hex, good) {
  const character = fc.constantFrom(..."0019..--+eExXaFgG/:@` ,é");
  const damaged = fc.tuple(good, fc.nat(24), character, fc.nat(1)).map(([text, at, put, cut]) =>
    text.slice(0, at % (text.length + 1)) + put + text.slice(at % (text.length + 1) + cut)
  );
  const field = fc.oneof(good, damaged, fc.string({ unit: character, maxLength: 4 }));
  const column = fc.array(field, { maxLength: 40, size: "max" });
  const neighbour = fc.constantFrom(..."7-.ex,");
  check(fc.property(column, neighbour, (texts, beside) => verify(type, hex, texts, beside)), 100);
}

for (const type of ["I", "IS", "L", "LS", "F"]) {
  for (const radix of [10, 16]) {
    Deno.test(`integers in radix ${radix} convert to ${type} as they do one by one`, () => {
      const textIn = (value) => value.toString(radix);
      verify(type, radix === 16, [...EDGES, ...DECIMAL_EDGES].map(textIn));
      const good = fc.tuple(bigints, fc.constantFrom("", "", "0x", "000", "0".repeat(16)))
        .map(([value, prefix]) => textIn(value).replace(/\w/, (first) => prefix + first));
      checkColumns(type, radix === 16, good);
    });
  }
}

Deno.test("floats convert as the runtime reads them", () => {
  const digits = fc.integer({ min: 1, max: 21 });
  checkColumns("F", false, fc.tuple(floats, digits).map(([value, n]) => value.toPrecision(n)));
  checkColumns("F", false, floats.map(String));
  const named = convert("F", false, ["inf", "-inf", "nan"]);
  assert.deepEqual(named.map(({ value }) => value), [Infinity, -Infinity, NaN]);
});

Deno.test("short decimals convert as the runtime reads them, beside any other field", () => {
  const short = fc.stringMatching(/^\d{0,8}\.?\d{0,8}$/).map((text) => text.slice(0, 8));
  const other = fc.string({ unit: fc.constantFrom(..."019../-e"), maxLength: 9 });
  const pairs = fc.tuple(short, short, short, other);
  check(
    fc.property(pairs, fc.constantFrom(..."7-.,"), (texts, beside) => {
      verify("F", false, texts, beside);
      verify("F", false, texts.toReversed(), beside);
    }),
    2000,
  );
});

Deno.test("addresses convert as they do one by one", () => {
  const part = fc.oneof(fc.nat(9), fc.nat(260), fc.constantFrom("", "00", "012", "0001", "999"));
  const dotted = fc.tuple(part, part, part, part).map((parts) => parts.join("."));
  checkColumns("IP", false, fc.oneof(fc.ipV4(), fc.ipV6(), fc.constant("0.0.0.0")));
  checkColumns("IP", false, dotted);
});

Deno.test("a cell of zeros is an empty field", () => {
  for (const type of ["I", "LS", "F", "IP"]) {
    doubles[cells >> 3] = 0;
    convertColumn(type, { hex: false, keep: true }, cells, STRIDE, 1, arena, assert.fail);
    assert.equal(loadSigned(cells), 0);
  }
});

Deno.test("a rejection names the cause and the remedy", () => {
  const cases = [
    ["I", "abc", "is not a number"],
    ["I", " abc", "is not a number"],
    ["I", "1.5", "is not a whole number; use type F"],
    ["L", "1.0", "has a decimal point or an exponent; use type F"],
    ["I", "-3", "is out of range (0 to 4294967295); use type IS"],
    ["I", "4294967296", "is out of range (0 to 4294967295); use type L"],
    ["IS", "2147483648", "is out of range (-2147483648 to 2147483647); use type LS"],
    ["L", "18446744073709551616", "is out of range (0 to 18446744073709551615); use type F or S"],
    ["F", "1e999", "is out of range (up to about 1.8e308); use type S"],
    ["I", " 5", "has blanks around it; add the trm attribute"],
    ["IP", "1.2.3.4 ", "has blanks around it; add the trm attribute"],
    [
      "F",
      "1,5",
      "has a comma; add the attribute decimal=, for a decimal comma, or grouping=, for thousands",
    ],
    ["I", "0x1f", "is hexadecimal; add the hex attribute"],
    ["I,hex", "1g", "is not a hexadecimal integer"],
    ["I,hex", "100000000", "is out of range (0 to 4294967295); use type L"],
    ["L,hex", "10000000000000000", "does not fit in 64 bits; use type S"],
    ["IP", "example.com", "is not an IP address"],
  ];
  for (const [spec, text, reason] of cases) {
    const [type, hex] = spec.split(",");
    assert.equal(convert(type, hex !== undefined, [text])[0].reason, `"${text}" ${reason}`);
  }
});
