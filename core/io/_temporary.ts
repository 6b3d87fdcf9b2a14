/** Temporary files that are removed however this process ends. */
import { statOf } from "./stat.ts";

/** Opens a file for this process alone, and takes its name away at once. */
export function openSpool(options: Deno.MakeTempOptions): Deno.FsFile {
  const path = Deno.makeTempFileSync(options);
  const spool = Deno.openSync(path, { read: true, write: true });
  Deno.removeSync(path);
  return spool;
}

/** `read` ends when this process dies. The prefix is an argument, and so only text. */
const JANITOR = 'read -r nothing; exec rm -f -- "$1"*';

/** A signal listener would not run while SQLite or a merge holds the thread. */
export function startJanitor(script: string, prefix: string): Deno.ChildProcess | undefined {
  try {
    return new Deno.Command("/bin/sh", {
      args: ["-c", script, "aq", prefix],
      env: { PATH: "/usr/bin:/bin" },
      stdin: "piped",
      stdout: "null",
      stderr: "null",
      // In its own process group, so that Ctrl-C does not end it.
      detached: true,
    }).spawn();
  } catch {
    // If no process can be started, the files are still removed on disposal.
    return undefined;
  }
}

/** Files whose names share a prefix. They are removed on disposal, or just after this process has died. */
export class TemporaryFiles implements AsyncDisposable {
  private readonly paths: string[] = [];
  private janitor?: Deno.ChildProcess;

  constructor(private readonly prefix: string) {}

  /** The path for one more file, which the caller makes. */
  add(suffix: string): string {
    if (this.paths.length === 0) this.janitor = startJanitor(JANITOR, this.prefix);
    this.paths.push(this.prefix + suffix);
    return this.prefix + suffix;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const path of this.paths) if (statOf(path)?.isFile) Deno.removeSync(path);
    // Disposing of a process ends it, before it can remove anything.
    await this.janitor?.[Symbol.asyncDispose]();
    await this.janitor?.stdin.close();
  }
}
