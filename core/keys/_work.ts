/**
 * Long work as a generator, which yields wherever it may be interrupted: at the latest after each pass
 * over its data. It keeps nothing in the scratch area across a yield. A server runs other requests then.
 */
export type Work<Result = void> = Generator<void, Result>;

/** Does all of the work at once. */
export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
