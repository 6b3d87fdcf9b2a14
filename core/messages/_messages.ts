/** Lines for a person to read. Data goes through `core/io`. */
import { causeOf, Exit, OutputClosed, ToolError } from "./_errors.ts";

let toolName = "aq";

export function getToolName(): string {
  return toolName;
}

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

/** A closed standard error is no reason to fail. */
function writeToStderr(text: string): void {
  try {
    writeFully(Deno.stderr, new TextEncoder().encode(text));
  } catch {
    // There is nowhere left to report it.
  }
}

const ERASE_REST_OF_LINE = "\x1b[K";
/** The status line stays away this long after output to the terminal. */
const QUIET_MILLISECONDS = 1000;

let hasStatus = false;
let statusAllowedAt = 0;
let pauseAfterOutput: number | undefined;

/** Shows a passing line on the terminal. `line` is told how many columns are taken already. */
export function showStatus(line: (taken: number) => string): void {
  const prefix = `${toolName}: `;
  // Three columns stay free, for the cursor and for the echo of Ctrl-C.
  writeToStderr(`\r${prefix}${line(prefix.length + 3)}${ERASE_REST_OF_LINE}`);
  hasStatus = true;
}

export function eraseStatus(): void {
  if (hasStatus) writeToStderr(`\r${ERASE_REST_OF_LINE}`);
  hasStatus = false;
}

export function mayShowStatus(): boolean {
  return performance.now() >= statusAllowedAt;
}

/** What goes into a pipe may reach the terminal at any later time, as through `less` or `grep`. */
function pauseForOutput(): number {
  if (!Deno.stderr.isTerminal()) return 0;
  if (Deno.stdout.isTerminal()) return QUIET_MILLISECONDS;
  try {
    const { isFifo, isSocket } = Deno.statSync("/dev/stdout");
    return isFifo || isSocket ? Infinity : 0;
  } catch {
    return Infinity;
  }
}

/** Writes to standard output, and keeps the status line out of it. */
export function writeToStdout(content: Uint8Array): void {
  pauseAfterOutput ??= pauseForOutput();
  if (pauseAfterOutput > 0) eraseStatus();
  writeFully(Deno.stdout, content);
  if (pauseAfterOutput > 0) statusAllowedAt = performance.now() + pauseAfterOutput;
}

/** Prints to standard error as it is. */
export function printToStderr(text: string): void {
  eraseStatus();
  writeToStderr(text);
}

/** Prints a line to standard error, after the tool's name. */
export function warn(text: string): void {
  printToStderr(`${toolName}: ${text}\n`);
}

const warned = new Set<string>();
let deliverWarning = warn;

/**
 * Warns unless the same text has been given before, on this thread or another. On the main thread,
 * texts that share a `topic` count as the same.
 */
export function warnOnce(text: string, topic = text): void {
  if (warned.has(topic)) return;
  warned.add(topic);
  deliverWarning(text);
}

/** On a worker: hands the texts of `warnOnce` to `send`, for the main thread to weigh. */
export function divertWarnings(send: (text: string) => void): void {
  deliverWarning = send;
}

/** Prints the `-stat` line, such as `aq_pp: rec=4 err=0`. */
export function printCounts(tag: string, counts: Record<string, number>): void {
  const fields = Object.entries(counts).map(([name, count]) => `${name}=${count}`);
  printToStderr(`${toolName}:${tag} ${fields.join(" ")}\n`);
}

/** Prints a line to standard output. */
export function printLine(text: string): void {
  try {
    writeToStdout(new TextEncoder().encode(`${text}\n`));
  } catch (error) {
    throw writeFailure("standard output", error);
  }
}

/** Whether `AQ_DEBUG`, a comma-separated list, names `topic`. */
export function debugging(topic: string): boolean {
  return Deno.env.get("AQ_DEBUG")?.split(",").includes(topic) ?? false;
}
