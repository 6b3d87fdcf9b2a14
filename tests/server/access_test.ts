/** Who may talk to a server, and what a stranger can make it do. */
import { messageFrame, sendAll } from "../../core/udb/_frames.ts";
import { prove } from "../../core/udb/_proof.ts";
import { PROTOCOL_VERSION } from "../../core/udb/_protocol.ts";
import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs } from "../support/commands.ts";
import { startServer, startServers } from "../support/udb.ts";
import { freePort, Workdir } from "../support/workdir.ts";

const SPEC = "@PKey:\n s:user\n@Table:hit\n i:time";
const IMPORT = "echo alice,1 | aq_pp -d s:user i:time -imp web:hit";
const EXPORT = "aq_udb -exp web:hit -o,notitle -";
const TOKEN = "../state/aq/token";
const HEADER_SIZE = 8;

const connect = (port) => Deno.connect({ hostname: "127.0.0.1", port });
const textOf = (chunks) => chunks.map((chunk) => new TextDecoder().decode(chunk)).join("");
/** All that comes until the other side hangs up. */
const restOf = (socket) => Array.fromAsync(socket.readable).then(textOf, () => "");

async function readExactly(socket, count) {
  const content = new Uint8Array(count);
  for (let filled = 0; filled < count;) {
    const read = await socket.read(content.subarray(filled));
    assert.notEqual(read, null);
    filled += read;
  }
  return content;
}

async function readMessage(socket) {
  const [length] = new Uint32Array((await readExactly(socket, HEADER_SIZE)).buffer);
  return JSON.parse(textOf([await readExactly(socket, length)]));
}

async function logIn(port, token) {
  const socket = await connect(port);
  const challenges = { server: (await readMessage(socket)).challenge, client: "mine" };
  const proof = await prove(token, "client", challenges);
  await sendAll(socket, messageFrame({ type: "proof", challenge: challenges.client, proof }));
  assert.equal((await readMessage(socket)).type, "welcome");
  return socket;
}

/** Listens on a free port, and gives each connection to `handle`. */
function mock(handle) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const handled = [];
  (async () => {
    for await (const socket of listener) handled.push(handle(socket));
  })();
  const address = `127.0.0.1:${listener.addr.port}`;
  return { address, handled, [Symbol.dispose]: () => listener.close() };
}

/** Passes one direction of a connection on, and returns its chunks. */
async function relay(from, to) {
  const chunks = [];
  const buffer = new Uint8Array(65536);
  for (let count; (count = await from.read(buffer).catch(() => null)) !== null;) {
    chunks.push(buffer.slice(0, count));
    await sendAll(to, chunks.at(-1)).catch(() => {});
  }
  await to.closeWrite().catch(() => {});
  return chunks;
}

function recordingProxy(port) {
  return mock(async (client) => {
    using server = await connect(port);
    const [sent, received] = await Promise.all([relay(client, server), relay(server, client)]);
    client.close();
    return { sent, text: textOf([...sent, ...received]) };
  });
}

Deno.test("the token is made once, for its owner alone", async () => {
  await using dir = new Workdir();
  await startServers(dir, 2, { web: SPEC });
  const token = dir.read(TOKEN);
  assert.match(token, /^[0-9a-f]{64}\n$/);
  assert.equal(Deno.statSync(`${dir.path}/${TOKEN}`).mode & 0o777, 0o600);
  assert.equal(Deno.statSync(`${dir.env.XDG_STATE_HOME}/aq`).mode & 0o777, 0o700);
  await checkOutputs(dir, [["udbd -q restart; aq_udb -crt web"]]);
  assert.equal(dir.read(TOKEN), token);
  await checkFailures(dir, [[`chmod 640 ${TOKEN}; udbd start ${freePort()}`, 3, "run chmod 600"]]);
});

Deno.test("the token is never sent, and a recorded session cannot be played again", async () => {
  await using dir = new Workdir();
  const { ports: [port] } = await startServers(dir, 1, { web: SPEC });
  using proxy = recordingProxy(port);
  await checkOutputs(dir, [[`${IMPORT} -server ${proxy.address}`]]);
  const { sent, text } = await proxy.handled[0];
  const token = dir.read(TOKEN).trim();
  assert.ok(text.includes("alice") && text.includes("welcome"));
  const raw = Uint8Array.fromHex(token);
  for (const form of [token, btoa(token), raw.toBase64(), textOf([raw])]) {
    assert.ok(!text.includes(form));
  }

  const socket = await connect(port);
  for (const chunk of sent) await sendAll(socket, chunk);
  assert.match(await restOf(socket), /"exitCode":33/);
  await checkOutputs(dir, [[EXPORT, '"alice",1']]);
});

Deno.test("a wrong or missing token is exit 33, and a copy of the right one works", async () => {
  await using dir = new Workdir({ wrong: "guess\n", empty: "" });
  const { ports: [port] } = await startServers(dir, 1, { web: SPEC });
  await checkFailures(dir, [
    ["AQ_UDB_TOKEN_FILE=wrong aq_udb -crt web", 33, "the token is wrong; copy the server's"],
    [`export AQ_UDB_TOKEN_FILE=wrong; ${IMPORT}`, 33, "the token is wrong"],
    ["AQ_UDB_TOKEN_FILE=empty aq_udb -crt web", 33, "it is empty"],
    ["XDG_STATE_HOME=$PWD/other aq_udb -crt web", 33, "cannot read the token"],
    [`cp ${TOKEN} copy; AQ_UDB_TOKEN_FILE=copy aq_udb -probe web`, 34, "has no database web"],
  ]);
  assert.match((await dir.run("udbd", ["cklog"])).stdout, /warning: .*the token is wrong/);

  const socket = await connect(port);
  await sendAll(socket, messageFrame({ type: "status" }));
  assert.match(await restOf(socket), /"the handshake is garbled"}$/);
});

