/**
 * Fuzzes the parsers. The cases run in a worker, which this thread watches for hangs and runaway
 * memory. The task grants no right to write, connect or run, so no case can do any of these.
 */
import { parseArgs } from "node:util";
import { caseOf } from "./fuzz/mutate.ts";
import { TARGETS } from "./fuzz/targets.ts";
import type { Fault, Round } from "./fuzz/worker.ts";

const USAGE = `Usage: deno task fuzz [Option ...] [Target ...]

  --seconds N   start no more cases after this long (60)
  --seed N      choose the cases (at random)
  --cases N     run at most this many cases of each target
  --from N      start at this case (0); the first few are the samples themselves

Targets: ${Object.keys(TARGETS).join(" ")}`;

/** Compiled rules never free their memory, so each worker runs only this many cases. */
const CASES_PER_WORKER = 2000;
const LONGEST_CASE_MILLISECONDS = 10_000;
const MOST_MEMORY = 1024 * 1024 * 1024;
const WATCH_MILLISECONDS = 100;

function refuse(message: string): never {
  console.error(`${message}\n\n${USAGE}`);
  Deno.exit(2);
}

function readOptions() {
  const text = { type: "string" } as const;
  const options = { seconds: text, seed: text, cases: text, from: text };
  try {
    const { values, positionals } = parseArgs({ args: Deno.args, options, allowPositionals: true });
    const unknown = positionals.find((name) => !Object.hasOwn(TARGETS, name));
    if (unknown !== undefined) throw new Error(`There is no target "${unknown}".`);
    const wrong = Object.entries(values).find(([, value]) => !/^\d+$/.test(value));
    if (wrong !== undefined) throw new Error(`--${wrong[0]} takes a whole number.`);
    return {
      targets: positionals.length > 0 ? positionals : Object.keys(TARGETS),
      seconds: Number(values.seconds ?? 60),
      seed: Number(values.seed ?? Math.floor(Math.random() * 1e6)),
      cases: Number(values.cases ?? Infinity),
      from: Number(values.from ?? 0),
    };
  } catch (error) {
    refuse((error as Error).message);
  }
}

/** Runs a round in a new worker. A case that stops the worker ends the round, as its one fault. */
async function runRound(round: Omit<Round, "progress">): Promise<Fault[]> {
  const progress = new Int32Array(new SharedArrayBuffer(8));
  const { promise, resolve } = Promise.withResolvers<Fault[]>();
  const blame = (problem: string) =>
    resolve([{ target: round.targets[progress[0]], number: progress[1], problem }]);
  const worker = new Worker(new URL("./fuzz/worker.ts", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = (event) => {
    event.preventDefault();
    blame(event.message);
  };
  worker.postMessage({ ...round, progress } satisfies Round);

  let last = { place: "", since: 0 };
  const watch = setInterval(() => {
    if (progress.join() !== last.place) last = { place: progress.join(), since: Date.now() };
    if (Date.now() - last.since > LONGEST_CASE_MILLISECONDS) blame("it hangs");
    if (Deno.memoryUsage().rss > MOST_MEMORY) blame("it takes over 1 GB of memory");
  }, WATCH_MILLISECONDS);
  const faults = await promise;
  clearInterval(watch);
  worker.terminate();
  return faults;
}

const { targets, seconds, seed, cases, from } = readOptions();
const deadline = Date.now() + seconds * 1000;
const step = Math.ceil(CASES_PER_WORKER / targets.length);
const reported = new Set<string>();
let first = from;
while (first < from + cases && Date.now() < deadline) {
  const end = Math.min(first + step, from + cases);
  for (const { target, number, problem } of await runRound({ targets, seed, first, end })) {
    if (reported.has(problem)) continue;
    reported.add(problem);
    console.log(`${target}: ${problem}
  case: ${JSON.stringify(caseOf(TARGETS[target].samples, seed, number))}
  again: deno task fuzz ${target} --seed ${seed} --from ${number} --cases 1\n`);
  }
  first = end;
}
console.log(
  `seed ${seed}: ${
    first - from
  } cases of each of ${targets.length} targets, ${reported.size} faults`,
);
Deno.exit(reported.size > 0 ? 1 : 0);
