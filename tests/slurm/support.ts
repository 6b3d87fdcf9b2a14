/** Scratch folders that reach the cluster of scripts/slurm.ts. */
import { assert } from "../support/assert.ts";
import { printedBy } from "../support/commands.ts";
import { Workdir } from "../support/workdir.ts";

const SLURM_CONF = Deno.env.get("SLURM_CONF") ?? "";
assert.match(SLURM_CONF, /aq-slurm-/, "run these tests with deno task test:slurm");

export class SlurmDir extends Workdir {
  constructor(files) {
    super(files);
    this.env.SLURM_CONF = SLURM_CONF;
  }

  printed(script) {
    return printedBy(this, script);
  }

  /** Waits until a shell condition holds. */
  async until(condition) {
    await this.printed(`until ${condition}; do ((SECONDS < 30)); sleep 0.1; done`);
  }

  async [Symbol.asyncDispose]() {
    await this.run("ess", ["cluster", "terminate"]);
    await super[Symbol.asyncDispose]();
  }
}

/** Two nodes, and the category `days`: n1 has the share 1, 3, 5, and n2 has 2, 4, 6. */
export async function withDays(script = "") {
  const days = [1, 2, 3, 4, 5, 6].map((day) => [`day-2024030${day}.csv`, `user,n\nu${day},1\n`]);
  const dir = new SlurmDir(Object.fromEntries(days));
  await dir.printed(`ess category add days 'day-*'; ess cluster set slurm --nodes 2\n${script}`);
  return dir;
}

/** What ess has said of each day that it names in its closing list. */
export function fatesIn(stderr) {
  const named = stderr.matchAll(/^ess: day-2024030(\d)\.csv: (failed|cut off|not processed)/gm);
  return Object.fromEntries([...named].map(([, day, fate]) => [day, fate]));
}

export async function outcomeOf(child) {
  const { code, signal, stdout, stderr } = await child.output();
  const decoder = new TextDecoder();
  return { code, signal, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}
