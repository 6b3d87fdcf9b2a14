/** How anything thrown becomes a last line and an exit code. */
import { BROKEN_PIPE_STATUS, causeOf, Exit, OutputClosed, ToolError } from "./_errors.ts";
import { debugging, printToStderr, warn } from "./_messages.ts";

const ALLOCATION_FAILURE = /allocation failed|(could not|cannot) allocate|out of memory/i;

/** The message and exit code for `error`, whatever it is. */
export function asToolError(error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  const cause = causeOf(error).split("\n", 1)[0];
  if (ALLOCATION_FAILURE.test(cause)) {
    return new ToolError(
      Exit.memory,
      `out of memory (${cause}); free some, or work on less data at once`,
    );
  }
  return new ToolError(Exit.system, `unexpected error: ${cause}; AQ_DEBUG=stack shows where`);
}

/** Reports `error` and ends the process. */
export function exitWith(error: unknown): never {
  if (error instanceof OutputClosed) Deno.exit(BROKEN_PIPE_STATUS);
  const { exitCode, message } = asToolError(error);
  if (message !== "") warn(message);
  if (debugging("stack") && error instanceof Error) printToStderr(`${error.stack}\n`);
  Deno.exit(exitCode);
}

/** Makes errors that no caller awaits, as in a timer or a worker, end the process the same way. */
export function exitOnUncaughtErrors(): void {
  addEventListener("error", (event) => exitWith(event.error ?? event.message));
  addEventListener("unhandledrejection", (event) => exitWith(event.reason));
}
