/** A private Slurm cluster of two nodes on this machine, apart from any that the system runs. */
import { lookup } from "node:dns/promises";
import { existsSync } from "node:fs";
import { userInfo } from "node:os";
import { waitUntil } from "../../core/udb/mod.ts";
import { freePort } from "../sandbox.ts";

const LONGEST_START_SECONDS = 30;
const LONGEST_STOP_SECONDS = 10;
const PROGRAMS = ["munged", "slurmctld", "slurmd", "srun"];

/** As root, n2 gets a host name and an empty folder of its own, as another machine would have. */
const SECOND_MACHINE = [
  ...["unshare", "--mount", "--uts", "sh", "-c"],
  'hostname 127.0.0.2 && mount -t tmpfs none "$0" && exec "$@"',
];

export class Cluster implements AsyncDisposable {
  // A socket's path must be short, and munged wants every folder above it open to all.
  readonly folder = Deno.makeTempDirSync({ dir: "/tmp", prefix: "aq-slurm-" });
  /** What a client needs to reach this cluster, and no other. */
  readonly env: Record<string, string> = {
    PATH: `${Deno.env.get("PATH")}:/usr/sbin:/sbin`,
    SLURM_CONF: `${this.folder}/slurm.conf`,
  };
  private readonly daemons: Deno.ChildProcess[] = [];

  async start(): Promise<void> {
    const { folder } = this;
    const missing = PROGRAMS.find((name) => !this.run("sh", "-c", `command -v ${name}`).success);
    if (missing) throw new Error(`${missing} is missing; run .ci/install_slurm as root`);
    Deno.chmodSync(folder, 0o755);
    for (const name of ["state", "n1", "n2", "unshared"]) Deno.mkdirSync(`${folder}/${name}`);
    const second = [...SECOND_MACHINE, `${folder}/unshared`];
    const isApart = this.run(...second, "true").success;
    if (isApart) this.env.AQ_SLURM_UNSHARED = `${folder}/unshared`;
    Deno.writeTextFileSync(this.env.SLURM_CONF, await this.configuration(isApart));

    const key = crypto.getRandomValues(new Uint8Array(128));
    Deno.writeFileSync(`${folder}/munge.key`, key, { mode: 0o600 });
    this.spawn(
      "munged",
      ...["munged", "--foreground", "--force", `--socket=${folder}/munge.socket`],
      ...["key", "pid", "seed"].map((kind) => `--${kind}-file=${folder}/munge.${kind}`),
    );
    await this.require("munged", () => existsSync(`${folder}/munge.socket`));
    this.spawn("slurmctld", "slurmctld", "-D", "-c", "-i");
    await this.require("slurmctld", () => this.run("scontrol", "ping").success);
    this.spawn("n1", "slurmd", "-D", "-N", "n1");
    this.spawn("n2", ...isApart ? second : [], "slurmd", "-D", "-N", "n2");
    await this.require("slurmd", () => this.print("sinfo", "-h", "-o", "%D %t") === "2 idle");
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.daemons.length > 2) {
      // A step outlives its slurmd.
      const jobs = () => this.print("squeue", "-h", "-o", "%i");
      if (jobs() !== "") this.run("scancel", ...jobs().split("\n"));
      await waitUntil(() => jobs() === "", LONGEST_STOP_SECONDS);
    }
    for (const daemon of this.daemons.toReversed()) {
      try {
        // Nothing of theirs is to be kept, and an orderly end takes them seconds.
        Deno.kill(-daemon.pid, "SIGKILL");
      } catch {
        // It has ended already.
      }
      await daemon.status;
    }
    Deno.removeSync(this.folder, { recursive: true });
  }

  private async configuration(isApart: boolean): Promise<string> {
    const { folder } = this;
    const { username } = userInfo();
    const host = Deno.hostname().split(".")[0];
    // Slurm listens either on every address, or on that of the host's name.
    const own = await lookup(Deno.hostname(), 4).then(({ address }) => address, () => "");
    const address = "127.0.0.1";
    const ports = new Set<number>();
    while (ports.size < 3) ports.add(freePort());
    const [control, first, second] = ports;
    return `ClusterName=aq
SlurmctldHost=${host}(${address})
SlurmctldPort=${control}
${own === address ? "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny" : ""}
SlurmUser=${username}
SlurmdUser=${username}
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdSpoolDir=${folder}/%n
SlurmdPidFile=${folder}/%n.pid
PlugStackConfig=${folder}/plugstack.conf
ProctrackType=proctrack/pgid
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
KillWait=3
NodeName=n1 NodeHostname=${host} NodeAddr=${address} Port=${first} CPUs=8
NodeName=n2 NodeHostname=${host} NodeAddr=${isApart ? "127.0.0.2" : address} Port=${second} CPUs=8
PartitionName=all Nodes=n1,n2 Default=YES MaxTime=60 State=UP
`;
  }

  private run(...[program, ...args]: string[]): Deno.CommandOutput {
    const options = { args: ["-c", '"$@"', "sh", program, ...args], env: this.env, clearEnv: true };
    return new Deno.Command("/bin/sh", options).outputSync();
  }

  private print(...words: string[]): string {
    return new TextDecoder().decode(this.run(...words).stdout).trim();
  }

  private spawn(name: string, ...words: string[]): void {
    const args = ["-c", 'exec "$@" > "$0" 2>&1', `${this.folder}/${name}.log`, ...words];
    const options = { args, env: this.env, clearEnv: true, stdin: "null", detached: true } as const;
    this.daemons.push(new Deno.Command("/bin/sh", options).spawn());
  }

  private async require(name: string, isUp: () => boolean): Promise<void> {
    if (await waitUntil(isUp, LONGEST_START_SECONDS)) return;
    const logs = this.print("sh", "-c", 'tail -n 15 "$0"/*.log', this.folder);
    throw new Error(`${name} did not start:\n${logs}`);
  }
}
