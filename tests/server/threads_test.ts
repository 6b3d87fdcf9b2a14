/** A server with workers gives what one without them does, to the byte. */
import { Random } from "../../scripts/random.ts";
import { assert } from "../support/assert.ts";
import { seed } from "../support/property.ts";
import { startServers } from "../support/udb.ts";
import { Workdir } from "../support/workdir.ts";

const SPEC = `@PKey: s:user @Table:hit i,tkey:time s:page f:price ls:delta @Vector:p i:n f:spent
  @Var: i:last i:small ls:sum l:flags f:total f:best s:found`;

function hits(count) {
  const random = new Random(seed);
  return Array.from({ length: count }, () =>
    [
      `u${random.skewedBelow(400)}`,
      1 + random.below(9000),
      random.below(900) === 0 ? "x" : random.below(300),
      random.fraction() * 10 ** random.below(9),
      (random.below(2001) - 1000) * 2 ** 40,
    ].join()).join("\n");
}

const SCRIPT = `
  set +e; exec 2>&1
  udb() { aq_udb "$@" 2>&1 | sed 's/server [0-9.:]*//'; aq_udb -exp db:var; }
  aq_pp -f hits.csv -d s:user i:time s:page f:price ls:delta -imp db:hit
  aq_udb -ord db:hit
  udb -scn db:hit -var total 0.1 -var small 4294967290 -var best 5 -bvar last 0 \\
    -if -filt 'time - last > 1800' -eval small 'small + 1' -endif -eval last time \\
    -eval total 'total + price' -eval sum 'sum + (delta * 99999)' -eval flags 'flags | time' \\
    -if -filt 'price > best' -eval best price -endif -if -filt 'time < 99' -eval found user -endif
  udb -exp db:hit -filt 'BegCmp(page, "1")' -eval total 'total - price' -eval found 'ToUpper(user)'
  udb -exp db:hit -sort,dec page -top 70
  udb -exp,seg=2/3 db:hit -key_rec 2 -sort price
  udb -exp db:hit -eval sum 'sum + 1' -filt 'ToI(page) > 290'
  udb -cnt db:hit -eval p.n 'p.n + 1' -eval p.spent 'p.spent + price' -filt 'time & 1' -del_row
  udb -exp db:p -if -filt 'n > 30' -del_key -endif
  udb -scn db:hit -eval delta 'delta + 1' -filt 'ToI(page)'
  udb -exp db:hit -seed 5 -filt '$Random % 50 == 0'
  aq_udb -ord,dec db:hit page price; aq_udb -ord db user; aq_udb -exp db:hit
`;

Deno.test("rows, Var, sums of floats and failures do not depend on the threads", async () => {
  const [one, many] = await Promise.all([1, 5].map(async (threads) => {
    await using dir = new Workdir({ "hits.csv": hits(6000) });
    const options = { args: ["-threads", `${threads}`], env: { AQ_DEBUG: "parts" } };
    const { pids: [pid] } = await startServers(dir, 1, { db: SPEC }, options);
    const { stdout } = await dir.bash(SCRIPT);
    const workers = await dir.bash(`cat /proc/${pid}/task/*/comm | grep -c ^worker`);
    if (Deno.build.os === "linux") assert.equal(Number(workers.stdout), threads > 1 ? threads : 0);
    return stdout.split("\n");
  }));
  assert.equal(one.filter((line) => line.includes("the scan stopped there")).length, 2);
  assert.ok(one.length > 5000);
  one.forEach((line, index) => assert.equal(many[index], line, `line ${index + 1}`));
  assert.equal(many.length, one.length);
});

Deno.test("a worker leaves a large export to the main thread, in its place", async () => {
  await using dir = new Workdir();
  const db = "@PKey: i:id @Table:t i:n s:text";
  await startServers(dir, 1, { db }, { args: ["-threads", "2"] });
  // Key 2 has too many rows for a worker, and the keys from 3 on have too many bytes.
  const { code, stderr } = await dir.bash(`
    seq 540000 | aq_pp -d i:n -if -filt 'n > 300000' -eval i:id 'n / 1000' \\
      -else -eval id 'Min(n, 2)' -endif -eval s:text '"${
    "x".repeat(100)
  }"' -o,bin rows.bin -c id n text
    aq_pp -f,bin rows.bin -d i:id i:n s:text -imp db:t -o expected.csv
    aq_udb -exp db:t | cmp - expected.csv`);
  assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
});
