import { Attributes, splitAttributes } from "../../../../core/cli/_attributes.ts";
import { fieldsText } from "../../../../core/formats/_advice/spec_text.ts";
import { detectDialect } from "../../../../core/formats/_detect/dialect.ts";
import { Input } from "../../../../core/formats/input.ts";
import { INPUT_ATTRIBUTES } from "../../../../core/formats/_input_help.ts";
import { planSources } from "../../../../core/formats/_input_plan.ts";
import { encode } from "../../../../core/memory/_text.ts";
import { assert } from "../../../support/assert.ts";
import { check, fc } from "../../../support/property.ts";
import { readRecords, sourceOf, toBytes, toText } from "../support.ts";

const utf8 = (text) => toText(encode(text));
const utf16 = (text) =>
  toText(new Uint8Array(Uint16Array.from(text, (unit) => unit.charCodeAt(0)).buffer));

async function rowsOf(text, attributes = "qui", sizes = undefined) {
  return (await readRecords(text, attributes, [], sizes)).map(({ values }) => values ?? "bad");
}

async function specOf(text, attributes) {
  const list = new Attributes(splitAttributes(`qui,${attributes}`), INPUT_ATTRIBUTES);
  const [plan] = planSources(["test"], list, []);
  const open = () => Promise.resolve(sourceOf(toBytes(text)));
  const reader = await (await Input.prepare([{ ...plan, open }])).read(0);
  reader.close();
  return fieldsText(reader.layout.fields);
}

Deno.test("a file gives the same rows however it was saved", async () => {
  const clean = "name,amount,zip\nRené,1234.5,01067\nBob,7,80331\n";
  const tabbed = clean.replaceAll(",", "\t");
  for (
    const text of [
      utf8(clean),
      clean,
      utf8(`\ufeff${clean}`),
      utf16(`\ufeff${tabbed}`),
      utf16(clean),
      clean.replaceAll("\n", "\r"),
      clean.replaceAll("\n", "\r\n"),
      clean.trimEnd(),
      `${clean}\x1a`,
      tabbed,
      clean.replaceAll(",", "|"),
      clean.replaceAll(",", " , "),
      clean.replaceAll("\n", ",,\n"),
      clean.replaceAll("\n", '\n,,\n\n"", ,""\n'),
      clean.replace(/[^,\n]+/g, ' "$&"'),
      clean.replace("1234.5", '"1,234.5"'),
      clean.replace("1234.5", "1'234.5"),
      clean.replaceAll(",", ";").replace("1234.5", "1.234,5"),
      clean.replaceAll(",", ";").replace("1234.5", "1\xa0234,5"),
      `sep=;\r\n${clean.replaceAll(",", ";")}`,
      `Sales,,\nIn March\n,,\n${clean}`,
      `Sales, by name, in March, 2024\n${clean}`,
      `# exported\n${clean}`,
      clean.replace("name", '"first\nname"'),
      clean.slice(clean.indexOf("\n") + 1),
      utf8("name   amount  zip\nRené  1234.5  01067\nBob         7  80331\n"),
      '{"name":"René","amount":1234.5,"zip":"01067"}\n{"zip":"80331","name":"Bob","amount":7}\n',
      '[\n{"a":{"n":"Ren\\u00e9"},"b":1234.5,"c":"01067"},\n{"a":{"n":"Bob"},"b":7,"c":"80331"}\n]',
      "<table><tr><td>name<td>amount<td>zip</tr><tr><td>Ren&eacute;<td>1234.5<td>01067</tr>" +
      "<tr><td>Bob<td>7<td>80331</tr></table>",
    ]
  ) {
    for (const sizes of [undefined, [1, 7]]) {
      assert.deepEqual({ text, rows: await rowsOf(text, "qui", sizes) }, {
        text,
        rows: [[utf8("René"), 1234.5, "01067"], ["Bob", 7, "80331"]],
      });
    }
  }
  assert.deepEqual(await rowsOf("a,n\n\x8e\x52\x93\x63,1\n"), [[utf8("山田"), 1]]);
  assert.deepEqual(await rowsOf("a,n\n\xbb\xb3\xc5\xc4,1\n"), [[utf8("山田"), 1]]);
});

