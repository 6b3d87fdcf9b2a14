import { openSource } from "../../../core/io/_open_source.ts";
import { openSink } from "../../../core/io/_sink.ts";
import { assert } from "../../support/assert.ts";
import { testCommands } from "../../support/commands.ts";
import { freePort, Workdir } from "../../support/workdir.ts";

const FILES = { f: "1\n2\n", kept: "old\n" };
const AWAIT_PIPE = "until [ -p in ]; do sleep 0.02; done";

testCommands("named pipes", [
  ["rows -f fifo@p -d i:n & pp -f f -d i:n -o,notitle fifo@p; wait $!", "1\n2\n"],
  ["seq 300000 | gzip >p & rows -f p -d i:n | tail -1", "300000\n"],
  ["seq 900000 | rows -d i:n -o p & tail -1 p; wait $!", "900000\n"],
  [": >p & rows -f fifo@p f -d i:n", "1\n2\n"],
  [`pp -f fifo@in -d i:n -o fifo@out & ${AWAIT_PIPE}; echo 7 >in; cat out`, '"n"\n7\n'],
  ["mkfifo a b; pp -f f -d i:n -o a -o,notitle b & cat b a", '1\n2\n"n"\n1\n2\n'],
  ["aq_cnt -f f -d i:n -kx,notitle a k n -o,notitle b & cat b a", "2,2\n1\n2\n"],
  ["yes 1 | rows -d i:n -o fifo@p & head -1 p; wait $!", "1\n", "", 141],
  ["pp -f fifo@f -d i:n", "", /^cannot open fifo@f: it is not a named pipe/, 11],
  ["pp -f f -d i:n -o fifo@kept", "", /^cannot open fifo@kept: it is not a named pipe/, 21],
  ["pp -f fifo@no/p -d i:n", "", "cannot open fifo@no/p: no such file or directory", 11],
], FILES);

const PORT = freePort();

testCommands("connections", [
  [`rows -f listen@${PORT} -d i:n & rows -f f -d i:n -o connect@127.0.0.1:${PORT}; wait`, "1\n2\n"],
  [
    `seq 900000 | rows -d i:n -o listen@127.0.0.1:${PORT} &
    rows -f connect@localhost:${PORT} -d i:n | tail -1`,
    "900000\n",
  ],
  [
    `rows -f listen@${PORT} -d i:n -quitafter & yes 1 | rows -d i:n -o connect@${PORT}`,
    "1\n",
    /^cannot write to connect@\d+: /,
    22,
  ],
  [`pp -f f -d i:n -o kept -o connect@${PORT}`, "", /nothing listens there/, 21],
  [`pp -f f -d i:n -o listen@${PORT} -o listen@127.0.0.1:${PORT}`, "", /already in use/, 21],
  ["pp -f listen@70000 -d i:n -test", "", /^listen@70000: write Port, Host:Port or/, 2],
  ["pp -f f -d i:n -o kept -o connect@localhost", "", /write Port, Host:Port or/, 2],
  ["cat kept", "old\n"],
], FILES);

testCommands("an output that cannot be created costs no other its contents", [
  ["pp -f f -d i:n -o kept -o new -o fifo@p -o no/file", "", /^cannot create no\/file/, 21],
  ["aq_cnt -f f -d i:n -kx kept k n -o no/file", "", /cannot create no\/file/, 21],
  ["cat kept; test ! -e new", "old\n"],
  ["rows -f /dev/null -d i:n -o kept; cat kept", ""],
], FILES);

Deno.test("many pipes wait at once, and any of them may go first", async () => {
  await using dir = new Workdir();
  await dir.bash("mkfifo {0..199}");
  const paths = Array.from({ length: 200 }, (_, index) => `${dir.path}/${index}`);
  const opening = paths.map((path) => openSource(path));
  for (let index = paths.length - 1; index >= 0; index--) {
    const sink = await openSink(paths[index]);
    await sink.write(Uint8Array.of(1, index));
    await sink.close();
    const source = await opening[index];
    const into = new Uint8Array(2);
    assert.deepEqual([await source.read(into), into[1], await source.read(into)], [2, index, 0]);
    source.close();
  }
});
