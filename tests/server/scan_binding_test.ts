import { Arena } from "../../core/memory/_arena.ts";
import { encode } from "../../core/memory/_text.ts";
import { literals, withLiteralsIn } from "../../core/patterns/_literals.ts";
import { compileRegex } from "../../core/patterns/regex.ts";
import { mayChange } from "../../server/scan/bind.ts";
import { assert } from "../support/assert.ts";
import { onHeap } from "../support/heap.ts";

Deno.test("a filter that sets columns needs the database to itself", () => {
  const changes = (source) => mayChange({ rules: [{ name: "-filt", args: [source] }] });
  const setters = ["RxMap", "RxReplace", "QryDec", "QryParmExt", "KeyDec", "KDec", "set "];
  assert.deepEqual(setters.filter((name) => !changes(`a && ${name}(b)`)), []);
  assert.equal(changes('RxCmp(set, "Set(")'), false);
});

Deno.test("a request's patterns are freed with it, and leave nothing for the next", () => {
  const { top } = literals.arena;
  for (let request = 0; request < 50; request++) {
    const arena = new Arena();
    const word = "x".repeat(request);
    const regex = withLiteralsIn(arena, () => compileRegex(encode(`${word}[^;]*;z`), []));
    const [start, end] = onHeap(`${word}${"a".repeat(40)};z`);
    assert.ok(regex.search(start, end, start));
    arena.reset();
  }
  assert.equal(literals.arena.top, top);
});
