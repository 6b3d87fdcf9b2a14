/** `deno compile`, which works only where Deno can download its base binary, denort. */
import { V8_FLAGS } from "../../core/process/mod.ts";
import { runOrThrow } from "../process.ts";

/** A refused download fails at once. This bounds one that a firewall leaves hanging. */
const TIME_LIMIT_MS = 20_000;

export async function compile(bundleFolder: string, target: string): Promise<void> {
  const options = [
    ...["--allow-all", "--no-config", "--no-lock", "--no-check", V8_FLAGS],
    // The cache would lie in the shared temporary folder, where another user could plant code.
    "--no-code-cache",
  ];
  const parts = [...Deno.readDirSync(bundleFolder)].filter(({ name }) => /\.(js|bin)$/.test(name));
  const files = [
    ...parts.flatMap(({ name }) => ["--include", name]),
    "--output",
    target,
    "main.js",
  ];
  await runOrThrow(Deno.execPath(), ["compile", ...options, ...files], {
    cwd: bundleFolder,
    signal: AbortSignal.timeout(TIME_LIMIT_MS),
  });
}
