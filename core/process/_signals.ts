/** Lets a tool have a last word when a signal ends it. */
import { IS_HANG_UP_IGNORED } from "./_hang_up.ts";

/** The signals by which a user or a supervisor ends a process. */
export const ENDINGS = (["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"] as const)
  .filter((signal) => signal !== "SIGHUP" || !IS_HANG_UP_IGNORED);

const MILLISECONDS_BETWEEN_LOOKS = 100;

const watch = { listeners: 0, lookedAt: 0 };
const lastWords: Promise<void>[] = [];

/** Whoever ends the process at a signal waits for this first, since there may be several. */
export async function afterLastWords(): Promise<void> {
  await Promise.allSettled(lastWords);
}

/**
 * Until it is disposed of, has `lastWord` run at a signal. The process then dies of that signal, or a
 * shell loop around it would go on. A second signal ends it at once.
 */
export function beforeEnding(lastWord: (signal: Deno.Signal) => Promise<void>): Disposable {
  const listeners = ENDINGS.filter((signal) => signal !== "SIGQUIT").map((signal) => {
    const listener = async () => {
      stop();
      const word = lastWord(signal);
      lastWords.push(word);
      await word;
      await afterLastWords();
      Deno.kill(Deno.pid, signal);
    };
    Deno.addSignalListener(signal, listener);
    return [signal, listener] as const;
  });
  const stop = () => {
    if (listeners.length > 0) watch.listeners--;
    for (const [signal, listener] of listeners.splice(0)) {
      Deno.removeSignalListener(signal, listener);
    }
  };
  watch.listeners++;
  return { [Symbol.dispose]: stop };
}

/** Work that never waits for anything calls this often, as no listener could run otherwise. */
export async function heedSignals(): Promise<void> {
  if (watch.listeners === 0) return;
  if (performance.now() - watch.lookedAt < MILLISECONDS_BETWEEN_LOOKS) return;
  await new Promise((resolve) => setTimeout(resolve));
  watch.lookedAt = performance.now();
}
