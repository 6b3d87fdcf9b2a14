import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { checkRows, readRecords } from "./support.ts";

const nested = (depth) => `<r><a>1</a>${"<d>".repeat(depth - 1)}${"</d>".repeat(depth - 1)}</r>`;

Deno.test("key paths select the values of XML", () =>
  checkRows("xml", [
    ["<R><K>v</K><l><n>1</n><n>2</n></l></R>", "", "s:k:r.k i:n:r.l.n[*]", "v|1", "v|2"],
    ["<r><n>1</n><k>v</k><n>2</n></r>", "base=r", "s:k i:n:n[*]", "|1", "v|2"],
    ["<k>1</k>\n<k>2</k><k/>", "base=k", "i:n:", "1", "2", "0"],
    ["<r><n>1</n><x/><n>2</n><n>3</n></r>", "base=r", "i:a:n[0] i:b:n[1] i:n", "1|2|3"],
    [
      "<r><g><i>1</i><i>2</i></g><g/><g><i>3</i></g></r>",
      "base=r.g[*].i[*]",
      "i:n:",
      "1",
      "2",
      "3",
    ],
    ["<r><g><i>1</i></g><g><i>2</i></g></r>", "base=r.g.i[*]", "i:n:", "1", "2"],
    [`<r v='a>b'><i ID = "1&amp;"/><i/></r>`, "base=r", "s:v:@v s:id:i[*].@id", "a>b|1&", "a>b|"],
    [
      "<r>a<b>&lt;&#65;&#xe9;</b><![CDATA[<&]]>\r\n<!-- <x> --></r>",
      "",
      "s:r s:b:r.b",
      "a<A\xc3\xa9<&\n|<A\xc3\xa9",
    ],
    ["<r><a>\n Ab\n</a><n>\n ff\n</n></r>", "base=r", "s,trm,lo:a i,hex:n", "ab|255"],
    ["<x:r><y:a>1</y:a><z:a>2</z:a></x:r>", "base=r", "i:n:y:a", "1"],
    [`<?xml version="1.0" encoding='ISO-8859-1'?><r>\xe9</r>`, "", "s:r", "\xc3\xa9"],
    [`<?xml version="1.0" encoding="UTF-16"?><r>a</r>`, "", "s:r", "a"],
    [`<!DOCTYPE r [<!-- ' --><!ENTITY e "]>">]><r>a</r>`, "", "s:r", "a"],
    [nested(512), "", "i:a:r.a", "1"],
  ]));

Deno.test("bad XML costs its own record, and is reported on its line", () =>
  checkRows("xml", [
    ...["<a>1</b></i>", "<a>1</i>", "<a>1</a></j>", "<a>&</a></i>", "<a>&#0;</a></i>"]
      .concat("<a>1<2</a></i>", "<a b=c>1</a></i>", "<a>x</a></i>", "<a>1</a </i>")
      .map((bad) => [`<r>\n<i>${bad}\n<i><a>7</a></i></r>`, "base=r.i[*]", "i:a", "!2", "7"]),
    [`<!DOCTYPE r [<!ENTITY e "text">]>\n<r>&e;</r>`, "", "s:r", "!2"],
    ["<r><i>1</i>\n<i>2", "", "i:n:r.i[*]", "1", "!3"],
    ["junk\n<r>1</r>\n</r>", "", "i:r", "!1", "1", "!3"],
    ["<r><a>1</a></r>", "", "i:a", "!1"],
    [`${nested(513)}\n${nested(2)}`, "", "i:a:r.a", "!1", "1"],
  ]));

const escaped = (text) => text.replace(/[<&"]/g, (special) => `&#${special.charCodeAt(0)};`);
const sizes = fc.constantFrom([1], [2, 7], [Infinity]);

Deno.test("text comes back from XML and HTML, however the input arrives", async () => {
  const compare = async (rows, sizes) => {
    const items = rows.map(([a, b]) =>
      `<tr a="${escaped(a)}"><td>${escaped(a)}</td><td>${escaped(b)}</td></tr>`
    );
    const text = `<table>${items.join("\n")}</table>`;
    const expected = rows.map((values, index) => ({ line: index + 1, values }));
    const specs = ["s:a:@a", "s:b:td[1]"];
    assert.deepEqual(await readRecords(text, "xml,base=table.tr[*]", specs, sizes), expected);
    assert.deepEqual(await readRecords(text, "tab", ["s:a", "s:b"], sizes), expected);
  };
  await check(fc.asyncProperty(fc.array(fc.tuple(fc.string(), fc.string())), sizes, compare), 200);
});

Deno.test("any markup gives the same rows and lines at every block boundary", async () => {
  const pieces = fc.constantFrom(
    ...["<tr>", "</tr>", "<td>", "</td>", "<td/>", "<td a='", "'", "<", ">", "</", "x", "\n"],
    ...[
      "&amp;",
      "&",
      "<!--",
      "-->",
      "<![CDATA[",
      "]]>",
      "<?",
      "?>",
      "<!D [",
      "<script>",
      "</script>",
    ],
  );
  const compare = async (parts, [attributes, spec], sizes) => {
    const text = `<tr>${parts.join("")}`;
    assert.deepEqual(
      await readRecords(text, attributes, [spec], sizes),
      await readRecords(text, attributes, [spec]),
    );
  };
  const formats = fc.constantFrom(["xml", "s:a:tr.td[*]"], ["xml", "s:tr"], ["tab", "s:a"]);
  await check(fc.asyncProperty(fc.array(pieces, { size: "medium" }), formats, sizes, compare), 600);
});
