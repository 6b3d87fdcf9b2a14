/** Starts a run's first worker while the main thread still loads the tool, if the run will want one. */
import { statOf } from "../io/stat.ts";
import { startSpareWorker } from "../process/mod.ts";

/** From this size on, a file gets a worker in core/run however light its work is. */
const LARGE_FILE_BYTES = 200 * 1024 * 1024;
/** A compressed file is worth another thread much sooner. */
const LARGE_COMPRESSED_BYTES = 8 * 1024 * 1024;
const COMPRESSED_NAME = /\.(gz|bz2|xz|zst|zip|lz4)$/i;

/** This is only a guess from the words of the command, which the tool has yet to check. */
export function giveHeadStart(args: readonly string[]): void {
  const hasOwnCount = args.includes("-threads") || Boolean(Deno.env.get("AQ_THREADS"));
  if (hasOwnCount || navigator.hardwareConcurrency < 2) return;
  const option = args.findIndex((arg) => /^-f(,|$)/.test(arg));
  if (option < 0 || option + 1 === args.length) return;
  const path = args[option + 1];
  const least = COMPRESSED_NAME.test(path) ? LARGE_COMPRESSED_BYTES : LARGE_FILE_BYTES;
  if ((statOf(path)?.size ?? 0) >= least) startSpareWorker();
}
