import { assert } from "../../support/assert.ts";
import { startServer } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";

const ON_LINUX = { ignore: Deno.build.os !== "linux" };

/** Deno listens for the signal after half a second. */
const signal = (pid) => `sleep 1; kill -USR1 ${pid}; sleep 0.3`;
const sockets = (pid) => `find /proc/${pid}/fd -lname 'socket:*' | wc -l`;
const staysShut = (pid) =>
  `sleep 0.6; before=$(${sockets(pid)}); ${signal(pid)}; [ $(${sockets(pid)}) = $before ]`;

Deno.test("SIGUSR1 opens no debugger in a tool or a server, and ends none", ON_LINUX, async () => {
  const tools = [
    "aq_pp -f pipe -d s:a -o,notitle -",
    "aq_cnt -f pipe -d s:a",
    "ess exec 'cat pipe'",
  ];
  const inTool = async (command) => {
    await using dir = new Workdir();
    const { code, stderr } = await dir.bash(`mkfifo pipe; ${command} &
      exec 3> pipe; ${staysShut("$!")}; echo late >&3; exec 3>&-; wait $!`);
    assert.deepEqual([command, code, stderr], [command, 0, ""]);
  };
  const inServer = async () => {
    await using dir = new Workdir();
    const { pid } = await startServer(dir);
    assert.equal((await dir.bash(staysShut(pid))).code, 0);
  };
  await Promise.all([...tools.map(inTool), inServer()]);
});

Deno.test("a command of ess can still catch SIGUSR1", async () => {
  await using dir = new Workdir();
  const { stdout } = await dir.run("ess", ["exec", "trap 'echo caught' USR1; kill -USR1 $$"]);
  assert.equal(stdout, "caught\n");
});
