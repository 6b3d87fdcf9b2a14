/** `aq man`: a manual page for aq and for each tool, from the entries that `--help` prints. */
import { type Command, type Entry, tablesOf } from "../core/cli/mod.ts";
import { causeOf, Exit, printLine, ToolError } from "../core/messages/mod.ts";
import { VERSION } from "../core/process/mod.ts";
import { soleOperand } from "./operand.ts";
import { SUBCOMMANDS, SUMMARY, type Tool, TOOLS } from "./registry.ts";

/** What roff would obey, or would print as a look-alike that no shell accepts. */
const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  '"': "\\(dq",
  "`": "\\(ga",
  "^": "\\(ha",
  "~": "\\(ti",
};

function escaped(text: string): string {
  const unicode = (character: string) =>
    `\\[u${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}]`;
  return text
    .replace(/[-\\'"`^~]|[^\n -~]/gu, (character) => ESCAPES[character] ?? unicode(character))
    .replace(/^\./gm, "\\&.");
}

function section(title: string, lines: readonly string[]): string[] {
  // The names of options in a title keep their case.
  const heading = title.replace(/(?<!\S)\w+/g, (word) => word.toUpperCase());
  return lines.length === 0 ? [] : [`.SH "${escaped(heading)}"`, ...lines];
}

function item({ syntax, help }: Entry): string[] {
  return [".TP", `\\fB${escaped(syntax)}\\fR`, escaped(help)];
}

function indented(lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [".RS", ...lines, ".RE"];
}

function synopsis(name: string, forms: readonly string[]): string[] {
  return section("Synopsis", forms.flatMap((form) => [".PP", `\\fB${name}\\fR ${escaped(form)}`]));
}

function examples(all: Command["examples"]): string[] {
  const lines = all.flatMap(({ about, command }) => [
    ".PP",
    `${escaped(about)}:`,
    ".PP",
    ...indented([".nf", escaped(command), ".fi"]),
  ]);
  return section("Examples", lines);
}

function page(name: string, summary: string, body: readonly string[]): string {
  return [
    `.TH ${name.toUpperCase()} 1 "" "aq ${VERSION}" "aq manual"`,
    ".nh",
    ".ad l",
    ...section("Name", [`${name} \\- ${escaped(summary)}`]),
    ...body,
    "",
  ].join("\n");
}

/** A subcommand's options go under it, and so need no table of their own. */
async function tables(command: Command): Promise<string[]> {
  const { subcommands = [] } = command;
  const flagsOf = (entry: Entry) => subcommands.find((other) => other === entry)?.flags ?? [];
  const withFlags = (entry: Entry) => [...item(entry), ...indented(flagsOf(entry).flatMap(item))];
  return Object.entries(await tablesOf(command))
    .filter(([, entries]) => !subcommands.some(({ flags }) => flags === entries))
    .flatMap(([title, entries]) => section(title, entries.flatMap(withFlags)));
}

async function toolPage({ name, summary, load }: Tool): Promise<string> {
  const { command } = await load();
  return page(name, summary, [
    ...synopsis(name, command.synopsis),
    ...examples(command.examples),
    ...await tables(command),
    ...section("See also", [".BR aq (1)"]),
  ]);
}

async function overviewPage(): Promise<string> {
  const setup = await Promise.all(
    SUBCOMMANDS.map(async (tool) => ({ ...tool, ...(await tool.load()).command })),
  );
  const tools = TOOLS.flatMap(({ name, summary }) => item({ syntax: `${name}(1)`, help: summary }));
  const commands = setup.flatMap(({ name, summary, synopsis, options }) => [
    ...item({ syntax: `aq ${name} ${synopsis[0]}`, help: summary }),
    ...indented(options.flatMap(item)),
  ]);
  return page("aq", SUMMARY, [
    ...synopsis("aq", ["TOOL [Argument ...]"]),
    ...section("Tools", tools),
    ...section("Setup", commands),
    ...examples(setup.flatMap((command) => command.examples)),
  ]);
}

async function run(args: string[]): Promise<void> {
  const folder = `${soleOperand(args, 'give one folder, as in "aq man ~/.local/share/man"')}/man1`;
  const pages = new Map([["aq", await overviewPage()]]);
  for (const tool of TOOLS) pages.set(tool.name, await toolPage(tool));
  try {
    Deno.mkdirSync(folder, { recursive: true });
    for (const [name, text] of pages) Deno.writeTextFileSync(`${folder}/${name}.1`, text);
  } catch (error) {
    const remedy = "choose a folder that you can write to, such as ~/.local/share/man";
    throw new ToolError(Exit.outputOpen, `cannot write in ${folder}: ${causeOf(error)}; ${remedy}`);
  }
  printLine(`Wrote ${pages.size} pages in ${folder}`);
}

export const command: Command = {
  synopsis: ["Folder"],
  options: [{
    syntax: "Folder",
    help: "A folder that man searches. The pages go in its man1, which is made if missing, and " +
      "replace any of the same names.",
  }],
  examples: [{ about: "Install the pages for yourself", command: "aq man ~/.local/share/man" }],
  run,
};
