import type { Work } from "../core/keys/mod.ts";
import { clearScratch } from "../core/memory/mod.ts";

/** Long work gives way this often, for a millisecond or two, so that the server goes on answering. */
const SLICE_MILLISECONDS = 40;

/** Paces one piece of long work. */
export class Pace {
  private since = performance.now();

  async run<Result>(work: Work<Result>): Promise<Result> {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      await this.breathe();
    }
  }

  /** Lets other requests run, if this work has had its slice of time. */
  async breathe(): Promise<void> {
    if (performance.now() - this.since < SLICE_MILLISECONDS) return;
    clearScratch();
    // A message or `setImmediate` comes back sooner, but the runtime then looks at no socket.
    await new Promise((resolve) => setTimeout(resolve));
    this.since = performance.now();
  }
}
