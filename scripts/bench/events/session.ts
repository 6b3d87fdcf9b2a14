/** A peer in a process of its own, which keeps its tables from one query to the next. */
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { ROOT } from "../../paths.ts";
import type { Shell } from "../shell.ts";
import type { SqlEngine } from "../sql_engines.ts";
import type { Reply } from "./session_main.ts";

export class SqlSession implements AsyncDisposable {
  readonly #child: Deno.ChildProcess;
  readonly #requests: WritableStreamDefaultWriter<Uint8Array>;
  readonly #replies: AsyncIterator<string>;

  constructor(readonly engine: SqlEngine, shell: Shell) {
    const script = `${ROOT}/scripts/bench/events/session_main.ts`;
    const args = ["run", "-A", "--no-config", script, engine];
    const streams = { stdin: "piped", stdout: "piped", stderr: "inherit" } as const;
    this.#child = new Deno.Command(Deno.execPath(), { ...shell, args, ...streams }).spawn();
    this.#requests = this.#child.stdin.getWriter();
    const input = Readable.from(this.#child.stdout);
    this.#replies = createInterface({ input })[Symbol.asyncIterator]();
  }

  /** Returns the milliseconds that the statements took inside the peer's process. */
  async run(sql: string): Promise<number> {
    await this.#requests.write(new TextEncoder().encode(`${JSON.stringify(sql)}\n`));
    const { done, value } = await this.#replies.next();
    if (done) throw new Error(`status ${(await this.#child.status).code}`);
    const reply: Reply = JSON.parse(value);
    if ("error" in reply) throw new Error(reply.error);
    return reply.milliseconds;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // The pipe is broken if the peer has ended already.
    await this.#requests.close().catch(() => {});
    await this.#child.status;
  }
}
