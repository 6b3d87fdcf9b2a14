import { columnNames } from "../../../../core/formats/_detect/names.ts";
import {
  Kind,
  KIND_COUNT,
  kindOf,
  typeOfKinds,
} from "../../../../core/formats/_detect/value_kind.ts";
import { scratch } from "../../../../core/memory/_arena.ts";
import { kernel } from "../../../../core/memory/_kernel.ts";
import { encode } from "../../../../core/memory/_text.ts";
import { checkColumns, checkName } from "../../../../core/values/_spec.ts";
import { assert } from "../../../support/assert.ts";
import { check, fc } from "../../../support/property.ts";
import { readRecords } from "../support.ts";

const kindOfText = (text) => kindOf(scratch.add(encode(text)), scratch.top);

function typeOf(texts, rule) {
  const counts = Array(KIND_COUNT).fill(0);
  for (const text of texts) counts[kindOfText(text)]++;
  return typeOfKinds(counts, rule);
}

Deno.test("the kind of a cell's text", () => {
  const cases = {
    blank: ["", "-"],
    unsigned31: ["0", "+5", "2147483647"],
    unsigned32: ["2147483648", "4294967295"],
    unsigned53: ["4294967296", "9007199254740991"],
    unsigned63: ["9007199254740992", "9223372036854775807"],
    unsigned64: ["9223372036854775808", "18446744073709551615"],
    negative31: ["-1", "-2147483648"],
    negative53: ["-2147483649"],
    negative63: ["-9223372036854775808"],
    float: [
      "0.5",
      ".5",
      "5.",
      "-1e-3",
      "99.909999999999997",
      "1.50000000000000000000",
      "NaN",
      "-inf",
    ],
    address: ["192.0.2.1", "0.0.0.0", "::1", "2001:db8::1", "fe80::1", "1e5::1"],
    string: [
      ...[
        "007",
        "-01",
        "00.5",
        "+14155550100",
        "18446744073709551616",
        "1e999",
        "1e-999",
        "+",
        ".",
      ],
      ...[
        "0.123456789012345678",
        "1234567890123456.5",
        "1.2.3",
        "192.0.02.1",
        "10:05:03",
        "1e",
        " 1",
      ],
    ],
  };
  for (const [name, texts] of Object.entries(cases)) {
    for (const text of texts) assert.deepEqual([text, kindOfText(text)], [text, Kind[name]]);
  }
});

Deno.test("the type of a mix of kinds", () => {
  for (
    const [texts, rule, type] of [
      [["1", ""], {}, "I"],
      [["1", ""], { wide: true }, "LS"],
      [["-1", "4294967295"], {}, "LS"],
      [["-1", "18446744073709551615"], {}, "S"],
      [["1", "0.5"], {}, "F"],
      [["9007199254740993", "0.5"], {}, "S"],
      [["", "-"], {}, "S"],
      [["1", "2", "3", "x"], {}, "S"],
      [["1", "2", "3", "x"], { tolerance: 0.25 }, "I"],
    ]
  ) assert.deepEqual([texts, typeOf(texts, rule)], [texts, type]);
});

Deno.test("exact takes the very numbers that detection gives the type", async () => {
  const number = fc.stringMatching(/^[+-]?0{0,2}\d{0,20}(\.0{0,3}\d{0,19})?(e-?\d{1,3})?$/);
  const texts = (await fc.sample(number, { numRuns: 3000, seed: 1 })).filter((text) =>
    /^[+-]?\.?\d/.test(text)
  );
  for (const [type, partner] of [["F", "0.5"], ["LS", "-4294967296"]]) {
    const records = await readRecords(texts.join("\n"), "exact", [`${type}:a`]);
    texts.forEach((text, index) =>
      assert.deepEqual([text, !records[index].bad], [text, typeOf([text, partner]) === type])
    );
  }
});

Deno.test("the kernel finds the text that TextDecoder refuses", () => {
  const byte = fc.constantFrom(
    0x41,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc1,
    0xc2,
    0xe0,
    0xe1,
    0xed,
    0xf0,
    0xf4,
    0xf5,
  );
  check(
    fc.property(fc.nat(70), fc.array(byte, { maxLength: 4 }), (lead, tail) => {
      const text = Uint8Array.from([...Array(lead).fill(0x61), ...tail]);
      const isValid = !new TextDecoder().decode(text).includes("\ufffd");
      const start = scratch.add(text);
      assert.equal(kernel.findInvalidUtf8(start, scratch.top) === scratch.top, isValid);
    }),
    3000,
  );
});

Deno.test("titles become legal and unique names", () => {
  assert.deepEqual(
    columnNames(["Größe (cm)", "2024", "a", "A", "a_2", "", "名前", "user name", "user_name"]),
    ["Grosse_cm", "_2024", "a", "A_3", "a_2", "col_6", "col_7", "user_name_2", "user_name"],
  );
  const title = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.constantFrom("", "col_1", "x".repeat(40)),
  );
  check(fc.property(fc.array(title), (titles) => {
    checkColumns(columnNames(titles).map((name) => ({ name: checkName(name) })));
  }));
});
