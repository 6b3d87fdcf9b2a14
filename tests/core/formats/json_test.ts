import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { checkRows, readRecords, toText } from "./support.ts";

const utf8 = (text) => toText(new TextEncoder().encode(text));
const sizes = fc.constantFrom([1], [2, 7], [16], [Infinity]);

Deno.test("key paths select the values of JSON", () =>
  checkRows("jsn", [
    ['{"Id":7,"u":{"Name":"ann"}}', "", "i:id s:n:U.name s:none", "7|ann|"],
    ['{"a":1}{"a":2},\n,{"a":3} {}', "", "i:a", "1", "2", "3", "0"],
    ['{"a":{"b":{"x":"1","y":2}}}', "base=a.b", "i:x s:y", "1|2"],
    ['{"a":{"x":1,"y":2}}', "", "i,base=a:x i:y X:z:z[*]", "1|2"],
    ['{"a":[5,[6,7]]}', "", "i:p:a[0] i:q:a[1][1] i:r:a.[1].[0] i:s:a[2]", "5|7|6|0"],
    ['{"a":null,"b":true,"c":false}', "", "s:a s:b s:c i:x:a i:y:b f:z:c", "|true|false|0|1|0"],
    ['{"a": {"b": [1, "\\n"]}}', "", "s:a s:b:a.b[0]", '{"b": [1, "\\n"]}|1'],
    [
      '{"a":18446744073709551615,"b":-9007199254740993}',
      "",
      "l:a ls:b",
      "18446744073709551615|-9007199254740993",
    ],
    [
      '{"a":" Ab\\t","b":"ff","c":-1.5e2}',
      "",
      "s,trm,up:a s,lo:l:a i,hex:b f:c",
      "AB| ab\t|255|-150",
    ],
    ['{"a":"\\u00e9\\ud83d\\ude00\\ud800\\/"}', "", "s:a", utf8("é😀\ufffd/")],
    ['{"\\u00e9":1,"a.b":2,"x:y":3,"a":"\xff"}', "", "i:e:é i:d:a\\.b i:c:x:y s:a", "1|2|3|\xff"],
    ['{"a":1,"A":2}', "", "i:a", "2"],
    ['[{"a":1},{"a":2}]\n{"a":3}\n[]', "", "i:a", "1", "2", "3"],
    ['[{"a":1},{"a":2}]', "", "i:a:[1].a", "2"],
    ["[1,2]\n[3]\n[]", "base=[*]", "i:n:", "1", "2", "3"],
    ["[[1,2],[],[3]]", "base=[*].[*]", "i:n:", "1", "2", "3"],
    [
      '{"k":"v","a":[1,2]}{"k":"w","a":[]}{"a":null}',
      "",
      "s:k i:n:a[*]",
      "v|1",
      "v|2",
      "w|0",
      "|0",
    ],
    ['{"a":[1,2],"k":"v","b":[3]}', "", "s:k i:a:a[*] i:b:b[*]", "|1|0", "|2|0", "v|0|3"],
    [
      '[{"k":1,"a":[{"x":2},{}]},{"a":[{"x":3}]}]',
      "base=[*]",
      "i:k i:x:a[*].x",
      "1|2",
      "1|0",
      "0|3",
    ],
    ['{"a":[4,5]}', "", "i:first:a[0] i:each:a[*] s:all:a", "4|4|[4,5]", "4|5|[4,5]"],
    ['{"k":"v","a":[1,2,3]}', "+2r", "s:k i:n:a[*]", "v|3"],
    ['title\r{"a":1}\r{"a":2}', "+1", "i:a", "1", "2"],
    [" \n", "", "i:a"],
  ]));

Deno.test("bad JSON costs its own record, and is reported on its line", async () => {
  const faults = [
    ...['{"a":[1]', '{"a":[1],', '{"a":', '{"a":[', '{"a":[1,', '{"a', "{", "junk", "12", "}"],
    ...['{"a":[1,]}', '{"a":[1],}', "{'a':1}", "{a:1}", '{"a" 1}', '{"b":1 "a":2}', '{"a":[1}'],
    ...["01", "1.", ".5", "1e", "+1", "-", "NaN", "tru", "nulll", '"\\x"', '"\\u12g4"', '"\t"']
      .map((value) => `{"a":[1],"z":${value}}`),
    `{"z":${"[".repeat(512)}${"]".repeat(512)}}`,
  ];
  for (const spec of ["i:n:a[0]", "i:n:a[*]"]) {
    await checkRows("jsn", [
      ...faults.map((
        bad,
      ) => [`${bad}\n{"a":[7]}\n{"a":[8]}\n${bad}`, "", spec, "!1", "7", "8", "!4"]),
      [`{"a":[7],"z":${"[".repeat(511)}${"]".repeat(511)}}`, "", spec, "7"],
      ['{\n  "z": oops,\n  "b": [\n    {"a":[1]}\n  ]\n}\n{"a":[7]}', "", spec, "!2", "7"],
    ]);
  }
  await checkRows("jsn", [
    ['[\n {"a":1},\n {"a":?},\n {"a":3},\n {"a":\n]', "", "i:a", "1", "!3", "3", "!5"],
    ['[\n {\n  "a": [1, ?]\n },\n {\n  "a": [2]\n }\n]', "", "i:a:a[*]", "!3", "2"],
    ['[\n{"a":1},\n{"a":2}\n{"a":3}', "base=[*]", "i:a", "1", "2", "!4", "!4"],
    ['[\n{"a":1},\n{"a":2},\n', "", "i:a", "1", "2", "!3"],
    ['{"a":1}\n[{"a":2}]\n{"a":"x"}', "", "i:a", "1", "!2", "!3"],
  ]);
});

