/** The exit codes that every tool shares. */
export const Exit = {
  ok: 0,
  memory: 1,
  usage: 2,
  initialization: 3,
  system: 4,
  inputOpen: 11,
  inputRead: 12,
  inputProcessing: 13,
  outputOpen: 21,
  outputWrite: 22,
  udbConnect: 31,
  udbCommunication: 32,
  udbAuthentication: 33,
  udbRequest: 34,
} as const;

/** What a shell reports for a program that SIGPIPE ended. */
export const BROKEN_PIPE_STATUS = 141;

/** A failure that ends the tool. Its message gives the place, the cause and the remedy. */
export class ToolError extends Error {
  constructor(readonly exitCode: number, message: string) {
    super(message);
  }
}

/** A mistake in the command line. */
export function usageError(message: string): ToolError {
  return new ToolError(Exit.usage, message);
}

/**
 * A failure that costs one record, such as a division by zero. It is no `Error`, because a file
 * may hold millions of them and a stack trace is slow to take.
 */
export class RecordError {
  /** A fatal one ends the run and is reported, whatever `eok` and `qui` say. */
  constructor(readonly message: string, readonly isFatal = false) {}
}

/** An error with no message is one that `qui` has silenced, and it stays so. */
function placed(place: string, error: unknown): unknown {
  if (!(error instanceof ToolError) || error.message === "") return error;
  return new ToolError(error.exitCode, `${place}: ${error.message}`);
}

/** Runs `action`, and puts `place` before the message of any `ToolError` that it throws. */
export function within<Result>(place: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw placed(place, error);
  }
}

/** Like `within`, for an action that is awaited. */
export async function withinAsync<Result>(
  place: string,
  action: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw placed(place, error);
  }
}

/** The cause of a failed system call in plain words, without the runtime's decorations. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const cause = message.replace(/ \(os error \d+\).*$/s, "");
  return /^[A-Z][a-z]/.test(cause) ? cause[0].toLowerCase() + cause.slice(1) : cause;
}

/** The reader of standard output has gone, as after `| head`. The tool ends at once, silently. */
export class OutputClosed extends Error {}
