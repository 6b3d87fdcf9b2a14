/** `deno task bench`: aq beside DuckDB and Polars, on the same file, with the answers checked. */
import { cpus } from "node:os";
import { contest } from "./bench/contest.ts";
import { CLICKS } from "./bench/data/clicks.ts";
import { cachedFile } from "./bench/data/data_set.ts";
import { type Options, parseOptions } from "./bench/options.ts";
import { DUCKDB_VERSION, installPeers, POLARS_VERSION } from "./bench/peers.ts";
import { resultLine, titleLine } from "./bench/report.ts";
import { inScratchFolder } from "./bench/shell.ts";

function printConditions({ rows, repeats, withPeers }: Options, input: string): void {
  const megabytes = Math.round(Deno.statSync(input).size / 1e6);
  console.log(
    `${rows} rows, ${megabytes} MB; ${navigator.hardwareConcurrency} cores, ${cpus()[0]?.model}`,
  );
  console.log(`Median time of ${repeats} runs, and peak memory. aq is timed as a whole process.`);
  if (withPeers) {
    console.log(
      `DuckDB ${DUCKDB_VERSION} and nodejs-polars ${POLARS_VERSION} are timed without their start-up.`,
    );
    console.log(
      "The ratio is the faster peer's time over aq's. A line appears once its answers agree.",
    );
  }
  console.log(`\n${titleLine(withPeers ? ["aq", "DuckDB", "Polars"] : ["aq"])}`);
}

async function bench(options: Options): Promise<void> {
  const { cache, rows, jobs } = options;
  Deno.mkdirSync(cache, { recursive: true });
  if (options.withPeers) Deno.env.set("PEERS", await installPeers(cache));
  await inScratchFolder(cache, async (shell) => {
    for (const data of new Set(jobs.flatMap(({ inputs }) => inputs))) {
      Deno.symlinkSync(await cachedFile(data, rows, cache), `${shell.cwd}/${data.file}`);
    }
    printConditions(options, await cachedFile(CLICKS, rows, cache));
    for (const job of jobs) {
      const ways = job.ways.filter(({ side }) => options.withPeers || side === "aq");
      console.log(resultLine(job.name, await contest({ ...job, ways }, options.repeats, shell)));
    }
  });
}

try {
  await bench(parseOptions(Deno.args));
} catch (error) {
  console.error(`bench: ${error instanceof Error ? error.message : error}`);
  Deno.exit(1);
}
