import { VERSION } from "../../core/process/_version.ts";
import { ROOT } from "../../scripts/paths.ts";
import { parseInvocation, splitWords } from "../../tools/udbd/arguments.ts";
import { hostsFor } from "../../tools/udbd/server_options.ts";
import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs } from "../support/commands.ts";
import { onFreePort, startServer, startServers } from "../support/udb.ts";
import { freePort, Workdir } from "../support/workdir.ts";

const SPEC = "@PKey:\n s:user\n@Table:hit\n i:time";
const isLinux = Deno.build.os === "linux";
const udbd = (dir, ...args) => dir.run("udbd", args.map(String));
const assertFree = (port) => Deno.listen({ hostname: "127.0.0.1", port }).close();
const accepts = (hostname, port) =>
  Deno.connect({ hostname, port }).then((socket) => (socket.close(), true), () => false);

function orderOf(line) {
  const { words, options } = splitWords(line.split(" "));
  return parseInvocation(words, options, ["start", "stop"]);
}

Deno.test("every form of PortSpec", () => {
  for (
    const [specs, ...ports] of [
      ["7000", 7000],
      ["7000-7002", 7000, 7001, 7002],
      ["7000+2", 7000, 7001],
      ["-10012", 10010, 10011, 10012],
      ["+2", 10010, 10011],
      ["7005 7000+2 7001", 7005, 7000, 7001],
      ["65535+1", 65535],
    ]
  ) assert.deepEqual(orderOf(`stop ${specs}`).ports, ports);
});

Deno.test("options stand anywhere, and -bind takes only addresses", () => {
  const order = orderOf("-bind 127.0.0.2 ::1 start -mem -5 7000 /a/./b/");
  assert.deepEqual(order.options.map(({ args }) => args), [["127.0.0.2", "::1"], ["-5"]]);
  assert.deepEqual([order.ports, order.folder], [[7000], "/a/b"]);
});

Deno.test("no address to listen on lies within another", () => {
  const [first, ...rest] = hostsFor([]);
  assert.deepEqual([first, ...rest.filter((host) => host !== "::1")], ["127.0.0.1"]);
  assert.deepEqual(hostsFor(["localhost", "127.0.0.1", "10.0.0.1"]), [first, ...rest, "10.0.0.1"]);
  assert.deepEqual(hostsFor(["10.0.0.1", "0.0.0.0"]), ["0.0.0.0", ...rest]);
  assert.deepEqual(hostsFor(["0.0.0.0", "[0::0]"]), ["::"]);
});

Deno.test("mistakes are refused, and start nothing", async () => {
  await using dir = new Workdir({ "plain.txt": "text" });
  const port = freePort();
  await checkFailures(dir, [
    ["udbd", 2, "say what to do"],
    ["udbd stauts", 2, 'did you mean "status"?'],
    ["udbd status -men 5", 2, "did you mean -mem?"],
    ["udbd status 70000", 2, "use 1 to 65535"],
    ["udbd status 65535+2", 2, '65535+2: "65536" is not a port'],
    ["udbd status 7002-7000", 2, "holds no port"],
    ["udbd stop folder", 2, "is not a PortSpec"],
    ["udbd stop ''", 2, "an argument is empty"],
    ["udbd stop -mem 5", 2, "not with stop"],
    [`udbd start ${port},${port}`, 2, "is not a PortSpec"],
    [`udbd start ${port - 300}-${port}`, 2, "at most 256"],
    [`udbd start ${port} a b`, 2, "one work folder"],
    [`udbd start ${port} -mem`, 2, "lacks its KBytes"],
    [`udbd start ${port} -mem 2G`, 2, "not a number of kilobytes"],
    [`udbd start ${port} -mem -999999999999`, 2, "leaves nothing"],
    [`udbd start ${port} -mem 5 -memx 5`, 2, "set twice"],
    [`UDBD_MEM=lots udbd start ${port}`, 2, "UDBD_MEM: "],
    [`udbd start ${port} -bind 127.0.0.2:80`, 2, "not an IP address"],
    [`udbd start ${port} -tls none.pem none.pem`, 2, "none.pem: no such file"],
    [`udbd start ${port} -tls plain.txt plain.txt`, 2, "holds no certificate"],
    [`udbd start ${port} plain.txt`, 3, "cannot use the work folder"],
    [`XDG_STATE_HOME=$PWD/plain.txt udbd start ${port}`, 3, "set XDG_STATE_HOME"],
    [`udbd serve ${port - 1}+2`, 2, "serve runs one server"],
    [`udbd cklog ${freePort()}`, 11, "cannot read the log"],
  ]);
  await checkOutputs(dir, [
    ["udbd -v", `udbd (aq) ${VERSION}`],
    ["udbd status || echo $?", "No Udb server is running.", "31"],
    [`udbd -q status ${port} || echo $?`, "31"],
    ["udbd stop; udbd -q restart", "No Udb server is running."],
    [`udbd stop ${port}`, `udbd-${port}: not running`],
  ]);
});

