/** What needs no Slurm. The rest is in tests/slurm/. */
import { OrderedOutput } from "../../../core/slurm/_ordered_output.ts";
import { frame, framesOf } from "../../../core/slurm/_protocol.ts";
import { shareBySize } from "../../../core/slurm/_shares.ts";
import { isForWholePool } from "../../../tools/ess/slurm_pool.ts";
import { assert } from "../../support/assert.ts";
import { checkFailures } from "../../support/commands.ts";
import { check, fc } from "../../support/property.ts";
import { Workdir } from "../../support/workdir.ts";

Deno.test("shares hold each file once, in order, and differ by no more than one file", () => {
  check(fc.property(fc.array(fc.integer({ min: 1, max: 999 })), fc.nat(6), (sizes, extra) => {
    const shares = shareBySize(sizes.map((size) => ({ path: "", size })), extra + 1);
    const ascending = (indexes) => indexes.toSorted((first, second) => first - second);
    assert.deepEqual(ascending(shares.flat()), [...sizes.keys()]);
    assert.deepEqual(shares.map(ascending), shares);
    const totals = shares.map((share) => share.reduce((sum, index) => sum + sizes[index], 0));
    assert.ok(Math.max(...totals) - Math.min(...totals) <= Math.max(0, ...sizes));
  }));
});

Deno.test("frames survive any cuts, a prolog's lines and a broken end", async () => {
  const contents = ["", "\n", "a\nb", "aq-frame [1,0]\n\n"].map((text) => Buffer.from(text));
  const frames = contents.map((content, index) => frame(index, content));
  const whole = Buffer.concat([Buffer.from("welcome\n"), ...frames, frames[2].subarray(0, -2)]);
  for (let size = 1; size <= whole.length; size++) {
    const length = Math.ceil(whole.length / size);
    const chunks = Array.from({ length }, (_, at) => whole.subarray(at * size, (at + 1) * size));
    const read = await Array.fromAsync(framesOf(ReadableStream.from(chunks)));
    assert.deepEqual(
      read.map(({ message, content }) => [message, Buffer.from(content)]),
      [...contents.entries()],
    );
  }
});

Deno.test("outputs are printed in the order of their files", () => {
  let printed = "";
  using output = new OrderedOutput(4, (content) => printed += Buffer.from(content));
  for (const step of "1:b 3:d 0:a 1:b 1=cut 2:c 0=whole 2:c 3:d 3=whole 2=whole".split(" ")) {
    if (step[1] === ":") output.add(Number(step[0]), Buffer.from(step[2]));
    else output.close(Number(step[0]), step.slice(2));
  }
  assert.equal(printed, "abb\nccdd");
});

Deno.test("a command for a whole pool is told from one for each node", () => {
  const once = ["aq_udb -exp a:b", "/bin/aq udb -clr a", "aq_pp -f x -imp,ddef a:b", "a|aq_udb -h"];
  const each = [
    "hostname",
    "aq_udb -exp a:b -local",
    "aq_pp -f %node_id -imp a:b",
    "cat aq_udb.log",
  ];
  assert.deepEqual([...once, ...each].filter(isForWholePool), once);
});

Deno.test("a missing Slurm, and a token outside the spec's folder, are refused", async () => {
  await using dir = new Workdir({ "udb.spec": "@Token: ../a.token\n@PKey: s:k\n" });
  await checkFailures(dir, [
    ["aq --version > /dev/null; PATH=${PATH%%:*} ess cluster set slurm", 3, "it is not on PATH"],
    ["ess cluster set local --nodes 2", 2, "goes with ess cluster set slurm"],
    ["aq_udb -cnt a:b", 2, "beside the spec file"],
  ]);
});
