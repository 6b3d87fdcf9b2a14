/** What the last word of a command line may become, from the entries that `--help` prints. */
import { type Command, type Entry, optionName } from "../../core/cli/mod.ts";
import { BY_WORD, SUBCOMMANDS, TOOLS } from "../registry.ts";
import { SCRIPTS } from "./scripts.ts";

interface Candidate {
  readonly word: string;
  readonly help: string;
}

const HELP: Entry = { syntax: "-h, --help", help: "Print the help." };
const VERSION: Entry = { syntax: "--version", help: "Print the version." };

function firstSentence(help: string): string {
  return help.split(/(?<=\w)\.(?: |$)/)[0];
}

function optionsIn(entries: readonly Entry[]): Candidate[] {
  return [...entries, HELP].flatMap(({ syntax, help }) =>
    (syntax.match(/(?<=^|, )--?\w[\w-]*/g) ?? []).map((word) => ({ word, help }))
  );
}

/** `current` is an option with at least one comma. */
async function attributes(current: string, command: Command): Promise<Candidate[]> {
  const option = optionName(current);
  if (!command.options.some(({ syntax }) => syntax.startsWith(`${option}[,`))) return [];
  const { attributesOf } = await import("./attributes.ts");
  const given = current.split(",").slice(0, -1);
  return attributesOf(option, command).flatMap(({ syntax, help }) => {
    const [name] = syntax.match(/^(\+|\w+=?)/)!;
    return given.includes(name) ? [] : [{ word: [...given, name].join(","), help }];
  });
}

/** The next word of a subcommand's name, or an option of the subcommand that `earlier` names. */
function subcommandWords(earlier: string[], current: string, command: Command): Candidate[] {
  const all = (command.subcommands ?? []).map((entry) => ({
    ...entry,
    path: entry.syntax.split(" ").filter((word) => /^[a-z]+$/.test(word)),
  }));
  // Options and their values may come before the subcommand.
  const start = earlier.findIndex((word) => all.some(({ path }) => path[0] === word));
  const typed = start < 0 ? [] : earlier.slice(start);
  const fitting = all.filter(({ path }) =>
    path.every((word, index) => index >= typed.length || typed[index] === word)
  );
  if (current.startsWith("-")) {
    const chosen = fitting.find(({ path }) => path.length <= typed.length);
    const hasOwnFlags = typed.length > 0 && all.some(({ flags }) => flags !== undefined);
    return optionsIn(hasOwnFlags ? chosen?.flags ?? [] : command.options);
  }
  const open = fitting.filter(({ path }) => path.length > typed.length);
  return Array.from(Map.groupBy(open, ({ path }) => path[typed.length]), ([word, group]) => {
    const following = new Set(group.map(({ path }) => path[typed.length + 1]));
    return { word, help: group.length === 1 ? group[0].help : [...following].join(", ") };
  });
}

function toolWords(current: string): Candidate[] {
  if (current.startsWith("-")) return optionsIn([VERSION]);
  const whole = [...TOOLS, ...SUBCOMMANDS].map(({ name }) => name);
  const words = current === "" ? whole : [...BY_WORD.keys()];
  return words.map((word) => ({ word, help: BY_WORD.get(word)!.summary }));
}

async function everyCandidate([name, ...earlier]: string[], current: string): Promise<Candidate[]> {
  if (name === undefined) return toolWords(current);
  const tool = BY_WORD.get(name);
  if (tool === undefined) return [];
  if (name === "completions") {
    return Array.from(SCRIPTS.keys(), (word) => ({ word, help: "shell" }));
  }
  const { command } = await tool.load();
  if (/^-\w+,/.test(current)) return await attributes(current, command);
  const version = earlier.length === 0 && current.startsWith("-") ? optionsIn([VERSION]) : [];
  return [...subcommandWords(earlier, current, command), ...version];
}

/** `words` run from the program's name to the word at the cursor. None is found where a file may go. */
export async function candidatesFor([program = "", ...words]: string[]): Promise<Candidate[]> {
  const current = words.pop() ?? "";
  const name = program.slice(program.lastIndexOf("/") + 1);
  const all = await everyCandidate(name === "aq" ? words : [name, ...words], current);
  return all
    .filter(({ word }, index) => index === all.findIndex((other) => other.word === word))
    .filter(({ word }) => word.startsWith(current))
    .map(({ word, help }) => ({ word, help: firstSentence(help) }));
}
