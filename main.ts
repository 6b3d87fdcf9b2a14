/** Picks a tool by the name that the executable was called by, or by the first argument. */
import {
  briefHelpText,
  HELP_OPTIONS,
  helpText,
  HelpWanted,
  stopForHelp,
  tableText,
} from "./core/cli/mod.ts";
import { delay } from "./core/io/delay.ts";
import {
  Exit,
  exitOnUncaughtErrors,
  exitWith,
  nearest,
  printLine,
  printToStderr,
  setToolName,
  usageError,
} from "./core/messages/mod.ts";
import {
  invokedArguments,
  invokedName,
  keepIgnoringHangUp,
  REFUSAL_DELAY_MS,
  refuseDebugger,
  restoreEnvironment,
  VERSION,
} from "./core/process/mod.ts";
import { giveHeadStart } from "./core/run/head_start.ts";
import { BY_WORD, SUBCOMMANDS, SUMMARY, type Tool, TOOLS } from "./tools/table.ts";

const FIRST_EXAMPLES = `Examples:
  # What is in this file?
  aq loginf -f access.log

  # The ten busiest pages. The prefix "aq_" of a tool's name may be left out
  aq cnt -f access.log -by path -top 10

  # Make each tool a command of its own
  aq install ~/.local/bin`;

function overview(): string {
  const entries = (tools: readonly Tool[]) =>
    tools.map(({ name, summary }) => ({ syntax: name, help: summary }));
  return [
    `aq: ${SUMMARY}`,
    FIRST_EXAMPLES,
    "Usage:\n  aq TOOL [Argument ...]\n  aq TOOL -h|--help\n  aq --version",
    tableText("Tools", entries(TOOLS)),
    tableText("Setup", entries(SUBCOMMANDS)),
  ].join("\n\n");
}

async function runTool(tool: Tool, args: string[]): Promise<number | void> {
  const name = TOOLS.includes(tool) ? tool.name : `aq ${tool.name}`;
  setToolName(name);
  if (args[0] === "--version") return printLine(`${name} (aq) ${VERSION}`);
  if (tool.sharesFiles) giveHeadStart(args);
  const { command } = await tool.load();
  try {
    stopForHelp(args[0]);
    return await command.run(args);
  } catch (error) {
    if (!(error instanceof HelpWanted)) throw error;
    printLine(await (error.isBrief ? briefHelpText : helpText)(name, tool.summary, command));
  }
}

function unknownWord(word: string): Error {
  const near = nearest(word, [...BY_WORD.keys(), "--help", "--version"]);
  const remedy = near === undefined ? '"aq -h" lists the tools' : `did you mean "${near}"?`;
  return usageError(`no ${word.startsWith("-") ? "option" : "tool"} "${word}"; ${remedy}`);
}

async function dispatch(name: string, args: string[]): Promise<number | void> {
  const linked = TOOLS.find((tool) => tool.name === name);
  if (linked !== undefined) return await runTool(linked, args);
  if (args.length === 0) {
    printToStderr(`${overview()}\n`);
    return Exit.usage;
  }
  const [word, ...rest] = args;
  if (word === "help") return await dispatch(name, [...rest.slice(0, 1), "-h"]);
  if (HELP_OPTIONS.includes(word)) return printLine(overview());
  if (word === "--version") return printLine(`aq ${VERSION}`);
  const tool = BY_WORD.get(word);
  if (tool === undefined) throw unknownWord(word);
  return await runTool(tool, rest);
}

exitOnUncaughtErrors();
try {
  keepIgnoringHangUp();
  delay(REFUSAL_DELAY_MS).then(refuseDebugger);
  restoreEnvironment();
  Deno.exit(await dispatch(invokedName(), invokedArguments()) ?? Exit.ok);
} catch (error) {
  exitWith(error);
}
