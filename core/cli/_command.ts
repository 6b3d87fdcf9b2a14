/** What a tool is to the executable, and how its help is laid out. */

/** One line of a reference table: an option, an attribute or a function. */
export interface Entry {
  /** How it is written, such as `-eval Column Expr`. The first word is its name. */
  readonly syntax: string;
  readonly help: string;
}

export interface Example {
  readonly about: string;
  readonly command: string;
}

/** Reference tables, by title. */
export type Tables = Readonly<Record<string, readonly Entry[]>>;

export interface Command {
  /** The forms of the command line, without the tool's name. */
  readonly synopsis: readonly string[];
  readonly options: readonly Entry[];
  readonly tables?: Tables;
  /** The tables after those, whose entries are in code that a run may not need. */
  loadTables?(): Promise<Tables>;
  /** The entries of `tables` that choose what the tool does, each with any options of its own. */
  readonly subcommands?: readonly (Entry & { readonly flags?: readonly Entry[] })[];
  readonly examples: readonly Example[];
  /** What `-h` explains, as the names of entries by their table's title. Default: every option. */
  readonly common?: Readonly<Record<string, readonly string[]>>;
  /** Does the work. The exit code is 0 unless it returns another or throws a `ToolError`. */
  run(args: string[]): Promise<number | void>;
}

export const HELP_OPTIONS: readonly string[] = ["-h", "--help"];

/** Makes the tool print its help in place of running. */
export class HelpWanted extends Error {
  constructor(readonly isBrief: boolean) {
    super();
  }
}

/** Call it on a word of the command line that cannot be a value. */
export function stopForHelp(word: string | undefined): void {
  if (word !== undefined && HELP_OPTIONS.includes(word)) throw new HelpWanted(word === "-h");
}

const SYNTAX_WIDTH = 30;
const LINE_WIDTH = 100;

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** A titled two-column table. */
export function tableText(title: string, entries: readonly Entry[]): string {
  const margin = " ".repeat(SYNTAX_WIDTH + 2);
  const rows = entries.map(({ syntax, help }) => {
    const left = syntax.length < SYNTAX_WIDTH - 1
      ? syntax.padEnd(SYNTAX_WIDTH)
      : `${syntax}\n${margin}`;
    return `  ${left}${wrap(help, LINE_WIDTH - margin.length).join(`\n${margin}`)}`;
  });
  return [`${title}:`, ...rows].join("\n");
}

/** All the reference tables of a command, with its options first. */
export async function tablesOf(command: Command): Promise<Tables> {
  return { Options: command.options, ...command.tables, ...await command.loadTables?.() };
}

function helpOf(name: string, summary: string, command: Command, rest: string[]): string {
  const examples = command.examples.map(({ about, command }) =>
    `  # ${about}\n  ${command.replaceAll("\n", "\n  ")}`
  );
  return [
    `${name}: ${summary}`,
    `Examples:\n${examples.join("\n\n")}`,
    ["Usage:", ...command.synopsis.map((form) => `  ${name} ${form}`)].join("\n"),
    ...rest,
  ].join("\n\n");
}

/** What `--help` prints: every table. */
export async function helpText(name: string, summary: string, command: Command): Promise<string> {
  const tables = Object.entries(await tablesOf(command))
    .filter(([, entries]) => entries.length > 0)
    .map(([title, entries]) => tableText(title, entries));
  return helpOf(name, summary, command, tables);
}

/** The entries that have these names, and then only the names of the others. */
function shortTableText(title: string, all: readonly Entry[], names: readonly string[]): string {
  const shown = names.map((name) => {
    const start = new RegExp(`^${RegExp.escape(name)}(?![\\w-])`);
    const entry = all.find(({ syntax }) => start.test(syntax));
    if (entry === undefined) throw new Error(`the table "${title}" has no entry ${name}`);
    return entry;
  });
  const others = all.filter((entry) => !shown.includes(entry))
    .map(({ syntax }) => syntax.split(/[[, =(]/)[0]);
  const also = wrap(["Also:", ...new Set(others)].join(" "), LINE_WIDTH - 2);
  return [tableText(title, shown), ...(others.length > 0 ? also : [])].join("\n  ");
}

/** What `-h` prints: about two screens. */
export function briefHelpText(name: string, summary: string, command: Command): string {
  const { options, tables, common } = command;
  const all: Tables = { Options: options, ...tables };
  const shown = common === undefined
    ? [tableText("Options", options)]
    : Object.entries(common).map(([title, names]) => shortTableText(title, all[title], names));
  const more = tables === undefined ? [] : [`"${name} --help" prints the whole reference.`];
  return helpOf(name, summary, command, [...shown, ...more]);
}
