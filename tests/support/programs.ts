import { existsSync } from "node:fs";

/** Whether a program is on PATH, for a test that is skipped without it. */
export function isInstalled(name) {
  return (Deno.env.get("PATH") ?? "").split(":").some((folder) => existsSync(`${folder}/${name}`));
}
