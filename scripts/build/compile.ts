/** `deno compile`, which works only where Deno can download its base binary, denort. */
import { V8_FLAGS } from "../../core/process/mod.ts";
import { runOrThrow } from "../process.ts";
import { KERNEL_FILE } from "./bundle.ts";

/** A refused download fails at once. This bounds one that a firewall leaves hanging. */
const TIME_LIMIT_MS = 20_000;

export async function compile(bundleFolder: string, target: string): Promise<void> {
  const options = [
    ...["--allow-all", "--no-config", "--no-lock", "--no-check", V8_FLAGS],
    // The cache would lie in the shared temporary folder, where another user could plant code.
    "--no-code-cache",
  ];
  const modules = [...Deno.readDirSync(bundleFolder)].filter(({ name }) => name.endsWith(".js"));
  const files = [
    ...modules.flatMap(({ name }) => ["--include", name]),
    "--include",
    KERNEL_FILE,
    "--output",
    target,
    "main.js",
  ];
  await runOrThrow(Deno.execPath(), ["compile", ...options, ...files], {
    cwd: bundleFolder,
    signal: AbortSignal.timeout(TIME_LIMIT_MS),
  });
}
