/** The hardware and the system, as a report of results should state them. */
import { cpus, totalmem } from "node:os";

export function machine(): string {
  const cores = `${navigator.hardwareConcurrency} cores of ${cpus()[0]?.model.trim()}`;
  const system = `${Deno.build.os} ${Deno.build.arch}, Deno ${Deno.version.deno}`;
  return `${cores}, ${Math.round(totalmem() / 2 ** 30)} GiB of memory, ${system}`;
}
