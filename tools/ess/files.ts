/** `ls`, `lsa` and `cat`. */
import {
  categoryIn,
  chunksOf,
  comparePaths,
  type Datastore,
  type DatedFile,
  datingOf,
  inDateOrder,
  listCategory,
  openDatastore,
  openFile,
  partFailure,
  partsOf,
  Selection,
  stampText,
  type StoredFile,
  tailMatcher,
  writeOutput,
} from "../../core/catalog/mod.ts";
import { Exit, OutputClosed, printLine, ToolError } from "../../core/messages/mod.ts";
import { type Arguments, LABEL_FLAG, type Subcommand } from "./arguments.ts";
import { chosenDatastore } from "./session.ts";

async function listed(args: Arguments): Promise<DatedFile[]> {
  const entry = chosenDatastore(args);
  const [pattern = "*"] = args.operands;
  const [name, dateRegex, exclude] = ["--cat", "--dateregex", "--exclude"].map((flag) =>
    args.text(flag)
  );
  if (name === undefined) {
    const selection = new Selection(openDatastore(entry), pattern, exclude);
    const files = await (args.has("--recursive") ? selection.files() : selection.entries());
    return inDateOrder(files, datingOf({ dateRegex })).sort(comparePaths);
  }
  const category = categoryIn(entry, name);
  const redated = dateRegex === undefined ? {} : { dateRegex, dateFormat: undefined };
  const [isWanted, isExcluded] = [tailMatcher(pattern), tailMatcher(exclude)];
  const files = await listCategory(entry, { ...category, ...redated });
  return files.filter(({ path }) => isWanted(path) && !isExcluded(path));
}

async function list(args: Arguments): Promise<void> {
  const form = args.oneOf("--nameonly", "--nosize", "--nodate");
  const limit = args.count("--limit");
  const lines = (await listed(args)).slice(0, limit).map(({ path, size, stamp }) => {
    if (form === "--nameonly" || path.endsWith("/")) return path;
    if (form === "--nodate") return `${path}\t${size}`;
    return `${path}${form === "--nosize" ? "" : `\t${size}`}\t${stampText(stamp)}`;
  });
  if (lines.length > 0) printLine(lines.join("\n"));
}

/** The file with exactly this name, which is no pattern. */
export async function findFile(store: Datastore, written: string): Promise<StoredFile> {
  const wanted = store.locate(written);
  const [file] = await store.list(wanted, {
    wants: (path) => path === wanted,
    enters: () => false,
  });
  if (file !== undefined && !wanted.endsWith("/")) return file;
  throw new ToolError(Exit.inputOpen, `there is no file ${written} in the datastore; try ess ls`);
}

/** Does some work on a file, and names the file in any failure. */
export function namingFile<Result>(file: StoredFile, work: () => Promise<Result>): Promise<Result> {
  return work().catch((error) => {
    if (error instanceof OutputClosed) throw error;
    const { exitCode, message } = partFailure(error);
    throw new ToolError(
      exitCode,
      message.includes(file.path) ? message : `${file.path}: ${message}`,
    );
  });
}

async function withFile(
  args: Arguments,
  work: (store: Datastore, file: StoredFile) => Promise<void>,
): Promise<void> {
  const store = openDatastore(chosenDatastore(args));
  const file = await findFile(store, args.operands[0]);
  await namingFile(file, () => work(store, file));
}

function listMembers(args: Arguments): Promise<void> {
  const isWanted = tailMatcher(args.text("--pattern") ?? "*");
  return withFile(args, async (store, file) => {
    using opened = await openFile(store, file);
    if (opened.members === undefined) throw new Error("it is not a zip or tar archive");
    for await (const { name, isSymbolicLink } of opened.members) {
      if (!isSymbolicLink && isWanted(name)) printLine(name);
    }
  });
}

function printFile(args: Arguments): Promise<void> {
  const reading = args.has("--decompress") ? {} : { compression: "none" };
  return withFile(args, async (store, file) => {
    for await (const { source } of partsOf(store, file, reading)) {
      for await (const chunk of chunksOf(source)) writeOutput(chunk);
    }
  });
}

export const FILE_COMMANDS: readonly Subcommand[] = [
  {
    syntax: "ls [Patterns]",
    help: "List files, each with its bytes and date after tabs.",
    flags: [
      { syntax: "-r, --recursive", help: "Let wildcards match / too, as they do in a category." },
      { syntax: "--cat Category", help: "List this category's files, in date order." },
      { syntax: "--exclude [Patterns]", help: "Leave out the files that match." },
      { syntax: "--dateregex Regex", help: "Where the date or number is." },
      { syntax: "--limit [Count]", help: "List only the first files." },
      { syntax: "--nameonly", help: "Print only the paths." },
      { syntax: "--nosize", help: "Leave out the sizes." },
      { syntax: "--nodate", help: "Leave out the dates." },
      LABEL_FLAG,
    ],
    run: list,
  },
  {
    syntax: "lsa File",
    help: "List the members of a zip or tar archive.",
    flags: [{ syntax: "--pattern Patterns", help: "List only those that match." }, LABEL_FLAG],
    run: listMembers,
  },
  {
    syntax: "cat File",
    help: "Print a file of the datastore.",
    flags: [{ syntax: "--decompress", help: "Decompress it, or print its members." }, LABEL_FLAG],
    run: printFile,
  },
];
