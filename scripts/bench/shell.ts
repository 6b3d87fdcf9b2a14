/** The scratch folder in which a benchmark's commands run. */
import { interruption } from "../process.ts";
import { privateEnvironment } from "../sandbox.ts";

export type Shell = Deno.CommandOptions & { cwd: string };

/** The arguments with which bash runs `command` and fails if any part of it does. */
export function bash(command: string): string[] {
  return ["--norc", "-e", "-o", "pipefail", "-c", command];
}

export function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Runs `work` in a new folder under `parent`, which is removed afterwards, even after Ctrl-C. */
export async function inScratchFolder(
  parent: string | undefined,
  work: (shell: Shell) => Promise<void>,
): Promise<void> {
  const signal = interruption();
  const cwd = Deno.makeTempDirSync({ dir: parent, prefix: "aq-bench-" });
  try {
    const env = { ...privateEnvironment(cwd), DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" };
    await work({ cwd, signal, env });
  } catch (error) {
    if (!signal.aborted) throw error;
    Deno.exitCode = signal.reason;
  } finally {
    Deno.removeSync(cwd, { recursive: true });
  }
}