Deno.test("a server that does not know the token is told nothing", async () => {
  await using dir = new Workdir({ ".conf/web.spec": SPEC, [TOKEN]: "secret\n" });
  using impostor = mock(async (socket) => {
    await sendAll(
      socket,
      messageFrame({ type: "hello", version: PROTOCOL_VERSION, challenge: "a" }),
    );
    const { proof } = await readMessage(socket);
    await sendAll(socket, messageFrame({ type: "welcome", proof }));
    return await restOf(socket);
  });
  await checkFailures(dir, [[
    `${IMPORT} -server ${impostor.address}`,
    33,
    "does not know the token",
  ]]);
  assert.equal(await impostor.handled[0], "");
});

Deno.test("a frame past its limit is refused from its header", async () => {
  await using dir = new Workdir();
  const { port } = await startServer(dir);
  const token = dir.read(TOKEN).trim();
  for (
    const [socket, kind, length] of [
      [await connect(port), "AUBM", 4096 + 1],
      [await connect(port), "AUBR", 2 ** 32 - 1],
      [await logIn(port, token), "AUBM", 8 * 2 ** 20 + 1],
      [await logIn(port, token), "AUBR", 257 * 2 ** 20 + 1],
    ]
  ) {
    await sendAll(socket, new Uint8Array(Uint32Array.of(length).buffer));
    await sendAll(socket, new TextEncoder().encode(kind));
    assert.match(await restOf(socket), RegExp(`a frame of ${length} bytes is past the limit`));
  }
  await checkOutputs(dir, [["udbd -q status"]]);
});

Deno.test("the handshake has a time limit on both sides, and an idle client has none", async () => {
  await using dir = new Workdir({ ".conf/web.spec": SPEC });
  const { port } = await startServer(dir, { env: { AQ_UDB_TIMEOUT: "2" } });
  using idle = await logIn(port, dir.read(TOKEN).trim());
  const [silent, slow] = [await connect(port), await connect(port)];
  await sendAll(slow, messageFrame({ type: "proof" }).subarray(0, -1));
  using mute = mock(restOf);
  await Promise.all([
    restOf(silent),
    restOf(slow),
    checkFailures(dir, [
      [`AQ_UDB_TIMEOUT=0.2 aq_udb -probe web -server ${mute.address}`, 32, "silent for 0.2 s"],
      [
        `AQ_UDB_TIMEOUT=0.2 aq_udb -probe web -server tls://${mute.address}`,
        31,
        "silent for 0.2 s",
      ],
    ]),
  ]);
  const { stdout } = await dir.run("udbd", ["cklog"]);
  assert.equal(stdout.match(/the handshake took more than 2 s/g).length, 2);
  await sendAll(idle, messageFrame({ type: "status" }));
  assert.equal((await readMessage(idle)).type, "done");
});

Deno.test("TLS hides the data, and the certificate is checked", async () => {
  await using dir = new Workdir({ "udb.spec": SPEC });
  await checkOutputs(dir, [[`for name in own other; do
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=$name \\
      -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE \\
      -keyout $name.key -out $name.pem 2>/dev/null; done`]]);
  const [{ port, address }, plain] = await Promise.all([
    startServer(dir, { args: ["-tls", "own.pem", "own.key"] }),
    startServer(dir),
  ]);
  // Each side waits for the other until the handshake's time is up, so this runs beside the rest.
  const withoutTls = dir.run("aq_udb", ["-probe", "web", "-server", address]);
  using proxy = recordingProxy(port);
  dir.env.AQ_UDB_CA_FILE = "own.pem";
  const server = `-server tls://${proxy.address}`;
  await checkOutputs(dir, [[`${IMPORT} ${server}; ${EXPORT} ${server}`, '"alice",1']]);
  for (const { text } of await Promise.all(proxy.handled)) assert.doesNotMatch(text, /alice|hello/);

  const healthCheck = await connect(port);
  await healthCheck.closeWrite();
  assert.equal(await restOf(healthCheck), "");

  const probe = `aq_udb -probe web -server tls://${address}`;
  await checkFailures(dir, [
    [`AQ_UDB_CA_FILE= ${probe}`, 31, "set AQ_UDB_CA_FILE"],
    [`AQ_UDB_CA_FILE=other.pem ${probe}`, 31, "set AQ_UDB_CA_FILE"],
    [`AQ_UDB_CA_FILE=none.pem ${probe}`, 31, "cannot use none.pem"],
    [`aq_udb -probe web -server tls://localhost:${port}`, 31, "a name that the certificate lists"],
    [`aq_udb -probe web -server tls://${plain.address}`, 31, "leave out tls://"],
    [`udbd start ${freePort()} -tls own.pem other.key`, 2, "the certificate's own key"],
  ]);
  await checkOutputs(dir, [[
    `seq -f %.0f,7 100000 > big; aq_pp -f big -d s:user i:time -imp big:hit -server tls://${address}
    aq_udb -exp big:hit -o,notitle - -server tls://${address} | tr -d '"' | cmp - big`,
  ]]);
  const { code, stderr } = await withoutTls;
  assert.ok(code === 32 && stderr.includes("closed the connection; if it has -tls"), stderr);
  await checkOutputs(dir, [[`udbd -q stop ${plain.port}; ${EXPORT}`, '"alice",1']]);
  await checkOutputs(dir, [[`(cd /; udbd -q restart); aq_udb -crt web -server tls://${address}`]]);
});
