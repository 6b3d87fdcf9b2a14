/** The table of the one-line questions, each beside its target. */
import type { Results } from "../contest.ts";
import { EVENTS } from "../data/events.ts";
import { ask, enginesOf, loadPeers } from "../events/asking.ts";
import { importing, ORDER, SPEC } from "../events/loads.ts";
import { outputOf, spawn } from "../measure.ts";
import { type Bench, fill, linkInputs, own, RATIO, ratioCell, run, standing } from "../runner.ts";
import { startServer } from "../server.ts";
import { ResultTable, wholeUnits } from "../table.ts";
import { FILE_QUESTIONS } from "./from_files.ts";
import { LOADED_QUESTIONS, type Targeted } from "./loaded.ts";

export const QUESTION_JOBS = [...LOADED_QUESTIONS, ...FILE_QUESTIONS];

/** The peers have many ways, and some take seconds. */
const ENOUGH_LOADED_MS = 2000;

function cells(bench: Bench, { target }: Targeted, results: Results): string[] {
  const { milliseconds, firstMilliseconds } = own(results);
  const peers = enginesOf(bench).map((engine) => results.get(engine)?.milliseconds);
  const isMissed = (standing(results).ratio ?? target) < target;
  return [
    ...[milliseconds, ...peers].map((time) => wholeUnits(time, "ms")),
    ratioCell(results),
    `${target}x${isMissed ? " missed" : ""}`,
    wholeUnits(firstMilliseconds, "ms"),
  ];
}

async function askLoaded(bench: Bench, table: ResultTable): Promise<void> {
  await linkInputs(bench, [EVENTS]);
  await using stack = new AsyncDisposableStack();
  const sessions = await loadPeers(bench, stack);
  stack.use(await startServer(bench.shell, SPEC));
  await outputOf(spawn(`${importing(EVENTS)}; ${ORDER}`, bench.shell));
  const rules = { ...bench, enoughMs: ENOUGH_LOADED_MS };
  await fill(
    bench,
    table,
    LOADED_QUESTIONS,
    async (question) => cells(bench, question, await ask(rules, question, sessions)),
  );
}

export async function questionTable(bench: Bench): Promise<ResultTable> {
  const engines = enginesOf(bench);
  const table = new ResultTable(
    "Questions in one line. The target is the least ratio that aq is meant to reach.",
    "job",
    [
      ...["aq", ...engines].map((title) => ({ title })),
      RATIO,
      { title: "target", width: 13 },
      { title: "aq's first run" },
    ],
  );
  if (LOADED_QUESTIONS.some(bench.isChosen)) await askLoaded(bench, table);
  return await fill(
    bench,
    table,
    FILE_QUESTIONS,
    async (job) => cells(bench, job, await run(bench, job, engines)),
  );
}
