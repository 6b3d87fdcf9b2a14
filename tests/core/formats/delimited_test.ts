import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { readRecords } from "./support.ts";

const ESCAPED = { n: "\n", r: "\r", t: "\t", 0: "\0" };

/** The regular expression for one field and the separator or line end after it. */
function fieldPattern({ separator, quoted, escapes, newline }, trims) {
  const pair = escapes ? String.raw`\\[^]|` : "";
  const backslash = escapes ? String.raw`\\` : "";
  const blanks = !trims ? "" : separator === "\t" ? " *" : "[ \t]*";
  const after = `(?<after>${separator}|${newline === "\n" ? "\r*\n" : "\r"})`;
  const inQuotes = `${blanks}"(?<inside>(?:${pair}""|[^"${backslash}])*)"${blanks}`;
  const bare = `(?<bare>(?:${pair}[^${separator}${newline}${backslash}])*?)`;
  return new RegExp(`(?:${quoted ? `${inQuotes}|(?!${blanks}")` : ""}${bare})${after}`, "y");
}

/** The fields of the record at `at` and where it ends, unless it is malformed. */
function parseRecord(text, at, dialect) {
  const values = [];
  for (;;) {
    const trims = dialect.trims && values.length < dialect.width;
    const pattern = fieldPattern(dialect, trims);
    pattern.lastIndex = at;
    const { inside, bare, after } = pattern.exec(text)?.groups ?? {};
    if (after === undefined) return undefined;
    const value = (inside ?? bare).replace(dialect.escapes ? /\\[^]|""/g : /""/g, (pair) => {
      if (pair === '""') return inside === undefined ? pair : '"';
      return ESCAPED[pair[1]] ?? pair[1];
    });
    values.push(trims ? value.replace(/^[ \t]+|[ \t]+$/g, "") : value);
    at = pattern.lastIndex;
    if (after !== dialect.separator) return { values, end: at };
  }
}

/** Where a malformed record ends: with its first line, and those that backslashes join to it. */
function joinedEnd(text, at, dialect) {
  const { newline, separator, width } = dialect;
  let end = text.indexOf(newline, at);
  for (let index = 0, after = separator; dialect.escapes && after === separator; index++) {
    const trims = dialect.trims && index < width;
    const pattern = fieldPattern(dialect, trims);
    pattern.lastIndex = at;
    const groups = pattern.exec(text)?.groups;
    const opensQuote = dialect.quoted && (trims ? /^[ \t]*"/ : /^"/).test(text.slice(at));
    const stop = groups ? pattern.lastIndex - 1 : text.length;
    for (; !opensQuote && at < stop; at++) {
      if (text[at] === "\\" && ++at === end) end = text.indexOf(newline, at + 1);
    }
    [at, after] = [stop + 1, groups?.after];
  }
  return end < 0 ? text.length : end + 1;
}

function reference(text, dialect) {
  const { newline, width, refusesExtra } = dialect;
  if (text !== "" && !text.endsWith(newline)) text += newline;
  const records = [];
  for (let at = 0, line = 1; at < text.length;) {
    const lineEnd = text.indexOf(newline, at) + 1;
    const { values = [], end = joinedEnd(text, at, dialect) } = parseRecord(text, at, dialect) ??
      {};
    const bad = values.length < width || (refusesExtra && values.length > width);
    const blank = dialect.separator === "\t" ? /^ *[\r\n]*$/ : /^[ \t]*[\r\n]*$/;
    if (width === 1 || !blank.test(text.slice(at, lineEnd))) {
      records.push(bad ? { line, bad } : { line, values: values.slice(0, width) });
    }
    line += text.slice(at, end).split(newline).length - 1;
    at = end;
  }
  return records;
}

const dialects = fc.record({
  separator: fc.constantFrom(",", ";", "\t"),
  newline: fc.constantFrom("\n", "\n", "\r"),
  quoted: fc.constantFrom(true, true, true, false),
  escapes: fc.constantFrom(false, false, true),
  trims: fc.constantFrom(false, false, true),
  refusesExtra: fc.boolean(),
  width: fc.integer({ min: 1, max: 4 }),
});

/** Mostly regular records, with "," for the separator and "\n" for the line end. */
const joined = (parts, maxLength, glue = "") =>
  fc.array(parts, { maxLength, size: "max" }).map((list) => list.join(glue));
const noise = joined(fc.constantFrom('"', '""', ",", "\n", "\r", "\\", " ", "n", "\xff"), 5);
const field = fc.oneof(
  { weight: 8, arbitrary: joined(fc.constantFrom("a", " ", "0123456789abc"), 4) },
  {
    weight: 6,
    arbitrary: joined(fc.constantFrom("a", ",", '""', "\n", "\r\n", "0123456789abc"), 6)
      .map((inside) => `"${inside}"`),
  },
  { weight: 1, arbitrary: noise },
);
const texts = joined(
  fc.tuple(joined(field, 5, ","), fc.constantFrom("\n", "\n", "\r\n")).map((pair) => pair.join("")),
  12,
).chain((text) => fc.constantFrom(text, text.slice(0, -1)));

async function compare(dialect, body, padding, sizes) {
  const { separator, newline, quoted, escapes, trims, refusesExtra, width } = dialect;
  // The first line settles the line end, and moves the others against the scanner's 64 bytes.
  const lines = `${"x".repeat(padding + 1)}\n${newline === "\r" ? "y\n" : ""}${body}`;
  const text = lines.replaceAll(",", separator).replaceAll("\n", newline);
  const attributes = [`sep=${separator}`, quoted && "csv", escapes && "esc", refusesExtra && "nox"];
  const specs = Array.from({ length: width }, (_, index) => `s${trims ? ",trm" : ""}:c${index}`);
  assert.deepEqual(
    await readRecords(text, attributes.filter(Boolean).join(","), specs, sizes),
    reference(text, dialect),
  );
}

Deno.test("the scanner agrees with a reference parser, however the input arrives", async () => {
  const sizes = fc.array(fc.constantFrom(1, 2, 7, 63, 64, 65, Infinity), { minLength: 1 });
  await check(fc.asyncProperty(dialects, texts, fc.nat(63), sizes, compare), 800);
});

Deno.test("the scanner agrees with it at every alignment and every cut", async () => {
  const compareAll = async (dialect, body) => {
    for (let padding = 0; padding < 64; padding++) await compare(dialect, body, padding);
    for (let cut = 1; cut < body.length + 4; cut++) await compare(dialect, body, 0, [cut, 1e9]);
  };
  await check(fc.asyncProperty(dialects, texts, compareAll), 6);
});

Deno.test("it agrees on long runs of like records with a few others between", async () => {
  const like = fc.tuple(fc.constantFrom("a,b\n", 'a,"b,c",d\r\n', "a\n", "a,b,c,d\n"), fc.nat(300));
  const part = fc.oneof(like.map(([line, count]) => line.repeat(count)), texts);
  const sizes = fc.constantFrom([Infinity], [5000]);
  await check(fc.asyncProperty(dialects, joined(part, 6), fc.nat(63), sizes, compare), 100);
});

const PLAIN = { separator: ",", newline: "\n", quoted: true, width: 2 };

Deno.test("records may outnumber a batch, and fields the scanner's index", async () => {
  await compare(PLAIN, 'a,"b""c"\n\nbad\n'.repeat(3000), 0);
  // Two short records together have as many fields as each of those around them.
  await compare(PLAIN, "a,b,c,d\na,b,c,d\na,b\nc,d\n".repeat(1000), 0);
  await compare(PLAIN, `a,b\n${"c,".repeat(40_000)}\nd,e\n`, 0);
});

Deno.test("text after a closing quote is refused wherever the quote lies", async () => {
  for (let padding = 0; padding < 64; padding++) {
    await compare({ ...PLAIN, width: 1 }, '","a,"\n"\n"\n', padding);
  }
});

Deno.test("records alike in fields are taken together, with or without quotes among them", async () => {
  const plain = "a,b,c\n".repeat(700);
  for (
    const odd of ['"a",b,"c"\n', 'a,"b\nb",c\n', "\n", "a,b\nc\n", "a,b,c,d,e,f\n", 'a,b",c\n']
  ) {
    await compare({ ...PLAIN, width: 3 }, plain + odd + plain, 0);
  }
});

const valuesOf = async (...args) => (await readRecords(...args)).map(({ values }) => values);

Deno.test("the usual kinds of CSV file read to their values", async () => {
  const cases = [
    ["ash,7\noak,9\n", [["ash", "7"], ["oak", "9"]]],
    ["ash,7\r\noak,9", [["ash", "7"], ["oak", "9"]]],
    ['Ada,"Porto, PT"', [["Ada", "Porto, PT"]]],
    ['"",""\r\n,\r\n', [["", ""], ["", ""]]],
    ['1,"say ""when"" now"\n', [["1", 'say "when" now']]],
    ['1,"{""at"": [4.5, 6]}"\n', [["1", '{"at": [4.5, 6]}']]],
    ['"two\nlines",2\n', [["two\nlines", "2"]]],
    ['"two\r\nlines",2\r\n', [["two\r\nlines", "2"]]],
    ['1,"so\n""so""\nso"\n2,x\n', [["1", 'so\n"so"\nso'], ["2", "x"]]],
    ["caf\xc3\xa9,\xff\x00\n", [["caf\xc3\xa9", "\xff\x00"]]],
    ['5" pipe,6" pipe\n', [['5" pipe', '6" pipe']]],
    ['1,"open\n2,b\n3,"c"\n', [undefined, ["2", "b"], ["3", "c"]]],
  ];
  for (const [text, rows] of cases) {
    assert.deepEqual(await valuesOf(text, "", ["s:a", "s:b"]), rows);
  }
});

Deno.test("line ends inside quotes do not decide how a file's lines end", async () => {
  const cases = [
    ['a,b\r1,"x\ny"\r', [["a", "b"], ["1", "x\ny"]]],
    ['"x\ny",b\r1,2\r', [["x\ny", "b"], ["1", "2"]]],
    ['"w\rx\ry\rz",b\n', [["w\rx\ry\rz", "b"]]],
    ["a\rx,b\n1,2\n", [["a\rx", "b"], ["1", "2"]]],
    ["a,b\r\r\n1,2\r\r\n", [["a", "b"], ["1", "2"]]],
    ['"a,b\r1,2\r', [undefined, ["1", "2"]]],
  ];
  for (const [text, rows] of cases) {
    for (const size of [1, Infinity]) {
      assert.deepEqual(await valuesOf(text, "", ["s:a", "s:b"], [size]), rows);
    }
  }
  const long = "x".repeat(100_000);
  assert.deepEqual(await valuesOf(`${long}\ry\r`, "", ["s:a"], [5000]), [[long], ["y"]]);
});

Deno.test("a line end can be the separator", async () => {
  assert.deepEqual(await valuesOf("a\r\nb\rc\n", "sep=\\r", ["s:a", "s:b"]), [["a", ""], [
    "b",
    "c",
  ]]);
  assert.deepEqual(await valuesOf('"a",b\nc\n', "sep=\\n", ["s:a"]), [['"a",b'], ["c"]]);
});

Deno.test("any number of records can be skipped", async () => {
  const text = Array.from({ length: 20_002 }, (_, index) => `${index}\n`).join("");
  assert.deepEqual(await valuesOf(text, "+20000r", ["i:a"]), [[20_000], [20_001]]);
  assert.deepEqual(await valuesOf(text, "+999999r", ["i:a"]), []);
});

Deno.test("lines whose quotes close one another's cannot make a record without end", async () => {
  const specs = ["s:a", "s:b", "s:c"];
  const chain = (first, fields) => `${first},b,"c\n${'a",b,"c\n'.repeat(fields - 1)}z",y,x\n`;
  for (const size of [7, Infinity]) {
    const lines = async (text) =>
      (await readRecords(text, "", specs, [size])).map(({ line, bad }) => bad ? -line : line);
    assert.deepEqual(await lines(chain('a"', 64)), [1]);
    assert.deepEqual(await lines(chain('a"', 67)), [-1, -2, -3, 4]);
    assert.deepEqual(await lines(chain("a", 200)), [1]);
  }
});
