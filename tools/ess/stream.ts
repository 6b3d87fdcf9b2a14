/** `stream`, `exec` and `probe`: the subcommands that run a user's command. */
import {
  ALONE,
  chunksOf,
  type CommandInput,
  type Datastore,
  FILE_SUBSTITUTIONS,
  listCategory,
  listRange,
  locationOf,
  openDatastore,
  Script,
  stampText,
  startFed,
  startShell,
  type StoredFile,
  streamFiles,
  type StreamPlan,
  tailMatcher,
} from "../../core/catalog/mod.ts";
import { counted } from "../../core/cli/layout.ts";
import type { Entry } from "../../core/cli/mod.ts";
import type { Source } from "../../core/io/mod.ts";
import { joinBytes, LINE_FEED } from "../../core/memory/mod.ts";
import { Exit, ToolError, usageError, warn } from "../../core/messages/mod.ts";
import { execOnNodes, streamOnNodes } from "../../core/slurm/mod.ts";
import { type Arguments, LABEL_FLAG, type Subcommand } from "./arguments.ts";
import { findFile, namingFile } from "./files.ts";
import { currentCluster, workingNodes } from "./project.ts";
import { hasSubstitutions, outputPlace, S3OUT_FLAG, storeAll } from "./s3out.ts";
import { chosenCategory, chosenDatastore, layoutOf, putToolsOnPath, readerFor } from "./session.ts";
import { isForWholePool } from "./slurm_pool.ts";

const MOST_THREADS = 256;

const RUNNING_FLAGS: readonly Entry[] = [
  { syntax: "--debug", help: "Tell on stderr what is being run." },
  { syntax: "--master", help: "Run on this machine alone, not on the nodes of a cluster." },
  S3OUT_FLAG,
];

/** An import in a command's text, with its attributes. */
const IMPORT = /(?<![\w-])-(?:udb_)?imp(?![\w.-])\S*/g;

