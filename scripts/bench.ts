/** `deno task bench`: aq beside DuckDB and Polars, on the same file, with the answers checked. */
import { cpus } from "node:os";
import { firstDifference } from "./bench/answers.ts";
import { clickLog } from "./bench/clicks.ts";
import { INPUT, type Job, OUTPUT } from "./bench/jobs.ts";
import { type Contender, median, milliseconds, peakMegabytes } from "./bench/measure.ts";
import { type Options, parseOptions } from "./bench/options.ts";
import { DUCKDB_VERSION, installPeers, POLARS_VERSION } from "./bench/peers.ts";
import { type Result, resultLine, titleLine } from "./bench/report.ts";
import { ROOT } from "./paths.ts";
import { interruption } from "./process.ts";
import { privateEnvironment } from "./sandbox.ts";

type Shell = Deno.CommandOptions & { cwd: string };

/** aq comes first. Polars runs on each of its engines, and the faster one counts. */
function contendersFor(job: Job, peersFolder: string | undefined): Contender[] {
  const bash = ["--norc", "-e", "-o", "pipefail", "-c", job.aq];
  const own = { name: "aq", program: "bash", args: bash, timesItself: false };
  if (peersFolder === undefined) return [own];
  const script = ["run", "-A", "--no-config", `${ROOT}/scripts/bench/peer_main.ts`, peersFolder];
  const peer = (name: string, engine: string, query: string) => (
    { name, program: Deno.execPath(), args: [...script, engine, query], timesItself: true }
  );
  return [
    own,
    peer("DuckDB", "duckdb", job.duckdb),
    peer("Polars", "streaming", job.polars),
    peer("Polars", "in-memory", job.polars),
  ];
}

/** Runs each contender once, which also warms the caches. Returns the peak memory of each. */
async function checkAnswers(job: Job, contenders: Contender[], shell: Shell) {
  const [answer, ownAnswer] = [`${shell.cwd}/${OUTPUT}`, `${shell.cwd}/aq.csv`];
  const peaks: (number | undefined)[] = [];
  for (const contender of contenders) {
    peaks.push(await peakMegabytes(contender, shell));
    if (contender === contenders[0]) {
      Deno.renameSync(answer, ownAnswer);
      continue;
    }
    const difference = firstDifference(ownAnswer, answer, job.keyColumns);
    if (difference) {
      throw new Error(`${job.name}: aq and ${contender.name} differ at ${difference}`);
    }
    Deno.removeSync(answer);
  }
  return peaks;
}

async function runJob(job: Job, contenders: Contender[], repeats: number, shell: Shell) {
  const peaks = await checkAnswers(job, contenders, shell);
  const times = contenders.map((): number[] => []);
  // Taking turns spreads any other load on the machine over all sides.
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [index, contender] of contenders.entries()) {
      times[index].push(await milliseconds(contender, shell));
      Deno.removeSync(`${shell.cwd}/${OUTPUT}`);
    }
  }
  const results = contenders.map(({ name }, index): Result => (
    { name, milliseconds: median(times[index]), megabytes: peaks[index] }
  ));
  return [...Map.groupBy(results, ({ name }) => name).values()]
    .map((ways) => ways.toSorted((a, b) => a.milliseconds - b.milliseconds)[0]);
}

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
  Deno.mkdirSync(options.cache, { recursive: true });
  const input = clickLog(options.cache, options.rows);
  const peersFolder = options.withPeers ? await installPeers(options.cache) : undefined;
  const signal = interruption();
  const root = Deno.makeTempDirSync({ dir: options.cache, prefix: "run-" });
  try {
    const env = { ...privateEnvironment(root), DENO_NO_UPDATE_CHECK: "1" };
    Deno.symlinkSync(input, `${root}/${INPUT}`);
    printConditions(options, input);
    for (const job of options.jobs) {
      const contenders = contendersFor(job, peersFolder);
      const results = await runJob(job, contenders, options.repeats, { cwd: root, env, signal });
      console.log(resultLine(job.name, results));
    }
  } catch (error) {
    if (!signal.aborted) throw error;
    Deno.exitCode = signal.reason;
  } finally {
    Deno.removeSync(root, { recursive: true });
  }
}

try {
  await bench(parseOptions(Deno.args));
} catch (error) {
  console.error(`bench: ${error instanceof Error ? error.message : error}`);
  Deno.exit(1);
}
