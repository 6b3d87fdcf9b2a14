/** The hardware and the system, as a report of results should state them. */
import { cpus, totalmem } from "node:os";

export function machine(): string {
  const cores = `${navigator.hardwareConcurrency} cores of ${cpus()[0]?.model.trim()}`;
  const system = `${Deno.build.os} ${Deno.build.arch}, Deno ${Deno.version.deno}`;
  return `${cores}, ${Math.round(totalmem() / 2 ** 30)} GiB of memory, ${system}`;
}

/** The ticks so far of all cores, and those of them that a virtual machine's host kept for others. */
function ticks(): { all: number; stolen: number } {
  const STOLEN_FIELD = 7;
  const line = Deno.build.os === "linux"
    ? Deno.readTextFileSync("/proc/stat").split("\n", 1)[0]
    : "";
  const fields = (line.match(/\d+/g) ?? []).slice(0, STOLEN_FIELD + 1).map(Number);
  return { all: fields.reduce((sum, field) => sum + field, 0), stolen: fields[STOLEN_FIELD] ?? 0 };
}

/** Starts watching for time that the host withholds. The function it returns tells of any so far. */
export function watchHost(): () => string {
  const before = ticks();
  return () => {
    const { all, stolen } = ticks();
    const percent = Math.round(100 * (stolen - before.stolen) / (all - before.all));
    return percent > 0
      ? `The machine's host withheld ${percent}% of its processor time during the run.`
      : "";
  };
}
