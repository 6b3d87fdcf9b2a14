/** Starts a run's first worker while the main thread still loads the tool, if the run will want one. */
import { statOf } from "../io/stat.ts";
import { startSpareWorker } from "../process/mod.ts";

/** From this size on, a file gets a worker in core/run, and a compressed one a thread to unpack it. */
const LARGE_FILE_BYTES = 48 * 1024 * 1024;

/** This is only a guess from the words of the command, which the tool has yet to check. */
export function giveHeadStart(args: readonly string[]): void {
  const hasOwnCount = args.includes("-threads") || Boolean(Deno.env.get("AQ_THREADS"));
  if (hasOwnCount || navigator.hardwareConcurrency < 2) return;
  const option = args.findIndex((arg) => /^-f(,|$)/.test(arg));
  if (option < 0 || option + 1 === args.length) return;
  if ((statOf(args[option + 1])?.size ?? 0) >= LARGE_FILE_BYTES) startSpareWorker();
}
