/** Running other programs from the scripts. */

/** Runs a program and returns its standard output. A failure throws with its standard error. */
export async function runOrThrow(
  program: string,
  args: string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  const env = { NO_COLOR: "1", ...options.env };
  const result = await new Deno.Command(program, { ...options, args, env }).output();
  const decoder = new TextDecoder();
  if (result.success) return decoder.decode(result.stdout);
  const status = result.signal ?? `status ${result.code}`;
  throw new Error(`${program} ${args[0]} ended with ${status}\n${decoder.decode(result.stderr)}`);
}

const STATUS_BY_SIGNAL = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** Lets a script clean up after Ctrl-C and the like. The abort reason is the status to exit with. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const [name, status] of Object.entries(STATUS_BY_SIGNAL)) {
    Deno.addSignalListener(name as Deno.Signal, () => controller.abort(status));
  }
  return controller.signal;
}
