/** `category add`, `change`, `copy` and `delete`. */
import {
  catalogDocument,
  type Category,
  categoryIn,
  type DatastoreEntry,
  datastoreIn,
  datingOf,
  forgetCache,
  listCategory,
  LOCAL,
  parseCompression,
  splitWords,
  tailMatcher,
} from "../../core/catalog/mod.ts";
import { counted } from "../../core/cli/layout.ts";
import type { Entry } from "../../core/cli/mod.ts";
import { columnsOf, parseFields } from "../../core/formats/fields.ts";
import { ToolError, usageError, warn, within } from "../../core/messages/mod.ts";
import { requireName } from "../../core/values/mod.ts";
import { type Arguments, LABEL_FLAG, type Subcommand } from "./arguments.ts";
import { chosenDatastore, layoutOf, NO_FORMAT } from "./session.ts";

const DELIMITER_NAMES = new Map(
  Object.entries({ "\\t": "\t", tab: "\t", space: " ", comma: ",", na: NO_FORMAT }),
);

const USE_CACHE: Entry = {
  syntax: "--usecache",
  help: "List the files once, and use that list until ess summary --scan.",
};

const ADD_FLAGS: readonly Entry[] = [
  { syntax: "--exclude [Patterns]", help: "Leave out the files that match." },
  {
    syntax: "--dateregex Regex",
    help: "Where the date or number is: auto, none or an expression.",
  },
  { syntax: "--dateformat Format", help: "The older form of --dateregex, such as *Y-M-D*." },
  { syntax: "--archive Patterns", help: "Take only these members of zip and tar archives." },
  {
    syntax: "--compression Type",
    help:
      "Insist on gzip, bzip2, xz, zstd, lz4, zip or tar. With none, files are passed as stored.",
  },
  { syntax: "--delimiter Character", help: "The delimiter, or \\t. With NA, nothing is detected." },
  { syntax: "--columnspec Spec", help: "The columns, as for -d. Default: detected." },
  { syntax: "--preprocess Command", help: "Pass each file through this command before any use." },
  { syntax: "--alls", help: "Give every detected column the type S." },
  { syntax: "--allx", help: "Give every detected column the type X." },
  { syntax: "--pkey Column", help: "The key column in ess summary Category schema." },
  { syntax: "--comment Text", help: "A note for ess summary to show." },
  { syntax: "--noprobe", help: "Read no file now. Columns are detected whenever they are needed." },
  USE_CACHE,
  { syntax: "--overwrite", help: "Replace a category of the same name." },
  LABEL_FLAG,
];

function parseDelimiter(text: string): string {
  const named = DELIMITER_NAMES.get(text.toLowerCase());
  if (named !== undefined || /^[^\n\r\u0080-\uffff]$/.test(text)) return named ?? text;
  throw usageError(`--delimiter takes one ASCII character, \\t or NA, not "${text}"`);
}

function check(category: Category): Category {
  const { name, pattern, columnSpec, primaryKey } = category;
  if (!/^[^\s:]+$/.test(name)) {
    throw usageError(`"${name}" cannot name a category; leave out spaces and colons`);
  }
  if (splitWords(pattern).length === 0) throw usageError("the pattern is empty; '*' takes all");
  for (const patterns of [pattern, category.exclude, category.archive]) tailMatcher(patterns);
  datingOf(category);
  if (columnSpec === undefined) return category;
  const fields = within("column spec", () => parseFields(splitWords(columnSpec)));
  if (fields.length === 0) throw usageError("the column spec is empty; write such as 'S:user I:n'");
  if (primaryKey !== undefined && category.allColumns !== "X") {
    within("--pkey", () => requireName(columnsOf(fields), primaryKey, "column"));
  }
  return category;
}

function categoryOf(args: Arguments, { source }: DatastoreEntry): Category {
  const [name, pattern] = args.operands;
  const [compression, delimiter] = [args.text("--compression"), args.text("--delimiter")];
  const allColumns = args.oneOf("--alls", "--allx", "--columnspec");
  args.oneOf("--dateregex", "--dateformat");
  return check({
    name,
    pattern,
    base: source === LOCAL ? Deno.cwd() : undefined,
    exclude: args.text("--exclude"),
    dateRegex: args.text("--dateregex") || undefined,
    dateFormat: args.text("--dateformat") || undefined,
    archive: args.text("--archive") || undefined,
    compression: compression ? parseCompression(compression) : undefined,
    preprocess: args.text("--preprocess") || undefined,
    delimiter: delimiter === undefined ? undefined : parseDelimiter(delimiter),
    columnSpec: args.text("--columnspec"),
    allColumns: allColumns === "--alls" ? "S" : allColumns === "--allx" ? "X" : undefined,
    primaryKey: args.text("--pkey"),
    comment: args.text("--comment"),
    usesCache: args.has("--usecache") || undefined,
  });
}

function refuseRepeat({ categories }: DatastoreEntry, name: string, remedy: string): void {
  if (categories.some((category) => category.name === name)) {
    throw usageError(`there is a category "${name}" already; ${remedy}`);
  }
}

