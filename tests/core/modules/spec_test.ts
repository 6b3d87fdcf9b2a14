import { parseModuleSpec } from "../../../core/modules/spec.ts";
import { assert } from "../../support/assert.ts";

Deno.test("a module's arguments are literals", () => {
  for (
    const [text, ...args] of [
      ["m"],
      ["m( )"],
      [`m("a,b", 'c\\t' "\\t", "")`, "a,b", "c\\t\t", ""],
      ["m(1, -2, +3, 0x10, 1.5, -1e3)", 1, -2, 3, 16, 1.5, -1000],
      ["m(18446744073709551615, -9007199254740993)", 2n ** 64n - 1n, -(2n ** 53n) - 1n],
      ["m(192.0.2.1, ::1)", "192.0.2.1", "::1"],
      ['m("é", "\\xff")', "é", Uint8Array.of(255)],
      ["m:a:(b), c", "a:(b), c"],
      ["m:", ""],
    ]
  ) assert.deepEqual(parseModuleSpec(text), { name: "m", args });
});

Deno.test("anything else is refused", () => {
  for (
    const [text, message] of [
      ["m(page)", /page is not a string/],
      ["m(1 + 1)", /is not a string/],
      ["m(1,)", /argument is missing/],
      ['m("a)', /no closing/],
      ["m(1", /is written Name/],
      ["../m", /is written Name/],
      ["m.ts", /its file, if any, comes after/],
      ["m.so", /docs\/modules.md/],
    ]
  ) assert.throws(() => parseModuleSpec(text), message);
});
