/** For tests: `AQ_CRASH_AT=Name:Count` kills the server when it passes that point so many times. */
const [wanted, count = "1"] = (Deno.env.get("AQ_CRASH_AT") ?? "").split(":");
let left = Number(count);

type Point = "append" | "synced" | "committed" | "checkpoint" | "folded" | "replay" | "apply";

export function crashPoint(name: Point): void {
  if (name === wanted && --left === 0) Deno.kill(Deno.pid, "SIGKILL");
}
