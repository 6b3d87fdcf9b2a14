/** `select`, `repository` and `purge`. */
import { causeOf, Exit, ToolError, usageError } from "../../core/cli/errors.ts";
import { printLine, warn } from "../../core/cli/messages.ts";
import { type Catalog, catalogDocument } from "../../core/catalog/catalog.ts";
import { LOCAL } from "../../core/catalog/datastore.ts";
import { forgetCache } from "../../core/catalog/listing.ts";
import type { Arguments, Subcommand } from "./arguments.ts";
import { tableLines } from "./layout.ts";

function sourceOf(word: string): string {
  if (word === LOCAL) return LOCAL;
  try {
    if (!Deno.statSync(word).isDirectory) throw new Error("it is not a folder");
    return Deno.realPathSync(word);
  } catch (error) {
    const remedy = "name local, a folder, or a label from ess repository";
    throw new ToolError(Exit.inputOpen, `cannot select ${word}: ${causeOf(error)}; ${remedy}`);
  }
}

function select(catalog: Catalog, args: Arguments): void {
  const [word] = args.operands;
  const { datastores } = catalog;
  const source = datastores.find(({ label }) => label === word)?.source ?? sourceOf(word);
  const known = datastores.find(({ label }) => label === word) ??
    datastores.find((entry) => entry.source === source && source !== LOCAL);
  const label = args.text("--label") ?? known?.label ?? source;
  const index = datastores.findIndex((entry) => entry.label === label);
  if (index < 0) {
    datastores.push({ label, source, categories: [] });
  } else if (datastores[index].source !== source) {
    if (!args.has("--overwrite")) {
      throw usageError(`${label} stands for ${datastores[index].source}; --overwrite changes that`);
    }
    datastores[index] = { ...datastores[index], source };
  }
  catalog.selected = label;
}

/** Scripts purge before they select, so a label that is not there is no error. */
async function purge(catalog: Catalog, word: string): Promise<void> {
  let entry = catalog.datastores.find(({ label }) => label === word);
  if (entry === undefined && word !== LOCAL) {
    const folder = await Deno.realPath(word).catch(() => word);
    entry = catalog.datastores.find(({ label }) => label === folder);
    if (entry === undefined) warn(`warning: there is no datastore "${word}" to purge`);
  }
  if (entry === undefined) return;
  catalog.datastores.splice(catalog.datastores.indexOf(entry), 1);
  if (catalog.selected === entry.label) catalog.selected = LOCAL;
  for (const category of entry.categories) await forgetCache(entry, category);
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
    help: "Choose the datastore: local, a folder, or the label of an earlier one.",
    flags: [
      { syntax: "--label Label", help: "Its name from now on. Default: local, or the full path." },
      { syntax: "--overwrite", help: "Point an existing label here, and keep its categories." },
    ],
    run: (args) => catalogDocument().update((catalog) => select(catalog, args)),
  },
  { syntax: "repository", help: "List the datastores.", run: printRepository },
  {
    syntax: "purge Label",
    help: "Forget a datastore and its categories. Its files stay.",
    run: ({ operands }) => catalogDocument().update((catalog) => purge(catalog, operands[0])),
  },
];