const names = fc.constantFrom("a", "b", "é", "a_long_name_of_more_than_16_bytes");
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(fc.string({ unit: "binary" }), fc.string({ maxLength: 40, size: "max" })),
    fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true })),
    fc.constantFrom(true, false, null),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(names, tie("value")),
  ),
}));
const objects = fc.dictionary(names, values);
const paths = fc.tuple(names, fc.array(fc.oneof(names, fc.nat(1)), { maxLength: 1 }));
const styles = fc.constantFrom(
  (value) => JSON.stringify(value),
  (value) => JSON.stringify(value, null, 1),
  (value) =>
    JSON.stringify(value)
      .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
);

function select(value, step) {
  const fits = typeof value === "object" && Array.isArray(value) === (typeof step === "number");
  return fits ? value?.[step] : undefined;
}

Deno.test("values agree with JSON.parse, however the input is laid out and arrives", async () => {
  const layouts = fc.constantFrom(
    ["", (texts) => texts.join("\n")],
    ["", (texts) => texts.join(" ,\r\n")],
    ["", (texts) => `[${texts}]`],
    ["base=rows[*]", (texts) => `{"other":[${texts}], "rows" : [${texts}]}`],
  );
  const compare = async (records, wanted, style, [attributes, join], sizes) => {
    const steps = wanted.map((path) => path.flat());
    const specs = steps.map((path, column) =>
      `s:c${column}:${path.map((step) => typeof step === "number" ? `[${step}]` : step).join(".")}`
    );
    const texts = records.map(style);
    const found = await readRecords(utf8(join(texts)), `jsn,${attributes}`, specs, sizes);
    assert.equal(found.length, records.length);
    found.forEach(({ values }, row) =>
      steps.forEach((path, column) => {
        const expected = path.reduce(select, JSON.parse(texts[row])) ?? "";
        if (typeof expected === "string") return assert.equal(values[column], utf8(expected));
        const text = new TextDecoder().decode(
          Uint8Array.from(values[column], (c) => c.charCodeAt(0)),
        );
        assert.deepEqual(JSON.parse(text), expected);
      })
    );
  };
  const wanted = fc.array(paths, { minLength: 1, maxLength: 4 });
  await check(fc.asyncProperty(fc.array(objects), wanted, styles, layouts, sizes, compare), 200);
});

const edits = fc.array(
  fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ...'{}[]",:\\ 0-.eun\t\n')),
  { minLength: 1, maxLength: 3 },
);

function damaged(text, edits) {
  for (const [place, length, insert] of edits) {
    const at = 1 + place % text.length;
    text = text.slice(0, at) + insert + text.slice(at + length);
  }
  return text;
}

Deno.test("a damaged value is bad exactly where JSON.parse refuses it", async () => {
  const compare = async (value, edits, spec) => {
    const text = `{"v":${damaged(utf8(JSON.stringify([value])), edits)},"w":[1]}`;
    const found = await readRecords(text, "jsn", [spec]);
    // Damage that makes two good records of one is not for JSON.parse to judge.
    if (found.length > 1 && !found.some(({ bad }) => bad)) return;
    if (found.some(({ bad }) => bad)) assert.throws(() => JSON.parse(text));
    else JSON.parse(text);
  };
  const specs = fc.constantFrom("s:c:w", "s:c:v", "s:c:w[*]");
  await check(fc.asyncProperty(values, edits, specs, compare), 1000);
});

Deno.test("damaged input gives the same rows and lines at every block boundary", async () => {
  const specs = fc.constantFrom(["s:a", "s:c:b.a"], ["s:a", "s:c:b[*]"], ["s:c:[*].a[*].b"]);
  const compare = async (records, style, isArray, edits, specs, sizes) => {
    const text = damaged(utf8(isArray ? style(records) : records.map(style).join("\n")), edits);
    assert.deepEqual(
      await readRecords(text, "jsn", specs, sizes),
      await readRecords(text, "jsn", specs),
    );
  };
  const records = fc.array(objects, { minLength: 1, maxLength: 5 });
  await check(fc.asyncProperty(records, styles, fc.boolean(), edits, specs, sizes, compare), 200);
});

Deno.test("a key is not taken for the one that stood in its place before", async () => {
  const keys = Array.from({ length: 40 }, (_, index) => "k".repeat(index + 1));
  const orders = fc.array(fc.oneof(fc.constant(keys), fc.shuffledSubarray(keys)));
  const compare = async (orders) => {
    const records = orders.map((order) => Object.fromEntries(order.map((key) => [key, key])));
    const text = records.map((record) => JSON.stringify(record)).join("\n");
    const found = await readRecords(text, "jsn", keys.map((key, index) => `s:c${index}:${key}`));
    assert.deepEqual(
      found.map(({ values }) => values),
      records.map((record) => keys.map((key) => record[key] ?? "")),
    );
  };
  await check(fc.asyncProperty(orders, compare), 50);
});
