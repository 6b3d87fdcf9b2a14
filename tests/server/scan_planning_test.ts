/** Which scans threads may share, and which need only look some keys up. */
import { parseSpec } from "../../core/udb/_spec_file.ts";
import { Database } from "../../server/database.ts";
import { BoundScan } from "../../server/scan/bind.ts";
import { nodesPerKey } from "../../server/scan/effects.ts";
import { lookUpKeys } from "../../server/scan/lookup.ts";
import { planReductions } from "../../server/scan/reductions.ts";
import { parseUdbClauses } from "../../tools/aq_udb/options.ts";
import { assert } from "../support/assert.ts";
import { onHeap } from "../support/heap.ts";
import { wordsOf } from "../support/rules.ts";

const SPEC = "@PKey: s:user @Table:hit i:time s:page f:price @Vector:p i:n @Var: l:v f:x";

function bound(table, line, more = {}) {
  const database = new Database(parseSpec(SPEC).schema, SPEC, { index: 0, weights: [1] });
  for (const user of ["ann", "bob", "cy", "di"]) database.keys.internOne(...onHeap(user));
  const rules = parseUdbClauses(wordsOf(line));
  return new BoundScan(database, { table, exports: true, rules, selection: [], ...more });
}

function reductionsOf(line, more) {
  const scan = bound("hit", line, more);
  const nodes = nodesPerKey(scan);
  return planReductions(scan, nodes)?.join(" ") ?? "one thread";
}

Deno.test("threads share a scan only if its result cannot depend on them", () => {
  for (
    const [expected, line, more] of [
      ["last last", "-filt 'time > v'"],
      ["sum last", "-eval v 'v + time - 1'"],
      ["or last", "-eval v 'time | v'"],
      ["last addends", "-eval x 'x - price'"],
      ["> last", "-eval v 'Max(v, time)'"],
      ["last <=", "-if -filt 'x >= price' -eval x price -endif"],
      ["last last", "-bvar v 0 -filt 'time > v' -eval v time"],
      ["last last", "-eval v 'time * 2' -filt 'v > 5'"],
      ["last last", "-pp hit -bvar v 0 -eval v 'v + 1' -endpp -filt 'v > 2'"],
      ["last last", "-eval p.n 'p.n + 1' -filt 'page == \"a\"' -del_row"],
      ["last last", "-eval time 'time / 60'"],
      ["last last", "-filt 'ToI(page) > 100 / time'"],
      ["one thread", "-filt 'time > v' -eval v time"],
      ["one thread", "-eval v 'v + 1' -filt 'v > 2'"],
      ["one thread", "-eval v 'v + 1'", { selection: ["v"] }],
      ["one thread", "-eval v 'time - v'"],
      ["one thread", "-eval v 'v + v'"],
      ["one thread", "-eval v 'v + price'"],
      ["one thread", "-eval v 'v + 1' -eval v 'v | 8'"],
      ["one thread", "-eval x 'x + price + price'"],
      ["one thread", "-if -filt 'time > 5' -eval v 1 -endif -filt v"],
      ["one thread", "-pp p -goto proc_key -pp hit -bvar v 1 -endpp -filt v"],
      ["one thread", "-filt '$Random % 2'"],
      ["one thread", "-eval page user"],
      ["one thread", "-eval time '60 / time'"],
      ["one thread", "-filt 'ToI(page)' -del_key"],
      ["one thread", "-filt time", { mostRows: 5 }],
      ["one thread", "-filt time", { top: 5 }],
    ]
  ) {
    assert.equal(reductionsOf(line, more), expected, line);
  }
});

Deno.test("a filter that fixes the key has it looked up", () => {
  for (
    const [expected, table, line] of [
      [[1], "hit", `-filt 'user == "bob"'`],
      [[0, 2], "p", `-filt 'n > 0' -filt '"cy" == user || user == "ann" || user == "x"'`],
      [[2], "hit", `-filt 'time > 5 && user == "cy" && 9 / time'`],
      [[], "hit", `-pp . -filt 'user == "nobody"' -endpp`],
      [[1], "hit", `-pp,post=next_key hit -filt 'user == "bob"' -goto proc_key -endpp`],
      [[1, 3], "var", `-pp hit -bvar v 0 -filt 'user == "bob"' -eval v 1 -endpp`],
      [undefined, "hit", `-filt '9 / time && user == "cy"'`],
      [undefined, "hit", `-filt '$Random && user == "cy"'`],
      [undefined, "hit", `-eval v 1 -filt 'user == "cy"'`],
      [undefined, "hit", `-filt 'user == "cy" || time'`],
      [undefined, "hit", `-filt 'user != "cy"'`],
      [undefined, "hit", `-filt 'user ~== "cy"'`],
      [undefined, "hit", `-if -filt 'user == "cy"' -eval v 1 -endif`],
      [undefined, "hit", `-pp hit -filt 'user == "cy"' -endpp`],
    ]
  ) {
    assert.deepEqual(lookUpKeys(bound(table, line)), expected, line);
  }
});