Deno.test("a range of servers starts, is found from anywhere, restarts as it was, and stops", async () => {
  await using dir = new Workdir();
  const { port, code } = await onFreePort(async (port) => {
    await udbd(dir, "stop");
    return await udbd(dir, "-memx", 9000, "-maxfd", "start", `${port}+2`, "my run");
  }, 2);
  assert.equal(code, 0);
  const ports = [port, port + 1];
  const pids = () => ports.map((port) => Number(dir.read(`my run/udbd-${port}.pid`)));
  const assertStatus = async (...limits) => {
    const lines = pids().map((pid, index) =>
      `udbd-${ports[index]}: running, pid ${pid}, in ${dir.path}/my run, with -mem ${limits[index]}`
    );
    await checkOutputs(dir, [["cd /; udbd status", ...lines]]);
  };
  await assertStatus(4500, 4500);
  assert.ok(dir.exists("my run/mod"));

  const before = pids();
  const again = await udbd(dir, "start", port, "-mem", 1);
  assert.deepEqual([again.code, pids()], [0, before]);
  assert.match(again.stderr, /is running without -mem 1; use restart/);
  assert.equal((await udbd(dir, "restart", "-mem", "x")).code, 2);
  assert.deepEqual(pids(), before);

  await checkOutputs(dir, [[`udbd -q restart ${port} -mem 7000; cd /; udbd -q restart`]]);
  assert.ok(pids().every((pid) => !before.includes(pid)));
  await assertStatus(7000, 4500);

  await checkOutputs(dir, [["udbd stop", ...ports.map((port) => `udbd-${port}: stopped`)]]);
  ports.forEach(assertFree);
  assert.ok(!dir.exists(`my run/udbd-${port}.pid`));
  assert.match(dir.read(`my run/udbd-${port}.log`), /info: stopped by SIGTERM\n$/);
});

Deno.test("a port in use is named as the cause, and the other servers start", async () => {
  await using dir = new Workdir();
  using other = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { code, stdout, stderr } = await udbd(dir, "start", other.addr.port, freePort());
  assert.equal(code, 3);
  assert.match(stderr, RegExp(`^udbd: cannot listen on 127.0.0.1:${other.addr.port}: .* in use; `));
  assert.match(stdout, /^udbd-\d+: started, pid \d+\n$/);
});

Deno.test("starts that race make one server", async () => {
  await using dir = new Workdir();
  const { stdout } = await onFreePort((port) =>
    dir.bash(`for run in 1 2 3; do udbd start ${port} & done; wait`)
  );
  assert.deepEqual(stdout.match(/started|already/g).sort(), ["already", "already", "started"]);
  assert.equal(new Set(stdout.match(/pid \d+/g)).size, 1);
});

Deno.test("a server holds nothing of its caller's", { ignore: !isLinux }, async () => {
  await using dir = new Workdir();
  const { stdout } = await onFreePort((port) =>
    dir.bash(`ulimit -Sn 200; echo "$(udbd start ${port} 2>&1 3>&1 70>&1)" | tee /dev/stderr`)
  );
  const [, pid] = stdout.match(/started, pid (\d+)/);
  const [, , , session] = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1].split(" ");
  assert.equal(session, pid);
  assert.equal(Deno.readLinkSync(`/proc/${pid}/cwd`), `${dir.env.XDG_STATE_HOME}/aq/udb`);
  assert.match(Deno.readTextFileSync(`/proc/${pid}/limits`), /Max open files +(\d+) +\1 /);
});

