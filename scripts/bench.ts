/** `deno task bench`: aq beside its peers, on the same files, with the answers checked. */
import { causeOf } from "../core/cli/errors.ts";
import { CLICKS } from "./bench/data/clicks.ts";
import { cachedFile } from "./bench/data/data_set.ts";
import { machine, watchHost } from "./bench/machine.ts";
import { type Options, parseOptions } from "./bench/options.ts";
import { recordChart, recordPart } from "./bench/page.ts";
import { findPeers, type Peer } from "./bench/peers.ts";
import { extraTables, mainTable } from "./bench/sections.ts";
import { inScratchFolder } from "./bench/shell.ts";
import { wholeUnits } from "./bench/table.ts";

async function conditionsOf({ rows, repeats, cache }: Options, peers: Peer[]): Promise<string> {
  const { size } = Deno.statSync(await cachedFile(CLICKS, rows, cache));
  return [
    `Machine: ${machine()}.`,
    `Peers: ${peers.map(({ version }) => version).join(", ") || "none"}.`,
    `Click log: ${wholeUnits(rows, "rows")}, ${wholeUnits(size / 1e6, "MB")}.`,
    `Times are medians, with --repeats ${repeats}.`,
  ].join("\n");
}

async function bench(options: Options): Promise<void> {
  Deno.mkdirSync(options.cache, { recursive: true });
  const peers = options.withPeers ? await findPeers(options.cache, options.withExtras) : [];
  const conditions = await conditionsOf(options, peers);
  console.log(conditions);
  await inScratchFolder(options.cache, async (shell) => {
    const env = Object.assign({}, shell.env, ...peers.map(({ environment }) => environment));
    const bench = { ...options, shell: { ...shell, env }, peers: peers.map(({ side }) => side) };
    const withheld = watchHost();
    const { table, bars } = await mainTable(bench);
    console.log(withheld());
    if (options.writes) {
      await recordPart("results", [
        await recordChart(bars),
        table.markdown(),
        `${conditions} ${withheld()}`,
      ]);
    }
    if (!options.withExtras) return;
    const extras = (await extraTables(bench)).map((table) => table.markdown());
    if (options.writes) await recordPart("extras", [...extras, `${conditions} ${withheld()}`]);
  });
}

try {
  await bench(parseOptions(Deno.args));
} catch (error) {
  console.error(`bench: ${causeOf(error)}`);
  Deno.exit(1);
}
