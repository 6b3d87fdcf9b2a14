/** How udbd tells of its servers. */
import { asToolError, Exit, printLine, shellWord, warn } from "../../core/messages/mod.ts";
import type { ServerRecord } from "../../core/udb/mod.ts";

/** Prints a line that `-q` suppresses. */
export type Say = (line: string) => void;

export const NONE_RUNNING = "No Udb server is running.";

export function describe({ pid, folder, options }: ServerRecord): string {
  const words = options.flatMap(({ name, args }) => [name, ...args]).map(shellWord);
  return `pid ${pid}, in ${folder}${words.length > 0 ? `, with ${words.join(" ")}` : ""}`;
}

/** What came of an action on one server. */
export interface Outcome {
  readonly lines: readonly string[];
  readonly exitCode?: number;
}

/** Works on all ports at once, then reports in their order. The first failure gives the exit code. */
export async function forEachPort(
  ports: readonly number[],
  work: (port: number) => Promise<Outcome>,
  say: Say = printLine,
): Promise<number> {
  const results = await Promise.allSettled(ports.map(work));
  let exitCode: number = Exit.ok;
  for (const [index, result] of results.entries()) {
    if (result.status === "fulfilled") {
      for (const line of result.value.lines) say(`udbd-${ports[index]}: ${line}`);
      exitCode ||= result.value.exitCode ?? Exit.ok;
    } else {
      const failure = asToolError(result.reason);
      warn(failure.message);
      exitCode ||= failure.exitCode;
    }
  }
  return exitCode;
}
