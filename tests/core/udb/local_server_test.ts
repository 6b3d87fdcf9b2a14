import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { onFreePort, startServer } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";

const SPEC = "@PKey:\n s:user\n@Vector:sum\n i,+add:hits\n";
const IMPORT = "echo a,1 | aq_pp -d s:user i:hits -imp web:sum";
const EXPORT = "aq_udb -exp web:sum -o,notitle -";

async function runningPorts(dir) {
  const { stdout } = await dir.run("udbd", ["status"]);
  return [...stdout.matchAll(/^udbd-(\d+): running/gm)].map(([, port]) => Number(port));
}

Deno.test("first runs that race share one new server", async () => {
  await using dir = new Workdir({ ".conf/web.spec": SPEC });
  const race = `for run in 1 2 3 4; do ${IMPORT} -imp web:sum & done; wait`;
  await checkOutputs(dir, [[`${race}; ${EXPORT}`, '"a",8']]);
  assert.equal((await runningPorts(dir)).length, 1);
});

Deno.test("the only running server is used, and stays the choice until it stops", async () => {
  await using dir = new Workdir({ ".conf/web.spec": SPEC });
  const first = await startServer(dir);
  await checkOutputs(dir, [[`${IMPORT}; ${EXPORT} -server ${first.address}`, '"a",1']]);
  await Promise.all([startServer(dir), startServer(dir)]);
  await checkOutputs(dir, [[`${IMPORT}; ${EXPORT}`, '"a",2']]);
  await checkOutputs(dir, [[`udbd -q stop ${first.port}; ${IMPORT}; ${EXPORT}`, '"a",1']]);
  assert.equal((await runningPorts(dir)).length, 3);
});

Deno.test("@Port: names the server to start", async () => {
  await using dir = new Workdir();
  const { port, stdout, stderr } = await onFreePort((port) => {
    dir.write(".conf/web.spec", `@Port:\n ${port}\n${SPEC}`);
    return dir.bash(`aq_udb -clr web; ${IMPORT} & ${IMPORT}; wait; ${EXPORT}`);
  });
  assert.deepEqual([stdout, stderr, await runningPorts(dir)], ['"a",2\n', "", [port]]);
});

Deno.test("what needs no server starts none", async () => {
  await using dir = new Workdir({ ".conf/web.spec": SPEC });
  await checkOutputs(dir, [
    ["aq_udb -clr web"],
    ["aq_udb -test -test -crt web"],
    ["aq_pp -test -test -d s:user i:hits -imp web:sum"],
  ]);
  await checkFailures(dir, [
    ["aq_udb -probe web", 31, "the local Udb server is not running"],
    ["aq_udb -probe web:", 31, "the local Udb server is not running"],
  ]);
  assert.deepEqual(await runningPorts(dir), []);
  await checkOutputs(dir, [["aq_udb -crt web; aq_udb -probe web; aq_udb -clr web"]]);
  await checkFailures(dir, [["aq_udb -probe web", 34, "has no database web"]]);
});

Deno.test(
  "a terminal is told of the start, once",
  { ignore: Deno.build.os !== "linux" },
  async () => {
    await using dir = new Workdir({ ".conf/web.spec": SPEC });
    const { stdout } = await dir.bash("script -qec 'aq_udb -crt web; aq_udb -crt web' /dev/null");
    const [port] = await runningPorts(dir);
    assert.equal(
      stdout,
      `aq_udb: started a Udb server on port ${port}; "udbd stop ${port}" ends it\r\n`,
    );
  },
);
