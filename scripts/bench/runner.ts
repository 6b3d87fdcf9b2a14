/** What all the tables do with a job: run it, and set aq against its peers. */
import { causeOf } from "../../core/messages/mod.ts";
import { runOrThrow } from "../process.ts";
import type { Bar } from "./chart.ts";
import { contest, type Result, type Results, type Rules } from "./contest.ts";
import { cachedFile, type DataSet } from "./data/data_set.ts";
import { type Entrant, type Job, type Side, withSides } from "./job.ts";
import { measure } from "./measure.ts";
import type { Options } from "./options.ts";
import { bash, quoted } from "./shell.ts";
import { type Heading, type ResultTable, times } from "./table.ts";

export const RIVALS: readonly Side[] = ["DuckDB", "ClickHouse", "Polars", "q 3.1.6"];
export const RATIO: Heading = { title: "ratio", width: 12 };

export interface Bench extends Options, Rules {
  /** The peers that take part. */
  readonly peers: readonly Side[];
}

export function own(results: Results): Result {
  return results.get("aq")!;
}

/** The fastest peer, and its time over aq's. */
export function standing(results: Results): Pick<Bar, "peer" | "ratio"> {
  const [fastest] = [...results].filter(([side]) => RIVALS.includes(side))
    .sort(([, a], [, b]) => a.milliseconds - b.milliseconds);
  if (fastest === undefined) return {};
  return { peer: fastest[0], ratio: fastest[1].milliseconds / own(results).milliseconds };
}

export function ratioCell(results: Results): string {
  const { ratio } = standing(results);
  return ratio !== undefined && ratio < 1 ? `${times(ratio)} loss` : times(ratio);
}

/** Makes the files appear in the scratch folder, under the names that the jobs use. */
export async function linkInputs(bench: Bench, inputs: readonly DataSet[]): Promise<void> {
  for (const data of inputs) {
    const link = `${bench.shell.cwd}/${data.file}`;
    const isThere = await Deno.lstat(link).then(() => true, () => false);
    if (!isThere) Deno.symlinkSync(await cachedFile(data, bench.rows, bench.cache), link);
  }
}

/** Otherwise the side that runs first could be the only one to wait for the disk. */
async function bringIntoPageCache(bench: Bench, inputs: readonly DataSet[]): Promise<void> {
  const files = inputs.map(({ file }) => quoted(file)).join(" ");
  await runOrThrow(
    "bash",
    bash(`find -L ${files} -type f -exec cat {} + > /dev/null`),
    bench.shell,
  );
}

/** Runs aq and those of `others` that take part. */
export async function run(bench: Bench, job: Job, others: readonly Side[] = []): Promise<Results> {
  await linkInputs(bench, job.inputs);
  if (job.inputs.length > 0) await bringIntoPageCache(bench, job.inputs);
  const sides = others.filter((side) => side.startsWith("aq, ") || bench.peers.includes(side));
  return await contest(
    withSides(job, ["aq", ...sides]),
    bench,
    (way, isFirst) => measure(way, bench.shell, isFirst),
  );
}

/** Adds a row for each chosen job. One that fails does not stop the rest. */
export async function fill<Kind extends Job<Entrant>>(
  bench: Bench,
  table: ResultTable,
  jobs: readonly Kind[],
  cellsOf: (job: Kind) => Promise<string[]>,
): Promise<ResultTable> {
  for (const job of jobs.filter(bench.isChosen)) {
    try {
      table.add(job.name, await cellsOf(job));
    } catch (error) {
      bench.shell.signal?.throwIfAborted();
      table.addFailure(job.name, causeOf(error));
      Deno.exitCode = 1;
    }
  }
  return table;
}
