import { kernel } from "../../../core/memory/mod.ts";
import { rowsOf } from "../../../core/values/mod.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";

const part = fc.oneof(
  fc.nat(300).map(String),
  fc.constantFrom("", "007", "0", "1000", "1e3", "-1", " 1"),
);
const dotted = fc.array(part, { minLength: 1, maxLength: 5 }).map((parts) => parts.join("."));

Deno.test("only sound text is passed over in a column that nothing reads", () =>
  check(
    fc.property(dotted, (text) => {
      const [{ start, stride }] = rowsOf(["S"], [[text]]);
      const parts = text.split(".");
      const isAddress = parts.length === 4 &&
        parts.every((each) => /^\d{1,3}$/.test(each) && each < 256);
      assert.equal(kernel.arePlainAddresses(start, stride, 1), +isAddress);
      assert.equal(
        kernel.arePlainNumbers(start, stride, 1, 9, false),
        +/^(0|[1-9]\d{0,8})?$/.test(text),
      );
      assert.equal(
        kernel.arePlainNumbers(start, stride, 1, 15, true),
        +/^((0|[1-9]\d*)(\.\d*)?)?$/.test(text),
      );
    }),
    3000,
  ));
