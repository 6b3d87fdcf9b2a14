/**
 * Tells whose a snapshot is. Servers may share a work folder and a database name, and a server may
 * come back on another port, so the file's name alone does not say.
 */
import { runningServer, type Subject } from "../../core/udb/mod.ts";

/** A server as it runs now, or as it ran when it saved. */
export interface Home {
  readonly host: string;
  readonly port: number;
  /** The spec file that led the client to it, unless `-server` did. */
  readonly specPath?: string;
}

export function homeOf(port: number, { origin }: Subject): Home {
  return { host: Deno.hostname(), port, specPath: origin?.specPath };
}

/** Whether the server that saved a file runs beside this one, and not in the same pool. */
export function isRival(saver: Home | undefined, own: Home, { origin }: Subject): boolean {
  return saver?.host === own.host && saver.port !== own.port &&
    !origin?.ports.includes(saver.port) && runningServer(saver.port) !== undefined;
}

/** How surely a file is this server's. 0 means that it is not. */
export function claimTo(saver: Home | undefined, own: Home, subject: Subject): number {
  // Files of the first release do not tell, and so belong to whoever asks.
  if (saver === undefined) return 1;
  if (isRival(saver, own, subject)) return 0;
  const hasSameSpec = saver.specPath !== undefined && saver.specPath === own.specPath;
  const hasSameAddress = saver.host === own.host && saver.port === own.port;
  return (hasSameSpec ? 4 : 0) + (hasSameAddress ? 2 : 0);
}
