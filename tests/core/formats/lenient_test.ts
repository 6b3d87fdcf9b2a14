import { LenientScanner } from "../../../core/formats/_delimited/lenient.ts";
import { RowParser } from "../../../core/formats/_parser.ts";
import { placeBytes, release, words } from "../../../core/memory/_heap.ts";
import { encode, textOf } from "../../../core/memory/_text.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";

const WIDTH = 2;
const USUAL = {
  separator: ",",
  quoted: true,
  skipsSpaces: true,
  doublesQuotes: true,
  escapes: true,
};

function layoutOf(dialect) {
  const separator = [...encode(dialect.separator)];
  const options = {
    format: "csv",
    separator: separator[0],
    quoted: dialect.quoted,
    newline: dialect.newline ?? 10,
    padsShortRows: true,
    recordLimit: 1 << 20,
    lenient: { longestField: 12, ...dialect, separator },
  };
  return { name: "text", options, fields: [{}, {}], targets: [0, 1], width: WIDTH };
}

/** The rows of a text that arrives `step` bytes at a time. A bad row is its problem. */
function rowsOf(text, dialect, { step = Infinity, scalar = false } = {}) {
  const layout = layoutOf({ ...USUAL, ...dialect });
  const parser = new RowParser(layout);
  const batch = parser.createBatch();
  const content = encode(text);
  const region = placeBytes(content);
  const last = region.start + content.length;
  const rows = [];
  for (let from = region.start, end = from; from < last;) {
    end = Math.min(end + step, last);
    const span = { from, stop: end, end, final: end === last };
    batch.clear();
    from = scalar
      ? new LenientScanner(layout.options).scanRecords(layout, from, span, batch)
      : parser.split(span, batch);
    for (let row = 0; row < batch.count; row++) {
      const word = (batch.start + row * batch.stride) >> 2;
      const cell = (at) => words[at] === 0 ? null : textOf(words[at], words[at + 1]);
      rows.push(batch.problems.get(row) ?? [cell(word), cell(word + 2)]);
    }
  }
  release(region);
  batch.dispose();
  parser.dispose();
  return rows;
}

Deno.test("the lenient dialect", () => {
  for (
    const [text, dialect, ...rows] of [
      ['"a"b,c"d\n', {}, ["ab", 'c"d']],
      ['a\\,b,  "c""\\""\n', {}, ["a,b", 'c""']],
      ["a\n\n,\n1,2,3\n", {}, ["a", null], [null, null], ["", ""], ["1", "2,3"]],
      ['a,"b\r\nc"\rd\r\n', {}, ["a", "b\nc"], ["d", null]],
      ["a\rb\r\n\r", { newline: 13 }, ["a", null], ["b", null]],
      ["  a   b\n", { separator: " " }, ["a", "b"]],
      ["a¦§¦b\n", { separator: "¦" }, ["a", "§¦b"]],
      [' a,"b""c"\n', { skipsSpaces: false, doublesQuotes: false }, [" a", 'b"c"']],
      ['"a\\,b"\n', { quoted: false, escapes: false }, ['"a\\', 'b"']],
      ['a,"b\nc\n', {}, "a quote is never closed"],
      ["éé\nabc\n", { longestField: 2 }, ["éé", null], "a field is longer than 2 characters"],
    ]
  ) assert.deepEqual({ text, rows: rowsOf(text, dialect) }, { text, rows });
});

Deno.test("the kernel and the scanner agree, however the text arrives", () => {
  const piece = fc.constantFrom(...'aa,, "\\\r\n\né', '"x"', "a,b\n", '"a""b",c\r\n');
  const dialect = fc.record({
    separator: fc.constantFrom(",", " ", "é"),
    quoted: fc.boolean(),
    skipsSpaces: fc.boolean(),
    escapes: fc.boolean(),
  });
  check(
    fc.property(
      fc.array(piece, { maxLength: 30 }),
      dialect,
      fc.nat(40),
      (pieces, dialect, step) => {
        const text = `${pieces.join("")}\n`;
        assert.deepEqual(
          rowsOf(text, dialect, { step: step + 1 }),
          rowsOf(text, dialect, { scalar: true }),
        );
      },
    ),
    3000,
  );
});