Deno.test("the fields that are detected", async () => {
  for (
    const [text, attributes, spec] of [
      ["a,a,,b\n1,2.5,::1,\n", "", "ls:a f:a_2 ip:col_3 s:b"],
      [",v\n0,1.5\n1,2.5\n", "", "ls:col_1 f:v"],
      ["ip,n\n192.0.2.1,1\n,2\n", "", "s:ip ls:n"],
      ["Ann;1,5\nBob;2,5\n", "", "s:col_1 f,decimal=,:col_2"],
      ["NA,1\n2,3\n", "", "ls:col_1 ls:col_2"],
      ["1,2\n3,4\n", "title", "ls:_1 ls:_2"],
      ["a,b\n3,4\n", "notitle", "s:col_1 s:col_2"],
      ["x,y\nu,v\n", "+1", "s:col_1 s:col_2"],
      ["a;b\nx;1.234\n", "", "s:a s:b"],
      ["a;b\nx;1.234\n", "decimal=.", "s:a f:b"],
      ["a;b\nx;1.234\n", "decimal=,", "s:a ls,decimal=,,grouping=.:b"],
      ["a;b\n0,5;1.234\n", "", "f,decimal=,:a ls,decimal=,,grouping=.:b"],
      ["a,b\nx,1.234\n", "", "s:a f:b"],
      ['a,b\nx,"1,234"\n', "", "s:a s:b"],
      ['a,b\n0.5,"12,34,567"\n', "", "f:a ls,grouping=,:b"],
      ['a,b\nx,"1,2"\n', "", "s:a s:b"],
      ["a,b\nx,555 123 456\n", "", "s:a s:b"],
      ["name\nAnn Lee\nBob Roy\n", "", "s:name"],
      ["10:05:03\n11:00:00\n", "", "s:col_1"],
      ["a b\nx 1\ny 2\n", "", "s:a ls:b"],
      ['{"a":"1","b":true,"c.d":[1],"e":null}\n', "", "s:a s:b s:c_d:'c\\.d' s:e"],
      ['[1,"a"]\n[2,"b"]\n', "", "ls:col_1:'[0]' s:col_2:'[1]'"],
    ]
  ) assert.deepEqual([text, await specOf(text, attributes)], [text, spec]);
});

Deno.test("web logs", async () => {
  const common = 'host.example - ann [17/May/2015:10:05:03 +0000] "GET /\\"a HTTP/1.1" 304 -';
  const values = [
    "host.example",
    "-",
    "ann",
    "17/May/2015:10:05:03 +0000",
    'GET /"a HTTP/1.1',
    304,
  ];
  const first = `${common.slice(0, -1)}5`;
  for (
    const [rest, more] of [["", []], [' "-" "a, b"', ["-", "a, b"]], [' "-" "c" 0.1', [
      "-",
      "c",
      "0.1",
    ]]]
  ) {
    assert.deepEqual(await rowsOf(`${first}${rest}\n${common}${rest}\nhost.example - -\n`), [
      [...values, 5, ...more],
      [...values, 0, ...more],
      "bad",
    ]);
  }
});

Deno.test("the kind of an input, and its doubts", () => {
  for (
    const [text, kind, doubt] of [
      ["a,b\n1,2\n", "delimited"],
      ["name,city\nAnn,Rome\n", "delimited"],
      ["a,b\nx,y\n", "delimited", "taken for titles"],
      ["land,2019,2020\nFR,1,2\n", "delimited", "taken for titles"],
      ["name,weight\n,kg\nAnn,1\nBob,2\n", "delimited", "the next row looks like titles"],
      ["1,a;b\n2,c;d\n", "delimited", '"," fits too'],
      ["a,n\n\xe9,1\n", "delimited", "enc=windows-1252"],
      ['a\tb\n"5 x\t2\n7\t3\n', "delimited"],
      ["text\none\ntwo\nthree, four\n", "one column", "each line is one value"],
      ["ab  1\nc  22\n", "fixed"],
      ['// note\n{"a":1}\n{"a":2}\n', "json"],
      ["<a><b>1</b></a>", "xml"],
      ["\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "binary"],
      ["\0\0\x02\x03\x04abc", "binary"],
      ["\x89AQ\xff", "aq"],
      [" \n\n", "empty"],
    ]
  ) {
    const dialect = detectDialect(toBytes(text));
    const doubts = dialect.doubts.map((found) => found.includes(doubt) ? doubt : found);
    assert.deepEqual([text, dialect.kind, doubts], [text, kind, doubt ? [doubt] : []]);
  }
});

Deno.test("any text has a dialect", () => {
  const piece = fc.constantFrom(
    ...',;\t "\n\r#{}[]:1a.\xe9',
    "  ",
    "<td>",
    "</tr>",
    "sep=",
    '{"a":',
  );
  check(
    fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
      const { fields, titles } = detectDialect(toBytes(pieces.join("")));
      assert.equal(fields.length, titles.length);
    }),
    3000,
  );
});

Deno.test("the attributes of messy files, in the kernel and in the scalar scanner", async () => {
  for (
    const [text, attributes, type, rows] of [
      ['1,2\n,\n "",\n3,4,,\n5,6,7\n', "noblank,nox", "i", [[1, 2], [3, 4], "bad"]],
      ['",",\n"""",\n', "noblank", "s", [[",", ""], ['"', ""]]],
      ["1\n2,3\n", "pad", "i", [[1, 0], [2, 3]]],
      ["1.234,5;-,5\n1.23;1\n1,2,3;1\n", "sep=;,grouping=.", "f", [[1234.5, -0.5], "bad", "bad"]],
      ["1,5;-\n1.5;1\n", "sep=;,decimal=,", "f", [[1.5, 0], "bad"]],
      ["a,\xc3\xa9\nb,\xe9\nc,d\n\xff,e\n", "utf8", "s", [
        ["a", "\xc3\xa9"],
        "bad",
        ["c", "d"],
        "bad",
      ]],
    ]
  ) {
    for (const scalar of ["", ",noq"]) {
      const records = await readRecords(text, `csv,${attributes}`, [
        `${type}:a`,
        `${type}${scalar}:b`,
      ]);
      assert.deepEqual([text, records.map(({ values }) => values ?? "bad")], [text, rows]);
    }
  }
});
