/**
 * Half a second into a run, Deno starts to answer SIGUSR1, which log rotation sends, by opening a
 * debugger that any local user can reach. It has no option against that.
 */

const SYSTEMS: Partial<Record<string, { library: string; sigusr1: number }>> = {
  linux: { library: "libc.so.6", sigusr1: 10 },
  darwin: { library: "/usr/lib/libSystem.B.dylib", sigusr1: 30 },
};

/** Well before Deno listens, and late enough that a short run never pays for the refusal. */
export const REFUSAL_DELAY_MS = 150;

let isRefused = false;

/** Makes SIGUSR1 do nothing. It takes about 2 ms. */
export function refuseDebugger(): void {
  const system = SYSTEMS[Deno.build.os];
  if (isRefused || system === undefined) return;
  isRefused = true;
  const { signal, getpid } = Deno.dlopen(system.library, {
    signal: { parameters: ["i32", "pointer"], result: "pointer" },
    getpid: { type: "pointer" },
  }).symbols;
  // Deno installs its handler once, so this makes it do that first.
  Deno.addSignalListener("SIGUSR1", () => {});
  // Any harmless function will do. Unlike SIG_IGN, a handler does not pass to other programs.
  signal(system.sigusr1, getpid);
}
