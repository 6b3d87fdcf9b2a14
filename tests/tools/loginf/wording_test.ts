import { sizeText } from "../../../tools/loginf/wording.ts";
import { assert } from "../../support/assert.ts";

Deno.test("a size has at most three digits", () => {
  assert.deepEqual(
    [1, 999, 1000, 12_345, 999_499, 999_999, 2.5e12].map(sizeText),
    ["1 byte", "999 bytes", "1 kB", "12.3 kB", "999 kB", "1 MB", "2.5 TB"],
  );
});
