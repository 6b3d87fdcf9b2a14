/** Puts a question to aq's server, and to the peers that hold the same events. */
import { contest, type Results, type Rules } from "../contest.ts";
import { withSides } from "../job.ts";
import { measure, type Measurement } from "../measure.ts";
import type { Bench } from "../runner.ts";
import type { SqlEngine } from "../sql_engines.ts";
import { LAYOUTS } from "./layouts.ts";
import type { Question } from "./questions.ts";
import { SqlSession } from "./session.ts";

const ENGINES: readonly SqlEngine[] = ["DuckDB", "ClickHouse"];
/** Questions are short, and so get this many times the usual repeats. */
const REPEAT_FACTOR = 5;

export type Sessions = ReadonlyMap<SqlEngine, SqlSession>;

export function enginesOf({ peers }: Bench): SqlEngine[] {
  return ENGINES.filter((engine) => peers.includes(engine));
}

/** Starts the peers and loads the events into them. They end with `stack`. */
export async function loadPeers(bench: Bench, stack: AsyncDisposableStack): Promise<Sessions> {
  const sessions = new Map(
    enginesOf(bench).map((engine) => [engine, stack.use(new SqlSession(engine, bench.shell))]),
  );
  await Promise.all(sessions.values().map((session) => session.run(LAYOUTS[session.engine])));
  return sessions;
}

export function ask(rules: Rules, question: Question, sessions: Sessions): Promise<Results> {
  const job = withSides(question, ["aq", "empty request", ...sessions.keys()]);
  const repeats = rules.repeats * REPEAT_FACTOR;
  return contest(job, { ...rules, repeats }, async (way): Promise<Measurement> => {
    if (!("sql" in way)) return await measure(way, rules.shell, false);
    return { milliseconds: await sessions.get(way.side)!.run(way.sql), megabytes: NaN };
  });
}
