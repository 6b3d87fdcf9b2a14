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
  /** Does the work. The exit code is 0 unless it returns another or throws a `ToolError`. */
  run(args: string[]): Promise<number | void>;
}

export const HELP_OPTIONS: readonly string[] = ["-h", "--help"];

/** Makes the tool print its help in place of running. */
export class HelpWanted extends Error {}

/** Call it on a word of the command line that cannot be a value. */
export function stopForHelp(word: string | undefined): void {
  if (word !== undefined && HELP_OPTIONS.includes(word)) throw new HelpWanted();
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

export async function helpText(name: string, summary: string, command: Command): Promise<string> {
  const tables = Object.entries(await tablesOf(command))
    .filter(([, entries]) => entries.length > 0);
  const examples = command.examples.map(({ about, command }) =>
    `  # ${about}\n  ${command.replaceAll("\n", "\n  ")}`
  );
  return [
    `${name}: ${summary}`,
    ["Usage:", ...command.synopsis.map((form) => `  ${name} ${form}`)].join("\n"),
    `Examples:\n${examples.join("\n\n")}`,
    ...tables.map(([title, entries]) => tableText(title, entries)),
  ].join("\n\n");
}
