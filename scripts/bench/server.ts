/** A Udb server of the benchmark's own, with the spec of the database `web`. */
import { runOrThrow } from "../process.ts";
import { freePort } from "../sandbox.ts";
import { bash, type Shell } from "./shell.ts";

/** For the columns of the click log. */
export const CLICK_SPEC = `@PKey:
  s:user
@Table:hit
  i:time s:page i:status i:bytes f:price
@Var:
  i:previous i:visits l:total l:unordered
`;

export interface Server extends AsyncDisposable {
  readonly pid: number;
  readonly port: number;
}

export async function startServer(shell: Shell, spec = CLICK_SPEC): Promise<Server> {
  const port = freePort();
  Deno.mkdirSync(`${shell.cwd}/.conf`, { recursive: true });
  Deno.writeTextFileSync(`${shell.cwd}/.conf/web.spec`, `@Server:\n  127.0.0.1:${port}\n${spec}`);
  // Out of the terminal's reach, so that Ctrl-C cannot leave a server half started or running.
  const shielded = { ...shell, signal: undefined, detached: true };
  const udbd = (action: string) => runOrThrow("bash", bash(`udbd ${action} ${port}`), shielded);
  const pid = Number((await udbd("start")).match(/pid (\d+)/)?.[1]);
  return { pid, port, [Symbol.asyncDispose]: async () => void await udbd("stop") };
}
