/** `summary`: all categories, one of them, or one of its settings. */
import {
  type Category,
  categoryIn,
  type DatastoreEntry,
  type DatedFile,
  listCategory,
  locationOf,
  openDatastore,
  openFile,
  partFailure,
  splitWords,
  stampText,
  type StoredFile,
} from "../../core/catalog/mod.ts";
import { sizeText, tableLines } from "../../core/cli/layout.ts";
import { columnsOf, parseFields } from "../../core/formats/fields.ts";
import { peek } from "../../core/io/mod.ts";
import { decode } from "../../core/memory/mod.ts";
import { printLine, suggestion, usageError, warn } from "../../core/messages/mod.ts";
import { sameName } from "../../core/values/mod.ts";
import { type Arguments, LABEL_FLAG, type Subcommand } from "./arguments.ts";
import { namingFile } from "./files.ts";
import { chosenDatastore, layoutOf, NO_FORMAT, readerFor } from "./session.ts";

const BANNER_WIDTH = 72;
const SHOWN_LINES = 5;
const SHOWN_BYTES = 4096;

type Setting = (entry: DatastoreEntry, category: Category) => Promise<string | undefined>;

const SETTINGS: Record<string, Setting> = {
  pkey: (_, { primaryKey }) => Promise.resolve(primaryKey),
  columnspec: async (entry, category) => (await layoutOf(entry, category)).columnSpec,
  async schema(entry, category) {
    const fields = parseFields(splitWords((await layoutOf(entry, category)).columnSpec!));
    return columnsOf(fields).map(({ type, name }) =>
      `${type}${sameName(name, category.primaryKey ?? "") ? ",pkey" : ""}:${name}`
    ).join(" ");
  },
  delimiter: async (entry, category) =>
    category.delimiter ?? (await layoutOf(entry, category)).delimiter,
  async compression(entry, category) {
    const [file] = await listCategory(entry, category);
    if (category.compression !== undefined || file === undefined) return category.compression;
    const store = openDatastore(locationOf(entry, category));
    using opened = await namingFile(file, () => openFile(store, file));
    return opened.packing;
  },
  preprocess: (_, { preprocess }) => Promise.resolve(preprocess),
};

function totalSize(files: readonly StoredFile[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

function endsOf(files: readonly DatedFile[]): string[] {
  return [files[0], files.at(-1)].map((file) => file === undefined ? "" : stampText(file.stamp));
}

function banner(title: string, fill: string): string {
  const text = ` ${title} `;
  return text.padStart((BANNER_WIDTH + text.length) >> 1, fill).padEnd(BANNER_WIDTH, fill);
}

async function firstLines(entry: DatastoreEntry, category: Category, file: StoredFile) {
  try {
    for await (const { source } of (await readerFor(entry, category)).parts(file)) {
      const { head } = await peek(source, ({ length }) => length >= SHOWN_BYTES);
      if (head.includes(0)) return ["(not text)"];
      return decode(head).trimEnd().split(/\r\n?|\n/, SHOWN_LINES);
    }
  } catch (error) {
    warn(`warning: ${file.path}: ${partFailure(error).message}`);
  }
  return [];
}

async function describe(entry: DatastoreEntry, category: Category, files: readonly DatedFile[]) {
  const { columnSpec, delimiter, dateFormat, dateRegex } = category;
  const facts = {
    "Name": category.name,
    "Pattern": category.pattern,
    "Exclude": category.exclude ?? "None",
    "Date Format": dateFormat ?? (dateRegex === undefined ? "auto" : ""),
    "Date Regex": dateRegex,
    "Archive": category.archive,
    "Delimiter": delimiter?.replace("\t", "\\t"),
    "# of files": files.length,
    "Total size": sizeText(totalSize(files)),
    "File range": files.length > 0 ? endsOf(files).join(" - ") : "",
    "# columns": columnSpec && parseFields(splitWords(columnSpec)).length,
    "Column Spec": columnSpec,
    "Preprocess": category.preprocess,
    "usecache": category.usesCache ? "True" : "False",
    ...category.comment === undefined ? {} : { "Comment": category.comment },
  };
  for (const [name, value] of Object.entries(facts)) {
    printLine(`${`${name}:`.padEnd(13)}${value ?? ""}`.trimEnd());
  }
  if (files.length === 0 || delimiter === NO_FORMAT) return;
  printLine(["", "First few lines:", ...await firstLines(entry, category, files[0])].join("\n"));
}

async function summarize(args: Arguments): Promise<void> {
  const entry = chosenDatastore(args);
  const [name, setting] = args.operands;
  const categories = name === undefined
    ? entry.categories.toSorted((first, second) => first.name < second.name ? -1 : 1)
    : [categoryIn(entry, name)];
  if (setting !== undefined) {
    if (!Object.hasOwn(SETTINGS, setting)) {
      throw usageError(`no setting "${setting}"${suggestion(setting, Object.keys(SETTINGS))}`);
    }
    return printLine(await SETTINGS[setting](entry, categories[0]) ?? "");
  }
  const lists: DatedFile[][] = [];
  for (const category of categories) {
    lists.push(await listCategory(entry, category, args.has("--scan")));
  }
  if (args.has("--short")) {
    const files = [...new Map(lists.flat().map((file) => [file.path, file])).values()];
    return printLine(`${files.length} ${totalSize(files)}`);
  }
  if (name !== undefined) return await describe(entry, categories[0], lists[0]);
  const rows = lists.map((files, index) => [
    categories[index].name,
    `${files.length}`,
    sizeText(totalSize(files)),
    ...endsOf(files),
  ]);
  printLine(`${banner(entry.label, "-")}\n${banner("File summary", "=")}`);
  printLine(tableLines(["Name", "Count", "Size", "first", "last"], rows));
}

export const SUMMARY: Subcommand = {
  syntax: "summary [Category] [Setting]",
  help: `Describe all categories, one, or one of its ${Object.keys(SETTINGS).join(", ")}.`,
  flags: [
    { syntax: "--scan", help: "Renew the cached lists first." },
    { syntax: "--short", help: "Print only the number of files and their bytes." },
    LABEL_FLAG,
  ],
  run: summarize,
};
