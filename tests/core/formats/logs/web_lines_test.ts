import { assert } from "../../../support/assert.ts";
import { check, fc } from "../../../support/property.ts";
import { readRecords } from "../support.ts";

const COMMON = '10.0.0.1 - al [03/Mar/2024:10:00:00 +0000] "GET /a HTTP/1.1" 200 512';
const COMBINED = `${COMMON} "http://r/" "Agent (a, b)"`;
const HEAD = 's:a sep:_ s:b sep:_ s:c sep:_[ s:d sep:]_" s,clf:e sep:"_ s:f sep:_ s:g';
const TAIL = 'sep:_" s,clf:h sep:"_" s,clf:i sep:"';
const SHAPES = [
  [COMMON, HEAD],
  [COMBINED, `${HEAD} ${TAIL}`],
  [`${COMBINED} "x" 7`, `${HEAD} ${TAIL}_ s:j`],
];

/** A few small changes to a line, most of them to the bytes that give it its shape. */
const edits = fc.array(
  fc.tuple(
    fc.nat(110),
    fc.nat(2),
    fc.constantFrom("", " ", '"', "\\", ",", "[", "]", "-", "x".repeat(35)),
  ),
  { maxLength: 2 },
);

Deno.test("the short cut for web logs splits lines as the general scanner does", () =>
  check(
    fc.asyncProperty(
      fc.constantFrom(...SHAPES),
      fc.constantFrom("div", "div,nox", "qui"),
      fc.array(edits, { minLength: 30, maxLength: 60 }),
      async ([usual, spec], attributes, changes) => {
        const changed = changes.map((each) =>
          each.reduce(
            (line, [at, cut, text]) => line.slice(0, at) + text + line.slice(at + cut),
            usual,
          )
        );
        const lines = [...Array(70).fill(usual), ...changed];
        const specs = attributes === "qui"
          ? []
          : spec.split(" ").map((word) => word.replaceAll("_", " "));
        const read = (newline) =>
          readRecords(lines.join(newline) + newline, attributes, specs, [5000]);
        // The short cut is not for lines that end in a lone CR.
        const expected = await read("\r");
        assert.deepEqual(await read("\n"), expected);
        assert.deepEqual(await read("\r\n"), expected);
      },
    ),
    20,
  ));
