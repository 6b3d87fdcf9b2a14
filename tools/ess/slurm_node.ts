/** `ess --node`. A node's servers stay in the task's process group, where Slurm ends them. */
import type { Clause } from "../../core/cli/mod.ts";
import { causeOf, Exit, ToolError } from "../../core/messages/mod.ts";
import { environmentOf, type ServeSpec } from "../../core/slurm/mod.ts";
import { runNode } from "../../core/slurm/node.ts";
import { allOf, canListen, isLoopback, launch, runningServer } from "../../core/udb/mod.ts";
import { planFor } from "../udbd/arguments.ts";
import { hasGone, warnOfUnapplied } from "../udbd/control.ts";
import { ipAddress } from "../udbd/server_options.ts";
import { putToolsOnPath } from "./session.ts";

const WATCH_MILLISECONDS = 250;

/** The IP addresses at which other nodes will dial this one. */
async function ownAddresses(address: string): Promise<string[]> {
  if (ipAddress(address) !== undefined || isLoopback(address)) return [address];
  const { lookup } = await import("node:dns/promises");
  const found = await lookup(address, { all: true }).catch((error) => {
    throw new ToolError(Exit.initialization, `cannot look up ${address}: ${causeOf(error)}`);
  });
  const usable = found.map(({ address }) => address)
    .filter((address) => !isLoopback(address) && canListen(address, 0));
  // Debian gives a machine's own name a loopback address, which tells nothing of the real one.
  return usable.length > 0 ? usable : ["0.0.0.0"];
}

function withAddresses(options: readonly Clause[], addresses: readonly string[]): Clause[] {
  const given = options.find(({ name }) => name === "-bind");
  const bind = { name: "-bind", attributes: [], args: [...addresses, ...given?.args ?? []] };
  return [...options.filter((option) => option !== given), bind];
}

/** A server listens on loopback as well as on `host`. */
function choosePorts({ ports, size }: ServeSpec, host: string): number[] {
  const isFree = (port: number) => canListen(host, port) && canListen("127.0.0.1", port);
  const chosen: number[] = [];
  while (chosen.length < Math.max(size, ports.length)) {
    let port = ports[chosen.length];
    while (port === undefined || chosen.includes(port) || !(runningServer(port) || isFree(port))) {
      using listener = Deno.listen({ hostname: host, port: 0 });
      port = listener.addr.port;
    }
    chosen.push(port);
  }
  return chosen;
}

async function startServers(serve: ServeSpec) {
  for (const [name, value] of Object.entries(environmentOf(serve.home))) Deno.env.set(name, value);
  const addresses = await ownAddresses(serve.address);
  if (!canListen(addresses[0], 0)) {
    const problem = `${serve.address}, its NodeAddr in Slurm, is not an address of this machine`;
    throw new ToolError(Exit.initialization, problem);
  }
  const ports = choosePorts(serve, addresses[0]);
  const all = [...new Set([...ports.slice(0, serve.size), ...serve.namedPorts])];
  const { options, home: { folder } } = serve;
  const request = { action: "start" as const, ports: all, folder, options };
  const bound = { ...request, options: withAddresses(options, addresses) };
  const started: number[] = [];
  const lines = await allOf(all.map(async (port) => {
    const running = runningServer(port);
    if (running !== undefined) warnOfUnapplied(request, all.length, running);
    const { pid } = running ?? await launch(planFor(bound, port, all.length), { detached: false });
    if (running === undefined) started.push(pid);
    return `udbd-${port}: ${running ? "already running" : "started"}, pid ${pid}`;
  }));
  return { ports, lines, started };
}

/** Slurm ends a step's processes with its task, so the task must last as long as they do. */
async function waitForExit(pids: readonly number[]): Promise<void> {
  while ((pids = pids.filter((pid) => !hasGone(pid))).length > 0) {
    await new Promise((resolve) => setTimeout(resolve, WATCH_MILLISECONDS));
  }
}

export const runEssNode = () => runNode({ putToolsOnPath, startServers, waitForExit });
