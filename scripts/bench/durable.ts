/** What durability costs: loads of the events and their recovery, as ratios to a plain load. */
import { EVENTS } from "./data/events.ts";
import { importing, SPEC, TOTALS } from "./events/loads.ts";
import { OUTPUT } from "./job.ts";
import { median, outputOf, spawn } from "./measure.ts";
import { type Bench, linkInputs } from "./runner.ts";
import { startServer } from "./server.ts";
import type { Shell } from "./shell.ts";
import { ResultTable, times, wholeUnits } from "./table.ts";

export const DURABLE_JOB = { name: "durable: loads and recoveries" };

const PLAIN = "plain load";
const DURABLE_SPEC = `@Durable\n${SPEC}`;
/** Its first change also starts any fold that is due, and its second waits for that. */
const ANSWER = `aq_udb -clr web:var; ${TOTALS.aq}; cat ${OUTPUT}`;

interface Outcome {
  readonly step: string;
  readonly milliseconds: number;
  readonly answer: string;
}

async function timed(command: string, shell: Shell): Promise<number> {
  const start = performance.now();
  await outputOf(spawn(command, shell));
  return performance.now() - start;
}

/** Kills the server, and times its start up to the first answer. */
async function recovery(port: number, shell: Shell): Promise<number> {
  const kill = `kill -KILL "$(cat "$XDG_STATE_HOME/aq/udb/udbd-${port}.pid")"
    while udbd -q status ${port} 2> /dev/null; do :; done`;
  await outputOf(spawn(kill, shell));
  return await timed(`udbd start ${port}; aq_udb -probe web`, { ...shell, detached: true });
}

/** Takes each step once. Every load has a new server. */
async function* round(shell: Shell): AsyncGenerator<Outcome> {
  const answer = () => outputOf(spawn(ANSWER, shell));
  const loads = [
    { step: PLAIN, spec: SPEC, option: "-imp" },
    { step: "durable load", spec: DURABLE_SPEC, option: "-imp", isRecovered: true },
    { step: "durable load with once=", spec: DURABLE_SPEC, option: "-imp,once=events" },
  ];
  for (const { step, spec, option, isRecovered } of loads) {
    await using server = await startServer(shell, spec);
    const milliseconds = await timed(importing(EVENTS, option), shell);
    const fromJournal = isRecovered ? await recovery(server.port, shell) : undefined;
    const loaded = await answer();
    yield { step, milliseconds, answer: loaded };
    if (fromJournal !== undefined) {
      yield { step: "recovery from the journal", milliseconds: fromJournal, answer: loaded };
      const milliseconds = await recovery(server.port, shell);
      yield { step: "recovery after a fold", milliseconds, answer: await answer() };
    }
    await outputOf(spawn("aq_udb -clr web", shell));
  }
}

export async function durableTable(bench: Bench): Promise<ResultTable> {
  const table = new ResultTable(
    "Durable databases. The ratio is a step's time over that of the plain load.",
    "step",
    [{ title: "time" }, { title: "ratio" }],
  );
  await linkInputs(bench, [EVENTS]);
  const outcomes: Outcome[] = [];
  for (let repeat = 0; repeat < bench.repeats; repeat++) {
    outcomes.push(...await Array.fromAsync(round(bench.shell)));
  }
  const steps = Map.groupBy(outcomes, ({ step }) => step);
  const timeOf = (step: string) => median(steps.get(step)!.map(({ milliseconds }) => milliseconds));
  for (const [step, runs] of steps) {
    if (runs.every(({ answer }) => answer === outcomes[0].answer)) {
      table.add(step, [wholeUnits(timeOf(step), "ms"), times(timeOf(step) / timeOf(PLAIN))]);
    } else {
      table.addFailure(step, "its totals differ from those of the plain load");
      Deno.exitCode = 1;
    }
  }
  return table;
}
