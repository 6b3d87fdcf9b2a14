import { Input } from "../formats/mod.ts";
import { type Chunk, type Consumer, runJob } from "../run/mod.ts";
import type { JoinPlan } from "./_plan.ts";

/** Passes the rows of a join's files to `consume`, in order. Bad records fare as in any input. */
export async function readFiles(
  { sources, keys, values }: JoinPlan,
  consume: Consumer["consume"],
  output?: { take(): Chunk[]; write(chunk: Chunk): void },
): Promise<void> {
  const input = await Input.prepare(sources);
  input.check();
  const consumer: Consumer = {
    used: new Set([...keys, ...values]),
    ordered: true,
    consume,
    take: () => output?.take() ?? [],
    summarize() {},
  };
  const job = { consumer, task: "", plan: undefined, write: output?.write };
  await runJob(input, job, { threads: 1, verbose: false });
}
