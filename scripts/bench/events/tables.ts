/** The Udb tables: the times of loads and questions, and the memory of the server. */
import type { Results } from "../contest.ts";
import { EVENTS } from "../data/events.ts";
import { outputOf, spawn } from "../measure.ts";
import { peakMegabytes, resetPeak, residentMegabytes } from "../memory.ts";
import { type Bench, fill, linkInputs, own, RATIO, ratioCell, run } from "../runner.ts";
import { startServer } from "../server.ts";
import type { SqlEngine } from "../sql_engines.ts";
import { ResultTable, wholeUnits } from "../table.ts";
import { ask, enginesOf, loadPeers } from "./asking.ts";
import { importing, LOADS, ORDER, SPEC } from "./loads.ts";
import { QUESTIONS } from "./questions.ts";

export const EVENT_JOBS = [...LOADS, ...QUESTIONS];

/** A load takes seconds, and the usual limit would leave it one run. */
const ENOUGH_LOAD_MS = 10_000;

type MemoryRow = readonly [stage: string, resident: number, peak: number];

function timeCells(results: Results, engines: readonly SqlEngine[]): string[] {
  const { milliseconds, firstMilliseconds } = own(results);
  const empty = results.get("empty request")?.milliseconds;
  const peers = engines.map((engine) => results.get(engine)?.milliseconds);
  const others = [firstMilliseconds, empty, empty && milliseconds - empty];
  const cell = (time: number | undefined) => wholeUnits(time, "ms");
  return [cell(milliseconds), ...peers.map(cell), ratioCell(results), ...others.map(cell)];
}

/** Loads the events once on every side and asks the questions. Returns the server's memory. */
async function askAll(
  bench: Bench,
  engines: readonly SqlEngine[],
  table: ResultTable,
): Promise<MemoryRow[]> {
  await linkInputs(bench, [EVENTS]);
  await using stack = new AsyncDisposableStack();
  const sessions = await loadPeers(bench, stack);
  const { pid } = stack.use(await startServer(bench.shell, SPEC));
  const stages = {
    load: () => outputOf(spawn(importing(EVENTS), bench.shell)),
    order: () => outputOf(spawn(ORDER, bench.shell)),
    questions: () =>
      fill(bench, table, QUESTIONS, async (question) => {
        await linkInputs(bench, question.inputs);
        return timeCells(await ask({ ...bench, keepsEveryWay: true }, question, sessions), engines);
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
  const engines = enginesOf(bench);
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
