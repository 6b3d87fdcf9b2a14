/** The Udb tables: the times of loads and questions, and the memory of the server. */
import { contest, type Results } from "../contest.ts";
import { EVENTS } from "../data/events.ts";
import { withSides } from "../job.ts";
import { measure, type Measurement, outputOf, spawn } from "../measure.ts";
import { peakMegabytes, resetPeak, residentMegabytes } from "../memory.ts";
import { type Bench, fill, linkInputs, own, RATIO, ratioCell, run } from "../runner.ts";
import { startServer } from "../server.ts";
import type { SqlEngine } from "../sql_engines.ts";
import { ResultTable, wholeUnits } from "../table.ts";
import { LAYOUTS } from "./layouts.ts";
import { importing, LOADS, ORDER, SPEC } from "./loads.ts";
import { type Question, QUESTIONS } from "./questions.ts";
import { SqlSession } from "./session.ts";

export const EVENT_JOBS = [...LOADS, ...QUESTIONS];

const ENGINES: readonly SqlEngine[] = ["DuckDB", "ClickHouse"];
/** Questions are short, and so get this many times the usual repeats. */
const REPEAT_FACTOR = 5;
/** A load takes seconds, and the usual limit would leave it one run. */
const ENOUGH_LOAD_MS = 10_000;

type Sessions = ReadonlyMap<SqlEngine, SqlSession>;
type MemoryRow = readonly [stage: string, resident: number, peak: number];

function timeCells(results: Results, engines: readonly SqlEngine[]): string[] {
  const { milliseconds, firstMilliseconds } = own(results);
  const empty = results.get("empty request")?.milliseconds;
  const peers = engines.map((engine) => results.get(engine)?.milliseconds);
  const others = [firstMilliseconds, empty, empty && milliseconds - empty];
  const cell = (time: number | undefined) => wholeUnits(time, "ms");
  return [cell(milliseconds), ...peers.map(cell), ratioCell(results), ...others.map(cell)];
}

function ask(bench: Bench, question: Question, sessions: Sessions): Promise<Results> {
  const job = withSides(question, ["aq", "empty request", ...sessions.keys()]);
  const rules = { ...bench, repeats: bench.repeats * REPEAT_FACTOR, keepsEveryWay: true };
  return contest(job, rules, async (way): Promise<Measurement> => {
    if (!("sql" in way)) return await measure(way, bench.shell, false);
    return { milliseconds: await sessions.get(way.side)!.run(way.sql), megabytes: NaN };
  });
}

/** Loads the events once on every side and asks the questions. Returns the server's memory. */
async function askAll(
  bench: Bench,
  engines: readonly SqlEngine[],
  table: ResultTable,
): Promise<MemoryRow[]> {
  await linkInputs(bench, [EVENTS]);
  await using stack = new AsyncDisposableStack();
  const sessions = new Map(
    engines.map((engine) => [engine, stack.use(new SqlSession(engine, bench.shell))]),
  );
  await Promise.all(sessions.values().map((session) => session.run(LAYOUTS[session.engine])));
  const { pid } = stack.use(await startServer(bench.shell, SPEC));
  const stages = {
    load: () => outputOf(spawn(importing(EVENTS), bench.shell)),
    order: () => outputOf(spawn(ORDER, bench.shell)),
    questions: () =>
      fill(bench, table, QUESTIONS, async (question) => {
        await linkInputs(bench, question.inputs);
        return timeCells(await ask(bench, question, sessions), engines);
      }),
  };
  const memory: MemoryRow[] = [];
  for (const [stage, work] of Object.entries(stages)) {
    resetPeak(pid);
    await work();
    memory.push([stage, residentMegabytes(pid), peakMegabytes(pid)]);
  }
  return memory;
}

function memoryTable(rows: readonly MemoryRow[]): ResultTable {
  const table = new ResultTable(
    "The resident memory of the server that answers the questions.",
    "stage",
    [{ title: "at its end" }, { title: "peak during it" }],
  );
  for (const [stage, ...sizes] of rows) {
    table.add(
      stage,
      sizes.map((size) => wholeUnits(size, "MB")),
    );
  }
  return table;
}

export async function eventTables(bench: Bench): Promise<ResultTable[]> {
  const engines = ENGINES.filter((engine) => bench.peers.includes(engine));
  const table = new ResultTable(
    "Udb on a log of events. The difference is aq's time less that of an empty request.",
    "job",
    [
      ...["aq", ...engines].map((title) => ({ title })),
      RATIO,
      ...["aq's first run", "empty request", "difference"].map((title) => ({ title })),
    ],
  );
  const loading = { ...bench, enoughMs: ENOUGH_LOAD_MS };
  await fill(
    bench,
    table,
    LOADS,
    async (job) => timeCells(await run(loading, job, engines), engines),
  );
  if (!QUESTIONS.some(bench.isChosen)) return [table];
  return [table, memoryTable(await askAll(bench, engines, table))];
}
