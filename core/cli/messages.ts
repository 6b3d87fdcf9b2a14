/** Lines for a person to read. Data goes through `core/io`. */
import { causeOf, Exit, OutputClosed, ToolError } from "./errors.ts";

let toolName = "aq";

export function setToolName(name: string): void {
  toolName = name;
}

/** Writes all of `content`, waiting where another program has left the descriptor non-blocking. */
export function writeFully(
  target: { writeSync(content: Uint8Array): number },
  content: Uint8Array,
): void {
  for (let written = 0; written < content.length;) {
    try {
      written += target.writeSync(content.subarray(written));
    } catch (error) {
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** The error that a failed write to the output `name` ends the tool with. */
export function writeFailure(name: string, error: unknown): Error {
  if (error instanceof Deno.errors.BrokenPipe) return new OutputClosed();
  return new ToolError(Exit.outputWrite, `cannot write to ${name}: ${causeOf(error)}`);
}

/** Prints to standard error as it is. A closed standard error is no reason to fail. */
export function printToStderr(text: string): void {
  try {
    writeFully(Deno.stderr, new TextEncoder().encode(text));
  } catch {
    // There is nowhere left to report it.
  }
}

/** Prints a line to standard error, after the tool's name. */
export function warn(text: string): void {
  printToStderr(`${toolName}: ${text}\n`);
}

/** Prints the `-stat` line, such as `aq_pp: rec=4 err=0`. */
export function printCounts(tag: string, counts: Record<string, number>): void {
  const fields = Object.entries(counts).map(([name, count]) => `${name}=${count}`);
  printToStderr(`${toolName}:${tag} ${fields.join(" ")}\n`);
}

/** Prints a line to standard output. */
export function printLine(text: string): void {
  try {
    writeFully(Deno.stdout, new TextEncoder().encode(`${text}\n`));
  } catch (error) {
    throw writeFailure("standard output", error);
  }
}

/** Whether `AQ_DEBUG`, a comma-separated list, names `topic`. */
export function debugging(topic: string): boolean {
  return Deno.env.get("AQ_DEBUG")?.split(",").includes(topic) ?? false;
}
