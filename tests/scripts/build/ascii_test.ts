import { withAsciiPatterns } from "../../../scripts/build/ascii.ts";
import { assert } from "../../support/assert.ts";

Deno.test("a regular expression is written in ASCII, and matches what it did", () => {
  const cases = [["/^[“”]$/", "”"], ["/^\\é$/", "é"], ["/^\\\\é$/", "\\é"], ["/^[😀]$/u", "😀"]];
  for (const [pattern, subject] of cases) {
    const written = withAsciiPatterns(pattern);
    assert.match(written, /^[ -~]+$/);
    assert.match(subject, eval(written));
  }
});

Deno.test("a raw string is left as it is", () => {
  assert.equal(withAsciiPatterns("String.raw`/é/` + /é/"), "String.raw`/é/` + /\\u00e9/");
});
