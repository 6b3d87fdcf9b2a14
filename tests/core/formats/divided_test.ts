import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";
import { checkRows, readRecords } from "./support.ts";

const LONG_SEPARATOR = "-".repeat(17) + "]";
const SEPARATORS = [" ", '"', '] "', "--", LONG_SEPARATOR];

/** The values of a line, found a character at a time, unless it does not fit. */
function parseLine(line, { lead, steps, refusesExtra }) {
  if (!line.startsWith(lead)) return undefined;
  let at = lead.length;
  const values = [];
  for (const { width, escapes, separator } of steps) {
    let end = width !== undefined ? at + width : separator === "" ? line.length : at;
    while (width === undefined && end < line.length && !line.startsWith(separator, end)) {
      end += escapes && line[end] === "\\" ? 2 : 1;
    }
    if (end > line.length || !line.startsWith(separator, end)) return undefined;
    values.push(escapes ? line.slice(at, end).replace(/\\(.)/g, "$1") : line.slice(at, end));
    at = end + separator.length;
  }
  return refusesExtra && at < line.length ? undefined : values;
}

const step = (separators) =>
  fc.record({
    width: fc.constantFrom(undefined, undefined, undefined, 1, 3),
    escapes: fc.boolean(),
    separator: fc.constantFrom(...separators),
  });
const grammars = fc.record({
  lead: fc.constantFrom("", "", "["),
  steps: fc.tuple(fc.array(step(SEPARATORS), { minLength: 1, maxLength: 3 }), step(["", '"']))
    .map(([first, last]) => [...first, last]),
  refusesExtra: fc.boolean(),
});
const piece = fc.array(fc.constantFrom("a", "abc", "\\", "-", "123456789abcdef", ...SEPARATORS), {
  maxLength: 3,
}).map((parts) => parts.join(""));

function linesFor({ lead, steps }) {
  const fitting = fc.tuple(...steps.map(() => piece))
    .map((values) => lead + values.map((value, index) => value + steps[index].separator).join(""));
  return fc.array(fc.oneof(fitting, fitting, piece), { minLength: 2 });
}

Deno.test("div agrees with a reference parser, however the input arrives", async () => {
  const cases = grammars.chain((grammar) => fc.tuple(fc.constant(grammar), linesFor(grammar)));
  const ends = fc.constantFrom("\n", "\r\n", "\r");
  const compare = async ([grammar, lines], end, size) => {
    const specs = grammar.steps.flatMap(({ width, escapes, separator }, index) => [
      `s${width ? `,n=${width}` : ""}${escapes ? ",esc" : ""}:c${index}`,
      `sep:${separator}`,
    ]);
    const records = await readRecords(
      lines.join(end) + end,
      grammar.refusesExtra ? "nox" : "",
      [`sep:${grammar.lead}`, ...specs].filter((spec) => spec !== "sep:"),
      [size],
    );
    const expected = lines.flatMap((text, index) => {
      const values = parseLine(text, grammar);
      const isBlank = text === "" || (values === undefined && text.trim() === "");
      return isBlank ? [] : { line: index + 1, ...values ? { values } : { bad: true } };
    });
    assert.deepEqual(records, expected);
  };
  await check(fc.asyncProperty(cases, ends, fc.constantFrom(1, 5, 16, Infinity), compare), 600);
});

Deno.test("fix cuts lines by the lengths of their fields", () =>
  checkRows("fix", [
    ["ab  12x\r\ncd,e 3yz\n", "", "s,n=4,trm:a i,n=2,trm:n", "ab|12", "cd,e|3"],
    ["abcdef\nab\n", "", "X,n=1 s,n=2,up:a s:rest", "BC|def", "!2"],
    ["abc\nab\n", "nox", "s,n=2:a", "!1", "ab"],
  ]));