Deno.test("a stale pid never gets another process signalled", async () => {
  await using dir = new Workdir();
  const { port, pid } = await startServer(dir, { args: ["run", "-mem", "5000"] });
  Deno.kill(pid, "SIGKILL");
  while ((await udbd(dir, "status", port)).code !== 31);
  assert.match((await udbd(dir, "status", port)).stdout, /not running; it died/);

  const bystander = dir.spawn("sleep", ["100"]);
  await dir.bash(`echo ${bystander.pid} > run/udbd-${port}.pid
    record=$(echo $XDG_STATE_HOME/aq/servers/*/${port}.json)
    sed 's/"pid":${pid}/"pid":${bystander.pid}/' $record > stale; cp stale $record`);
  assert.match(dir.read("stale"), RegExp(`"pid":${bystander.pid}`));
  assert.equal((await udbd(dir, "stop", port)).stdout, `udbd-${port}: not running\n`);
  assert.ok(!dir.exists(`run/udbd-${port}.pid`));
  bystander.kill("SIGUSR2");
  assert.equal((await bystander.output()).signal, "SIGUSR2");
});

Deno.test("a record of version 1 is read", async () => {
  await using dir = new Workdir();
  const machine = isLinux ? Deno.hostname() : "local";
  const record = Deno.readFileSync(`${ROOT}/tests/fixtures/udbd/record1.json`);
  dir.write(`../state/aq/servers/${machine}/45001.json`, record);
  assert.match(
    (await udbd(dir, "status", 45001)).stdout,
    /died, and \/nonexistent\/udb\/udbd-45001/,
  );
});

Deno.test("a frozen server shows in status, and can be stopped", async () => {
  await using dir = new Workdir();
  const { port, pid } = await startServer(dir);
  Deno.kill(pid, "SIGSTOP");
  await checkFailures(dir, [["AQ_UDB_TIMEOUT=0.1 udbd status", 32, "has been silent"]]);
  assert.equal((await udbd(dir, "stop")).code, 0);
  assertFree(port);
});

Deno.test("-mem limits the data, and ckmem and cklog tell of it", async () => {
  await using dir = new Workdir();
  const { ports: [port] } = await startServers(dir, 1, { web: SPEC }, {
    env: { UDBD_MEM: "2000" },
  });
  await checkOutputs(dir, [["echo a,1 | aq_pp -d s:user i:time -imp web:hit; udbd cklog"]]);
  assert.match(
    (await udbd(dir, "ckmem")).stdout,
    /^udbd-\d+: resident \d+ KB, data (\d+) KB, limit 2000 KB\n.*: database web: \1 KB, 1 key\n$/,
  );
  const load = await dir.bash(
    "seq -f %g,1 300000 > big; aq_pp -f big -d s:user i:time -imp web:hit",
  );
  assert.equal(load.code, 1);
  const { stdout } = await udbd(dir, "-q", "cklog", port);
  assert.match(stdout, /^udbd-\d+: \S+ error: .*memory limit of 2000 KB.*\n$/);
});

Deno.test("only loopback answers, unless -bind adds an address", { ignore: !isLinux }, async () => {
  await using dir = new Workdir();
  const { port } = await startServer(dir);
  const answers = () => Promise.all([...hostsFor([]), "127.0.0.2"].map((at) => accepts(at, port)));
  const own = hostsFor([]).map(() => true);
  assert.deepEqual(await answers(), [...own, false]);
  await udbd(dir, "restart", "-bind", "127.0.0.2");
  assert.deepEqual(await answers(), [...own, true]);
});

Deno.test("serve runs in the foreground, like any other server", async () => {
  await using dir = new Workdir();
  let child;
  const { port } = await onFreePort(async (port) => {
    child = dir.spawn("udbd", ["serve", `${port}`, "run"]);
    const { done } = await child.stdout.getReader().read();
    return { stderr: done ? await child.stderr.text() : "" };
  });
  assert.equal(dir.read(`run/udbd-${port}.pid`), `${child.pid}\n`);
  await checkFailures(dir, [[`udbd serve ${port}`, 3, "is running already"]]);
  await checkOutputs(dir, [["udbd -q status; udbd -q stop"]]);
  assert.equal((await child.status).code, 0);
  assert.equal(await child.stderr.text(), dir.read(`run/udbd-${port}.log`));
});
