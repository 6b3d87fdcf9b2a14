import type { Work } from "../core/keys/work.ts";

/** Long work gives way this often, so that the server goes on answering other clients. */
const SLICE_MILLISECONDS = 10;

const channel = new MessageChannel();
const waiting: (() => void)[] = [];
// A message comes back after one turn of the event loop. A timer would take a millisecond or more.
channel.port1.onmessage = () => waiting.shift()!();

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
    await new Promise<void>((resolve) => {
      waiting.push(resolve);
      channel.port2.postMessage(undefined);
    });
    this.since = performance.now();
  }
}
