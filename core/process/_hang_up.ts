/**
 * Keeps `nohup` working. Half a second into a run, or at the first signal listener, Deno takes over
 * SIGHUP whether it was ignored or not, and from then on dies of it unless something listens.
 */

/** The last digit of the mask of ignored signals, whose lowest bit is SIGHUP. */
const IGNORED_MASK_END = /^SigIgn:\s*\w*(\w)$/m;

function readIsIgnored(): boolean {
  try {
    const [, digit] = Deno.readTextFileSync("/proc/self/status").match(IGNORED_MASK_END)!;
    return (parseInt(digit, 16) & 1) === 1;
  } catch {
    // Only Linux tells.
    return false;
  }
}

/** Read as the program loads, since Deno's handler erases the fact. */
export const IS_HANG_UP_IGNORED = readIsIgnored();

export function keepIgnoringHangUp(): void {
  if (IS_HANG_UP_IGNORED) Deno.addSignalListener("SIGHUP", () => {});
}
