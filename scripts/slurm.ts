/** Starts a private Slurm cluster, runs a command that can reach it, and stops the cluster. */
import { causeOf } from "../core/messages/mod.ts";
import { interruption } from "./process.ts";
import { Cluster } from "./slurm/cluster.ts";

/** Tells a machine on which Slurm cannot run from a command that has failed. */
const NO_CLUSTER_STATUS = 69;

async function main([program = "bash", ...args]: string[]): Promise<number> {
  const signal = interruption();
  await using cluster = new Cluster();
  try {
    await cluster.start();
  } catch (error) {
    console.error(`no Slurm cluster: ${causeOf(error)}`);
    return NO_CLUSTER_STATUS;
  }
  if (signal.aborted) return signal.reason;
  // Within a real job, these would point at another cluster's.
  const outer = Object.entries(Deno.env.toObject()).filter(([name]) => !name.startsWith("SLURM_"));
  const env = { ...Object.fromEntries(outer), ...cluster.env };
  const { code } = await new Deno.Command(program, { args, env, clearEnv: true, signal }).spawn()
    .status;
  return code;
}

Deno.exit(await main(Deno.args));