function inDatastore(args: Arguments, change: (entry: DatastoreEntry) => void | Promise<void>) {
  return catalogDocument().update((catalog) => change(datastoreIn(catalog, args.text("--label"))));
}

async function remove(entry: DatastoreEntry, name: string): Promise<void> {
  const old = entry.categories.find((category) => category.name === name);
  if (old !== undefined) await forgetCache(entry, old);
  entry.categories = entry.categories.filter((category) => category !== old);
}

/** Lists the files, and warns of what would surprise later. Returns whether there are any. */
async function survey(entry: DatastoreEntry, category: Category): Promise<boolean> {
  const files = await listCategory(entry, category, true);
  if (files.length === 0) warn(`warning: no file matches ${category.pattern}`);
  const undated = files.filter(({ isDated }) => !isDated);
  const isAuto = (category.dateRegex ?? category.dateFormat ?? "auto") === "auto";
  if (undated.length > 0 && !(isAuto && undated.length === files.length)) {
    const lack = datingOf(category).isNumber ? "number, so 0" : "date, so 1970-01-01";
    warn(
      `warning: ${counted(undated.length, "file")}, such as ${undated[0].path}, ` +
        `with no ${lack} stands in; --dateregex tells where it is`,
    );
  }
  return files.length > 0;
}

/** The files are read before the catalogue is locked, since that may take long. */
async function add(args: Arguments): Promise<void> {
  const chosen = chosenDatastore(args);
  let category = categoryOf(args, chosen);
  const checkName = (entry: DatastoreEntry) => {
    if (!args.has("--overwrite")) refuseRepeat(entry, category.name, "--overwrite replaces it");
  };
  checkName(chosen);
  const hasFiles = await survey(chosen, category);
  if (hasFiles && !args.has("--noprobe") && category.delimiter !== NO_FORMAT) {
    const layout = await layoutOf(chosen, category).catch((error) => {
      if (!(error instanceof ToolError)) throw error;
      warn(`warning: ${error.message}`);
    });
    category = check({ ...category, ...layout });
  }
  await catalogDocument().update(async (catalog) => {
    // Another command may have selected another datastore meanwhile.
    const entry = datastoreIn(catalog, chosen.label);
    checkName(entry);
    await remove(entry, category.name);
    entry.categories.push(category);
    if (category.usesCache) await listCategory(entry, category, true);
  });
}

function changing(
  syntax: string,
  help: string,
  changesOf: (value: string, args: Arguments) => Partial<Category>,
  flags: readonly Entry[] = [],
): Subcommand {
  const run = (args: Arguments) =>
    inDatastore(args, async (entry) => {
      const old = categoryIn(entry, args.operands[0]);
      const changes = changesOf(args.operands[1], args);
      const category = check({ ...old, ...changes });
      entry.categories[entry.categories.indexOf(old)] = category;
      if ("usesCache" in changes) await forgetCache(entry, old);
      if ("dateRegex" in changes || changes.usesCache) await survey(entry, category);
    });
  return { syntax: `category change ${syntax}`, help, flags: [...flags, LABEL_FLAG], run };
}

function cacheChange(word: string | undefined, args: Arguments): Partial<Category> {
  if (word !== undefined && !/^(true|false)$/i.test(word)) {
    throw usageError(`write --usecache or --nocache, not "${word}"`);
  }
  const isOff = args.oneOf("--usecache", "--nocache") === "--nocache" || /^f/i.test(word ?? "");
  return { usesCache: !isOff || undefined };
}

export const CATEGORY_COMMANDS: readonly Subcommand[] = [
  {
    syntax: "category add Category Patterns",
    help: "Define a category, and detect its columns.",
    flags: ADD_FLAGS,
    run: add,
  },
  changing(
    "columnspec Category Spec",
    "Set its columns.",
    (columnSpec) => ({ columnSpec, widestSpec: undefined }),
  ),
  changing(
    "dateregex Category Regex",
    "Set where its dates are.",
    (dateRegex) => ({ dateRegex, dateFormat: undefined }),
  ),
  changing(
    "dateformat Category Format",
    "The same, in the older form.",
    (dateFormat) => ({ dateFormat, dateRegex: undefined }),
  ),
  changing("comment Category Text", "Set its comment.", (comment) => ({ comment })),
  changing("usecache Category [True|False]", "Turn its cached list on or off.", cacheChange, [
    USE_CACHE,
    { syntax: "--nocache", help: "List the files at every use." },
  ]),
  {
    syntax: "category copy Category NewName",
    help: "Copy a category's definition.",
    flags: [LABEL_FLAG],
    run: (args) =>
      inDatastore(args, (entry) => {
        const [from, name] = args.operands;
        refuseRepeat(entry, name, "delete it first");
        entry.categories.push(check({ ...categoryIn(entry, from), name }));
      }),
  },
  {
    syntax: "category delete Category",
    help: "Forget a category. Its files stay.",
    flags: [LABEL_FLAG],
    run: (args) =>
      inDatastore(args, (entry) => remove(entry, categoryIn(entry, args.operands[0]).name)),
  },
];
