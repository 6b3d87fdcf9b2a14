/** Runs the cases of one round, and judges how each ends. */
import { Exit, RecordError, ToolError } from "../../core/messages/mod.ts";
import { caseOf } from "./mutate.ts";
import { type Target, TARGETS } from "./targets.ts";

/** The cases numbered from `first` up to `end`, of each target. */
export interface Round {
  readonly targets: readonly string[];
  readonly seed: number;
  readonly first: number;
  readonly end: number;
  /** Shared with the watcher: the index of the target in work, and the number of its case. */
  readonly progress: Int32Array;
}

export interface Fault {
  readonly target: string;
  readonly number: number;
  readonly problem: string;
}

/** The marks of a fault in our code that has been passed off as a clean error. */
const LEAKS =
  /undefined|\[object |\[native code|is not a function|out of bounds|outside the bounds|call stack|Invalid .*length|Requires \w+ access/;

/** What is wrong with the way that a case ends, if anything. A sample must give a result. */
async function judge({ run, samples }: Target, parts: readonly string[]): Promise<string | void> {
  try {
    await run(parts);
  } catch (error) {
    if (!(error instanceof ToolError || error instanceof RecordError)) {
      return error instanceof Error ? error.stack?.split("\n", 4).join("\n") : String(error);
    }
    const isMemory = error instanceof ToolError && error.exitCode === Exit.memory;
    if (isMemory || LEAKS.test(error.message) || samples.includes(parts)) return error.message;
  }
}

async function runRound({ targets, seed, first, end, progress }: Round): Promise<Fault[]> {
  const faults: Fault[] = [];
  for (const [index, target] of targets.entries()) {
    for (let number = first; number < end; number++) {
      progress.set([index, number]);
      const problem = await judge(TARGETS[target], caseOf(TARGETS[target].samples, seed, number));
      if (problem !== undefined) faults.push({ target, number, problem });
    }
  }
  return faults;
}

// The options of aq_udb find their spec file here.
Deno.chdir(import.meta.dirname!);
Deno.stderr.writeSync = (warning) => warning.length;
const port = self as unknown as Worker;
port.onmessage = async ({ data }) => port.postMessage(await runRound(data));
