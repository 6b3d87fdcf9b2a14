/** The server's log. It goes to standard error, which `udbd start` points at the log file. */
import { printToStderr } from "../core/messages/mod.ts";

let copyPath: string | undefined;

function isStandardError(path: string): boolean {
  try {
    const [file, stream] = [Deno.statSync(path), Deno.statSync("/dev/stderr")];
    return file.dev === stream.dev && file.ino === stream.ino;
  } catch {
    return false;
  }
}

/** Makes the log reach this file, wherever standard error goes. */
export function copyLogTo(path: string): void {
  copyPath = isStandardError(path) ? undefined : path;
}

export function log(level: "info" | "warning" | "error", message: string): void {
  // A message may quote a client, who must not be able to forge lines or steer a terminal.
  const line = `${new Date().toISOString()} ${level}: ${message.replace(/\p{Cc}+/gu, " ")}\n`;
  printToStderr(line);
  try {
    if (copyPath !== undefined) Deno.writeTextFileSync(copyPath, line, { append: true });
  } catch {
    // A full disk is no reason to lose the data in memory.
  }
}
