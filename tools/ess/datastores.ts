/** `select`, `repository` and `purge`. */
import {
  type Access,
  type Catalog,
  catalogDocument,
  forgetCache,
  LOCAL,
} from "../../core/catalog/mod.ts";
import { tableLines } from "../../core/cli/layout.ts";
import { isS3Name } from "../../core/io/mod.ts";
import { causeOf, Exit, printLine, ToolError, usageError, warn } from "../../core/messages/mod.ts";
import type { Arguments, Subcommand } from "./arguments.ts";
import {
  accessFrom,
  forgetKeys,
  givenS3Flag,
  keysInFlags,
  replacesAccess,
  S3_FLAGS,
  triedAccess,
} from "./s3_select.ts";

function sourceOf(word: string): string {
  if (word === LOCAL) return LOCAL;
  if (isS3Name(word)) return word.replace(/(?<!^s3:\/)\/$/, "");
  try {
    if (!Deno.statSync(word).isDirectory) throw new Error("it is not a folder");
    return Deno.realPathSync(word);
  } catch (error) {
    const remedy = "name local, a folder, s3://Bucket, or a label from ess repository";
    throw new ToolError(Exit.inputOpen, `cannot select ${word}: ${causeOf(error)}; ${remedy}`);
  }
}

/** The source that a word stands for, and the datastore that it names already, if any. */
function lookUp({ datastores }: Catalog, word: string) {
  const labelled = datastores.find(({ label }) => label === word);
  const source = labelled?.source ?? sourceOf(word);
  const known = labelled ?? datastores.find((entry) => entry.source === source && source !== LOCAL);
  return { source, known };
}

async function choose(catalog: Catalog, args: Arguments, access?: Access): Promise<void> {
  const { datastores } = catalog;
  const { source, known } = lookUp(catalog, args.operands[0]);
  const label = args.text("--label") ?? known?.label ?? source;
  const index = datastores.findIndex((entry) => entry.label === label);
  const old = datastores[index];
  catalog.selected = label;
  if (index < 0) return void datastores.push({ label, source, access, categories: [] });
  if (!args.has("--overwrite") && old.source !== source) {
    throw usageError(`${label} stands for ${old.source}; --overwrite changes that`);
  }
  if (!args.has("--overwrite") && replacesAccess(old.access, access)) {
    throw usageError(
      `${label} has other credentials or another endpoint; --overwrite changes that`,
    );
  }
  if (old.source !== source || old.access?.endpoint !== access?.endpoint) {
    for (const category of old.categories) await forgetCache(old, category);
  }
  datastores[index] = { ...old, source, access };
}

/** A bucket is tried before the catalogue is locked, since that may take long. */
async function select(args: Arguments): Promise<void> {
  const [word] = args.operands;
  const keys = keysInFlags(args);
  const before = catalogDocument().read();
  const { source, known } = lookUp(before, word);
  const flag = givenS3Flag(args);
  if (flag !== undefined && !isS3Name(source)) throw usageError(`${flag} is only for s3://Bucket`);
  const label = args.text("--label") ?? known?.label;
  const old = before.datastores.find((entry) => entry.label === label);
  let access = (old?.source === source ? old : known)?.access;
  try {
    if (flag !== undefined || isS3Name(word)) {
      access = await accessFrom(args, keys, access);
      access = await triedAccess(source, access);
    }
    await catalogDocument().update((catalog) => choose(catalog, args, access));
  } finally {
    for (const unused of [access, old?.access]) forgetKeys(unused);
  }
}

/** Scripts purge before they select, so a label that is not there is no error. */
async function purge(catalog: Catalog, word: string): Promise<Access | undefined> {
  let entry = catalog.datastores.find(({ label }) => label === word);
  if (entry === undefined && word !== LOCAL) {
    const folder = await Deno.realPath(word).catch(() => word.replace(/\/$/, ""));
    entry = catalog.datastores.find(({ label }) => label === folder);
    if (entry === undefined) warn(`warning: there is no datastore "${word}" to purge`);
  }
  if (entry === undefined) return;
  catalog.datastores.splice(catalog.datastores.indexOf(entry), 1);
  if (catalog.selected === entry.label) catalog.selected = LOCAL;
  for (const category of entry.categories) await forgetCache(entry, category);
  return entry.access;
}

function printRepository(): void {
  const { datastores, selected } = catalogDocument().read();
  const rows = datastores.map(({ label, source, categories }) => [
    label,
    source,
    `${categories.length}`,
    label === selected ? "yes" : "",
  ]);
  printLine(tableLines(["Label", "Source", "Categories", "Selected"], rows));
}

export const DATASTORE_COMMANDS: readonly Subcommand[] = [
  {
    syntax: "select Source",
    help: "Choose the datastore: local, a folder, s3://Bucket[/Prefix], or an earlier label.",
    flags: [
      { syntax: "--label Label", help: "Its name from now on. Default: local, or the full path." },
      {
        syntax: "--overwrite",
        help: "Give a label this source or these keys. Its categories stay.",
      },
      ...S3_FLAGS,
    ],
    takesKeys: true,
    run: select,
  },
  { syntax: "repository", help: "List the datastores.", run: printRepository },
  {
    syntax: "purge Label",
    help: "Forget a datastore and its categories. Its files stay.",
    run: ({ operands }) =>
      catalogDocument().update((catalog) => purge(catalog, operands[0])).then(forgetKeys),
  },
];
