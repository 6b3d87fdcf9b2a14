/** Lets work that holds something in Slurm give it back before a signal ends this process. */
import { ENDINGS } from "../process/mod.ts";

let depth = 0;

/** This process dies of the signal when all such work has settled, or a shell loop would go on. */
export async function deferringSignals<Result>(
  work: (interruption: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const listeners = ENDINGS.map((signal) => [signal, () => controller.abort(signal)] as const);
  for (const [signal, listener] of listeners) Deno.addSignalListener(signal, listener);
  depth++;
  try {
    return await work(controller.signal);
  } finally {
    for (const [signal, listener] of listeners) Deno.removeSignalListener(signal, listener);
    if (--depth === 0 && controller.signal.aborted) {
      Deno.kill(Deno.pid, controller.signal.reason);
      // The runtime takes a signal on another thread, so nothing more may happen on this one.
      await new Promise(() => setInterval(() => {}, 1000));
    }
  }
}
