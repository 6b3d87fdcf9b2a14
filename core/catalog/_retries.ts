/** What a run on one machine and a run on a cluster have in common under `--retries`. */

const FIRST_PAUSE_MILLISECONDS = 250;
const LONGEST_PAUSE_MILLISECONDS = 30_000;

/** Exponential backoff, which gives a server or a network time to come back. */
export function pauseAfter(failures: number, interruption?: AbortSignal): Promise<void> {
  const pause = FIRST_PAUSE_MILLISECONDS * 2 ** (failures - 1);
  return new Promise((resolve) => {
    setTimeout(resolve, Math.min(pause, LONGEST_PAUSE_MILLISECONDS));
    interruption?.addEventListener("abort", () => resolve(), { once: true });
  });
}

export function retryText(path: string, failures: number, retries: number): string {
  return `${path}: running it again, attempt ${failures + 1} of ${retries + 1}`;
}
