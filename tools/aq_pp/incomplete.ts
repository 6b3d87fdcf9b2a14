/** Says how far the imports of a run got, if it ends before its input does. */
import { statOf } from "../../core/io/stat.ts";
import { warn } from "../../core/messages/mod.ts";
import { beforeEnding } from "../../core/process/mod.ts";
import type { Program } from "../../core/rules/mod.ts";

export function outcomeOf({ deliveries }: Program): string | undefined {
  const outcomes = deliveries.flatMap((delivery) => delivery.outcome() ?? []);
  return outcomes.length === 0 ? undefined : `the import is incomplete: ${outcomes.join(", and ")}`;
}

export function reportOnSignal(program: Program): Disposable | undefined {
  // No listener runs while a write waits for a stalled reader, and the signal must end that too.
  const mayStall = program.channels.some(({ path }) => path === "-") &&
    statOf("/dev/stdout")?.isFifo;
  if (program.deliveries.length === 0 || mayStall) return undefined;
  return beforeEnding(async (signal) => {
    await Promise.all(program.deliveries.map((delivery) => delivery.interrupt()));
    warn(`ended by ${signal}; ${outcomeOf(program) ?? "no rows were applied"}`);
  });
}
