/** `deno task bench:wire`: the bytes that an import sends for each row, counted by a relay. */
import { writeLines } from "./bench/data/data_set.ts";
import { Hits } from "./bench/data/hits.ts";
import { startServer } from "./bench/server.ts";
import { bash, inScratchFolder } from "./bench/shell.ts";
import { runOrThrow } from "./process.ts";

const ROWS = 200_000;
const KEYS = 80_000;
const POOL_SIZES = [1, 16];
const IMPORT = "aq_pp -f hits.csv -d s:user i:time s:page i:status i:bytes f:price -imp web:hit";

/** Passes each connection on to `port`, and tells `count` of the bytes that go there. */
async function relay(listener: Deno.Listener, port: number, count: (bytes: number) => void) {
  for await (const client of listener) {
    const server = await Deno.connect({ hostname: "127.0.0.1", port });
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        count(chunk.length);
        controller.enqueue(chunk);
      },
    });
    // Either side may hang up first.
    Promise.allSettled([
      client.readable.pipeThrough(counter).pipeTo(server.writable),
      server.readable.pipeTo(client.writable),
    ]);
  }
}

await inScratchFolder(undefined, async (shell) => {
  const perRow = (bytes: number) => `${(bytes / ROWS).toFixed(1)} bytes a row`;
  writeLines(`${shell.cwd}/hits.csv`, new Hits(ROWS, KEYS).lines());
  console.log(`as CSV: ${perRow(Deno.statSync(`${shell.cwd}/hits.csv`).size)}`);
  for (const size of POOL_SIZES) {
    await using held = new AsyncDisposableStack();
    const addresses = [];
    let sent = 0;
    while (addresses.length < size) {
      const { port } = held.use(await startServer(shell));
      const listener = held.use(Deno.listen({ hostname: "127.0.0.1", port: 0 }));
      relay(listener, port, (bytes) => sent += bytes);
      addresses.push(`127.0.0.1:${listener.addr.port}`);
    }
    await runOrThrow("bash", bash(`${IMPORT} -server ${addresses.join(" ")}`), shell);
    console.log(`to a pool of ${size}: ${perRow(sent)}`);
  }
});