/** Refuses, or warns of, what would count rows twice or leave some out. */
function checkRepeats({ command, isBulk, retries, place }: StreamPlan, isShared: boolean): void {
  const tagged = (command?.match(IMPORT) ?? []).map((word) => /,["']?once=/i.test(word));
  if (isBulk && tagged.includes(true) && (isShared || place.threadCount > 1)) {
    throw usageError(
      "--bulk shares files among its commands by chance, so no tag of once= can stand for them; " +
        "leave it out, and use once=%file",
    );
  }
  if (retries > 0 && tagged.includes(false)) {
    warn("warning: a file that runs again may be imported twice; use -imp,once=%file");
  }
}

async function stream(args: Arguments): Promise<number> {
  const destination = outputPlace(args);
  if (destination && !hasSubstitutions(destination)) return storeAll("stream", args, destination);
  const { entry, category } = chosenCategory(args);
  const [, from, to, command = destination && "cat"] = args.operands;
  const threadCount = args.count("--threads", 1) ?? 1;
  if (threadCount > MOST_THREADS) throw usageError(`--threads is at most ${MOST_THREADS}`);
  const perFile = FILE_SUBSTITUTIONS.find(({ syntax }) =>
    command?.includes(syntax) || destination?.path.includes(syntax)
  );
  if (args.has("--bulk") && perFile !== undefined) {
    throw usageError(`--bulk gives a command many files, so ${perFile.syntax} has no value`);
  }
  const retries = args.count("--retries") ?? 0;
  if (args.has("--bulk") && retries > 0) {
    throw usageError("--bulk gives a command many files, so --retries cannot run one again");
  }
  const isExcluded = tailMatcher(args.text("--exclude"));
  const limit = args.count("--limit");
  const files = (await listRange(entry, category, from, to))
    .filter(({ path }) => !isExcluded(path)).slice(0, limit);
  if (files.length === 0) {
    warn(`warning: ${category.name} has no file from ${from} to ${to}`);
    return Exit.ok;
  }

  const reading = { ...category, archive: args.text("--archive") || category.archive };
  const { columnSpec, delimiter } = /%cols|%delim/.test(command ?? "")
    ? await layoutOf(entry, reading)
    : category;
  if (command?.includes("%delim") && delimiter?.length !== 1) {
    throw usageError(`${category.name} has no delimiter for %delim; add it with --delimiter`);
  }
  if (command !== undefined || category.preprocess) await putToolsOnPath();
  if (args.has("--debug")) {
    const range = [files[0], files.at(-1)!].map(({ stamp }) => stampText(stamp)).join(" to ");
    warn(`${counted(files.length, "file")}, ${range}, into: ${command ?? "standard output"}`);
  }
  const plan: StreamPlan = {
    location: locationOf(entry, category),
    files: files.map(({ path, size }) => ({ path, size })),
    reading,
    layout: { columnSpec, delimiter },
    command,
    destination,
    place: { ...ALONE, threadCount },
    isBulk: args.has("--bulk"),
    retries,
    quitsOnError: args.has("--quitonerror"),
    showsProgress: args.has("--progress"),
    isVerbose: args.has("--debug"),
  };
  // Without a command, every byte has to come to this machine anyway.
  const cluster = args.has("--master") || command === undefined ? undefined : currentCluster();
  // A node knows only its own names, so it could not tell that another has taken one.
  if (cluster && destination && !/%(node_id|file|FILE)/.test(destination.path)) {
    throw usageError("on a cluster, put %FILE, %file or %node_id in the path of --s3out");
  }
  if (cluster && destination && retries > 0 && !/%(file|FILE)/.test(destination.path)) {
    throw usageError("--retries moves files between nodes, so put %FILE or %file in --s3out");
  }
  checkRepeats(plan, cluster !== undefined);
  if (cluster !== undefined) return await streamOnNodes(cluster, workingNodes(cluster), plan);
  const { exitCode, failed, unstarted } = await streamFiles(plan);
  if (failed.length > 0 && files.length > 1) {
    const rest = unstarted.length > 0
      ? `; ${unstarted.length} not run, from ${unstarted[0].path}`
      : "";
    warn(`${failed.length} of ${files.length} files failed${rest}`);
  }
  return exitCode;
}

async function exec(args: Arguments): Promise<number> {
  const destination = outputPlace(args);
  if (destination !== undefined) {
    if (!hasSubstitutions(destination)) return await storeAll("exec", args, destination);
    throw usageError("exec stores all its output under one name; take the % out of --s3out");
  }
  const [command] = args.operands;
  chosenDatastore(args);
  const cluster = args.has("--master") || isForWholePool(command) ? undefined : currentCluster();
  if (args.has("--debug")) warn(`running${cluster ? " on every node" : ""}: ${command}`);
  if (cluster !== undefined) return await execOnNodes(cluster, workingNodes(cluster), command);
  await putToolsOnPath();
  return await startShell(new Script(command, ALONE).invocation(ALONE), {}).exitCode;
}

/** The whole lines within `size` bytes, or those bytes if no line ends there. */
async function* startOf(source: Source, size: number): AsyncGenerator<Uint8Array> {
  let held = new Uint8Array(0);
  let hasLine = false;
  for await (const chunk of chunksOf(source)) {
    const text = joinBytes([held, chunk.subarray(0, size)]);
    const end = text.lastIndexOf(LINE_FEED) + 1;
    hasLine ||= end > 0;
    yield text.subarray(0, end);
    held = text.subarray(end);
    size -= chunk.length;
    if (size < 0) break;
  }
  if (size >= 0 || !hasLine) yield held;
}

/** A whole path among `files` goes before the tail of one, and that before a file of no category. */
async function namedFile(store: Datastore, files: readonly StoredFile[], named: string) {
  const located = store.locate(named);
  return files.find(({ path }) => path === located) ??
    files.find(({ path }) => path.endsWith(`/${named}`)) ?? await findFile(store, named);
}

async function probe(args: Arguments): Promise<number> {
  const { entry, category } = chosenCategory(args);
  const size = args.count("--size", 1) ?? Infinity;
  const named = args.text("--file");
  const files = await listCategory(entry, category);
  const file = named === undefined
    ? files[0]
    : await namedFile(openDatastore(locationOf(entry, category)), files, named);
  if (file === undefined) {
    throw new ToolError(Exit.inputOpen, `no file matches ${category.pattern}`);
  }
  await putToolsOnPath();
  return await namingFile(file, async () => {
    for await (const { path, tag, source } of (await readerFor(entry, category)).parts(file)) {
      const facts = { ...ALONE, ...category, path, tag };
      const invocation = new Script(args.text("--pcmd") ?? "loginf", facts).invocation(facts);
      const feed = (stdin: CommandInput) => stdin.feed(startOf(source, size));
      const { feeding, exitCode } = startFed(invocation, {}, feed, () => size === Infinity);
      await feeding;
      return await exitCode;
    }
    return Exit.inputProcessing;
  });
}

export const RUNNING_COMMANDS: readonly Subcommand[] = [
  {
    syntax: "stream Category From To [Command]",
    help: "Pipe each file of a date range to a shell command, or print it.",
    flags: [
      { syntax: "--threads Count", help: "Work on this many files at once. Default: 1." },
      { syntax: "--bulk", help: "Start the command once for each thread, with files end to end." },
      { syntax: "--limit Count", help: "Take only the first files." },
      { syntax: "--exclude Patterns", help: "Leave out the files that match." },
      { syntax: "--archive Patterns", help: "Take these members, in place of the category's." },
      { syntax: "--retries Count", help: "Run a failed file again, up to this many times." },
      { syntax: "--quitonerror", help: "Start no more files once one has failed." },
      { syntax: "--progress", help: "Show a bar on a terminal, or else a line for each file." },
      ...RUNNING_FLAGS,
      LABEL_FLAG,
    ],
    run: stream,
  },
  {
    syntax: "exec Command",
    help: "Run a shell command in the same setting, and exit with its status.",
    flags: RUNNING_FLAGS,
    run: exec,
  },
  {
    syntax: "probe Category",
    help: "Run loginf on the first file of a category.",
    flags: [
      { syntax: "--file File", help: "Take this file." },
      { syntax: "--pcmd [Command]", help: "Run this in place of loginf." },
      { syntax: "--size [Bytes]", help: "Read only the lines within this many bytes." },
      LABEL_FLAG,
    ],
    run: probe,
  },
];
