/** The main and the extra tables, each with the runs that fill it. */
import type { Bar } from "./chart.ts";
import type { Results } from "./contest.ts";
import { CLICKS } from "./data/clicks.ts";
import { cachedFile, writeRepeated } from "./data/data_set.ts";
import { FLOORS, STREAMING_JOBS, VARIANTS } from "./extra_jobs.ts";
import type { Job, Side } from "./job.ts";
import { LONG_ANSWERS, MAIN_JOBS } from "./main_jobs.ts";
import type { Measurement } from "./measure.ts";
import { type Bench, fill, own, RATIO, ratioCell, RIVALS, run, standing } from "./runner.ts";
import { type Heading, ResultTable, times, wholeUnits } from "./table.ts";

const GROWTH = 10;
const CHECKED_SHARE = 1 / 40;
const RESULT_WIDTH = 20;

export function cell(result: Measurement | undefined): string {
  if (result === undefined) return "";
  return `${wholeUnits(result.milliseconds, "ms")}, ${wholeUnits(result.megabytes, "MB")}`;
}

export function wide(title: string): Heading {
  return { title, width: RESULT_WIDTH };
}

/** A long answer is compared on a smaller input, in a folder of its own. */
async function runChecked(bench: Bench, job: Job, rivals: readonly Side[]): Promise<Results> {
  if (!LONG_ANSWERS.includes(job) || rivals.length === 0) return await run(bench, job, rivals);
  const shell = { ...bench.shell, cwd: `${bench.shell.cwd}/smaller` };
  Deno.mkdirSync(shell.cwd, { recursive: true });
  await run(
    { ...bench, shell, rows: Math.ceil(bench.rows * CHECKED_SHARE), repeats: 0 },
    job,
    rivals,
  );
  const ways = job.ways.map((way) => ({ ...way, after: undefined, hasNoAnswer: true }));
  return await run(bench, { ...job, ways }, rivals);
}

export async function mainTable(bench: Bench): Promise<{ table: ResultTable; bars: Bar[] }> {
  const rivals = RIVALS.filter((side) => bench.peers.includes(side));
  const table = new ResultTable(
    "Time and peak memory. The ratio is the fastest peer's time over aq's; below 1, aq loses.",
    "job",
    [wide("aq"), ...rivals.map(wide), RATIO, { title: "server alone" }],
  );
  const bars = new Map<Job, Bar>(MAIN_JOBS.map((job) => [job, { job: job.name, hasFailed: true }]));
  await fill(bench, table, MAIN_JOBS, async (job) => {
    const results = await runChecked(bench, job, rivals);
    bars.set(job, { job: job.name, ...standing(results) });
    const cells = [own(results), ...rivals.map((side) => results.get(side))].map(cell);
    return [...cells, ratioCell(results), wholeUnits(own(results).serverMegabytes, "MB")];
  });
  return { table, bars: [...bars.values()] };
}

function floorTable(bench: Bench): Promise<ResultTable> {
  const table = new ResultTable("What no job can beat.", "floor", [{ title: "time" }]);
  return fill(bench, table, FLOORS, async (job) => [
    wholeUnits(own(await run(bench, job)).milliseconds, "ms"),
  ]);
}

function toolTable(bench: Bench): Promise<ResultTable> {
  const tools = (["mawk", "Miller"] as const).filter((side) => bench.peers.includes(side));
  const sides = ["aq", ...tools] as const;
  const table = new ResultTable("aq beside other command-line tools.", "job", sides.map(wide));
  const jobs = MAIN_JOBS.filter(({ ways }) => ways.some(({ side }) => side === "Miller"));
  return fill(bench, table, jobs, async (job) => {
    const results = await run(bench, job, tools);
    return sides.map((side) => cell(results.get(side)));
  });
}

function variantTable(bench: Bench): Promise<ResultTable> {
  const rivals = (["DuckDB", "ClickHouse", "Polars"] as const).filter((side) =>
    bench.peers.includes(side)
  );
  const table = new ResultTable(
    "Other shapes of input. The last column is aq's time per byte over that of the plain job.",
    "job",
    [wide("aq"), ...rivals.map(wide), RATIO, { title: "against plain" }],
  );
  const pace = ({ inputs }: Job, results: Results) =>
    own(results).milliseconds / Deno.statSync(`${bench.shell.cwd}/${inputs[0].file}`).size;
  return fill(bench, table, VARIANTS, async (job) => {
    const plainPace = pace(job.plain, await run(bench, job.plain));
    const results = await run(bench, job, rivals);
    const cells = [own(results), ...rivals.map((side) => results.get(side))].map(cell);
    return [...cells, ratioCell(results), times(pace(job, results) / plainPace)];
  });
}

async function growthTable(bench: Bench): Promise<ResultTable> {
  const table = new ResultTable(
    `Streaming jobs on ${GROWTH} times the rows.`,
    "job",
    [wide("aq"), wide("on the larger file"), { title: "time" }, { title: "memory" }],
  );
  // The jobs find the larger file under the usual name, in a folder of its own.
  const larger = { ...bench, shell: { ...bench.shell, cwd: `${bench.shell.cwd}/larger` } };
  if (STREAMING_JOBS.some(bench.isChosen)) {
    Deno.mkdirSync(larger.shell.cwd);
    const source = await cachedFile(CLICKS, bench.rows, bench.cache);
    await writeRepeated(`${larger.shell.cwd}/${CLICKS.file}`, source, GROWTH);
  }
  return await fill(bench, table, STREAMING_JOBS, async (job) => {
    const [small, large] = [own(await run(bench, job)), own(await run(larger, job))];
    const growths = [large.milliseconds / small.milliseconds, large.megabytes / small.megabytes];
    return [cell(small), cell(large), ...growths.map(times)];
  });
}

export async function extraTables(bench: Bench): Promise<ResultTable[]> {
  const tables = [];
  for (const make of [floorTable, toolTable, variantTable, growthTable]) {
    tables.push(await make(bench));
  }
  return tables;
}
