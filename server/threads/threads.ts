/**
 * The threads at one request's disposal. Workers do the parts of a large job, while the main thread
 * hands them out and goes on answering clients. It does a small job itself.
 */
import { debugging } from "../../core/messages/mod.ts";
import { Pace } from "../pace.ts";
import type { Job } from "./job.ts";
import type { PoolWorker, WorkerPool } from "./pool.ts";

/** A part takes about a millisecond or more, which repays its two messages. */
const PART_ROWS = debugging("parts") ? 64 : 256 * 1024;
/** In usual parts. A longer one would keep other requests from the workers for too long. */
const LONGEST_PART = 8;
/** A worker has its next part at hand when it finishes one. */
const PARTS_PER_WORKER = 2;
/** Results wait for those of earlier parts. Each worker may be this many parts ahead. */
const RESULTS_PER_WORKER = 8;

const runs = { count: 0 };

/** The results of a job's parts, in their order. */
export async function* onWorkers<Input, Part, Result>(
  workers: readonly PoolWorker[],
  { name }: Job<Input, Part, Result>,
  input: Input,
  parts: Iterator<Part>,
): AsyncGenerator<Result> {
  const id = runs.count++;
  const results: Promise<unknown>[] = [];
  let running = 0;
  let isOver = false;
  const handOut = () => {
    while (
      !isOver && running < workers.length * PARTS_PER_WORKER &&
      results.length < workers.length * RESULTS_PER_WORKER
    ) {
      const { done, value: part } = parts.next();
      if (done) return;
      const idlest = workers.reduce((best, next) => next.backlog < best.backlog ? next : best);
      const result = idlest.ask({ kind: "part", id, part });
      running++;
      results.push(result);
      result.catch(() => isOver = true).then(() => (running--, handOut()));
    }
  };
  for (const worker of workers) worker.send({ kind: "start", id, name, input });
  try {
    for (handOut(); results.length > 0; results.shift(), handOut()) {
      yield await results[0] as Result;
    }
  } finally {
    isOver = true;
    // The caller may free the arrays as soon as this returns.
    await Promise.allSettled(results);
    for (const worker of workers) worker.send({ kind: "end", id });
  }
}

export class Threads {
  readonly pace = new Pace();
  /** About how many rows one part of a job should have. */
  readonly partRows = PART_ROWS;
  private allowed?: number;

  /** `allow` tells how many threads there may be. */
  constructor(private readonly pool: WorkerPool, private readonly allow: () => number) {}

  /** How many threads would share a job on this many rows. */
  countFor(rows: number): number {
    const parts = Math.floor(rows / PART_ROWS);
    return parts < 2 ? 1 : Math.min(parts, this.allowed ??= this.allow());
  }

  /** A length of part that makes for few messages, and yet keeps all threads busy to the end. */
  longPartFor(rows: number): number {
    const even = Math.floor(rows / this.countFor(rows) / RESULTS_PER_WORKER);
    return Math.min(Math.max(even, PART_ROWS), PART_ROWS * LONGEST_PART);
  }

  /** The workers for a job on this many rows. There are none if the main thread is to do it. */
  async workersFor(rows: number): Promise<PoolWorker[]> {
    const count = this.countFor(rows);
    return count > 1 ? await this.pool.take(count) : [];
  }

  /** The results of the parts of a job on this many rows, in their order. */
  async *results<Input, Part, Result>(
    job: Job<Input, Part, Result>,
    input: Input,
    parts: IterableIterator<Part>,
    rows: number,
  ): AsyncGenerator<Result> {
    const workers = await this.workersFor(rows);
    if (workers.length > 0) return yield* onWorkers(workers, job, input, parts);
    const task = job.start(input);
    try {
      for (const part of parts) yield await this.pace.run(task.run(part));
    } finally {
      task.dispose?.();
    }
  }

  /** Does all the parts of a job on this many rows. */
  async run<Input, Part>(
    job: Job<Input, Part, void>,
    input: Input,
    parts: readonly Part[],
    rows: number,
  ): Promise<void> {
    await Array.fromAsync(this.results(job, input, parts.values(), parts.length > 1 ? rows : 0));
  }
}
