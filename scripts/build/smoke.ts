/** A quick check that a freshly built executable works, with nothing else on PATH. */
import { VERSION } from "../../core/process/mod.ts";
import { UNPACK_CACHE } from "../paths.ts";
import { runOrThrow } from "../process.ts";
import { freePort } from "../sandbox.ts";

export async function smokeTest(executable: string): Promise<void> {
  const folder = Deno.makeTempDirSync({ prefix: "aq-smoke-" });
  const env = { PATH: folder, AQ_CACHE: UNPACK_CACHE, HOME: folder };
  const options = { cwd: folder, clearEnv: true, env };
  const expect = async (name: string, args: string[], expected: string) => {
    const output = await runOrThrow(`${folder}/${name}`, args, options);
    if (output !== expected) throw new Error(`${name} ${args.join(" ")} printed:\n${output}`);
  };
  try {
    await runOrThrow(executable, ["install", folder], options);
    await expect("aq", ["--version"], `aq ${VERSION}\n`);
    Deno.writeTextFileSync(`${folder}/in.csv`, "a,2\nb,3\n");
    const rules = "-f in.csv -d s:name i:count -filt count>2".split(" ");
    await expect("aq_pp", rules, '"name","count"\n"b",3\n');
    // A server is the executable started again, which must find itself from behind a link.
    const port = `${freePort()}`;
    await runOrThrow(`${folder}/udbd`, ["start", port], options);
    await runOrThrow(`${folder}/udbd`, ["stop", port], options);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
