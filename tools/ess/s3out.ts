/** The flag `--s3out` of `stream` and `exec`. */
import {
  accessVariables,
  ALONE,
  catalogDocument,
  CommandOutputs,
  datastoreIn,
  LOCAL,
  type OutputPlace,
  startShell,
  SUBSTITUTIONS,
} from "../../core/catalog/mod.ts";
import type { Entry } from "../../core/cli/mod.ts";
import { isS3Name, parseObjectName, S3_PREFIX } from "../../core/io/mod.ts";
import { Exit, shellWord, usageError } from "../../core/messages/mod.ts";
import { selfCommand } from "../../core/process/mod.ts";
import type { Arguments } from "./arguments.ts";

export const S3OUT_FLAG: Entry = {
  syntax: "--s3out Label:Path",
  help: "Store the output in this datastore, or at s3://Bucket/Key.",
};

/** A label may hold colons itself, as the default label of a bucket does. */
function labelledPlace(text: string): OutputPlace | undefined {
  const catalog = catalogDocument().read();
  const label = [LOCAL, ...catalog.datastores.map(({ label }) => label)]
    .filter((label) => text.startsWith(`${label}:`) && !(label === "s3" && isS3Name(text)))
    .sort((first, second) => second.length - first.length)[0];
  if (label === undefined && (isS3Name(text) || !text.includes(":"))) return undefined;
  const written = label ?? text.split(":", 1)[0];
  const path = text.slice(written.length + 1);
  // The manual calls a bucket by its bare name.
  const bucket = catalog.datastores.find(({ source }) => source === S3_PREFIX + written);
  const { source, access } = datastoreIn(catalog, label ?? bucket?.label ?? written);
  const start = path.startsWith("/") ? "" : Deno.cwd();
  return { root: source === LOCAL ? start : source, path, variables: accessVariables(access) };
}

function bucketPlace(text: string): OutputPlace | undefined {
  if (!isS3Name(text)) return undefined;
  const { bucket, key } = parseObjectName(text);
  return { root: S3_PREFIX + bucket, path: key, variables: accessVariables() };
}

export function outputPlace(args: Arguments): OutputPlace | undefined {
  const text = args.text("--s3out");
  if (text === undefined) return undefined;
  const place = labelledPlace(text) ?? bucketPlace(text);
  if (place !== undefined && !/(^|\/)$/.test(place.path)) return place;
  throw usageError("--s3out takes Label:Path or s3://Bucket/Key, with a file's name at its end");
}

export function hasSubstitutions({ path }: OutputPlace): boolean {
  return SUBSTITUTIONS.some(({ syntax }) => path.includes(syntax));
}

/** Runs the same subcommand without the flag, and stores all that it prints, from any node. */
export async function storeAll(word: string, args: Arguments, place: OutputPlace): Promise<number> {
  await using output = await new CommandOutputs(place).open(ALONE);
  const { command, args: words } = selfCommand("ess", [word, ...args.without("--s3out")]);
  const text = `exec ${[command, ...words].map(shellWord).join(" ")}`;
  const child = startShell({ text, env: {} }, { stdout: "piped" });
  await output.copy(child.process.stdout);
  const exitCode = await child.exitCode;
  if (exitCode === Exit.ok) await output.commit();
  return exitCode;
}
