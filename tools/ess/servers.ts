/** `udbd` and `server`. */
import { removeFile } from "../../core/catalog/mod.ts";
import { printLine, usageError } from "../../core/messages/mod.ts";
import { specPathOf } from "../../core/udb/mod.ts";
import { givenOptions, parseInvocation, splitWords } from "../udbd/arguments.ts";
import { settingsOf } from "../udbd/server_options.ts";
import type { Arguments, Subcommand } from "./arguments.ts";
import { inProject } from "./databases.ts";
import { checkPool, eraseDatabase, poolOf, startPool, stopPool } from "./pool.ts";
import { databaseIn, isDurable, type Project, projectDocument, readSections } from "./project.ts";

type PoolAction = (project: Project, options: readonly string[]) => Promise<number>;

async function restartPool(project: Project, options: readonly string[]): Promise<number> {
  await checkPool(project, project.databases.filter(isDurable));
  return await stopPool(project, ["-q"]) || await startPool(project, options);
}

/** A mistake in the options must come to light before any server loses its data. */
function checkOptions(action: string, given: readonly string[]): void {
  const { options, words } = splitWords(given);
  if (words.length > 0) {
    throw usageError(`"${words[0]}" is no option; ports are set by ess create database --ports`);
  }
  settingsOf(givenOptions(parseInvocation([action], options, [action]), 1));
}

function udbdCommand(action: string, help: string, work?: PoolAction): Subcommand {
  return {
    syntax: `udbd ${action} [Option...]`,
    help,
    passesOn: true,
    run: inProject((project, { operands }) => {
      checkOptions(action, operands);
      return work?.(project, operands) ?? poolOf(project).control(action, operands);
    }),
  };
}

async function reset(project: Project): Promise<number> {
  const exitCode = await stopPool(project, ["-q"], { keepsDurable: false });
  for (const database of project.databases) await eraseDatabase(database);
  for (const { name } of project.databases) removeFile(specPathOf(name));
  Object.assign(project, { active: undefined, databases: [], ports: [] });
  return exitCode;
}

function summarize(args: Arguments): void {
  const project = projectDocument().read();
  const wanted = args.text("--name");
  const databases = wanted === undefined ? project.databases : [databaseIn(project, wanted)];
  if (databases.length === 0) printLine("No database is defined in this folder.");
  for (const { name } of databases) {
    printLine(`database ${name}${name === project.active ? " (in use)" : ""}`);
    for (const section of readSections(name)) printLine(`  ${section.trim().replace(/\s+/g, " ")}`);
  }
}

export const SERVER_COMMANDS: readonly Subcommand[] = [
  udbdCommand("start", "Start this folder's servers, and put them in the spec files.", startPool),
  udbdCommand("stop", "End them. Only durable databases outlast that.", stopPool),
  udbdCommand("restart", "Stop and start them.", restartPool),
  udbdCommand("status", "Tell whether they run."),
  udbdCommand("ckmem", "Print their memory."),
  udbdCommand("cklog", "Print the warnings and errors in their logs."),
  {
    syntax: "server reset",
    help: "Stop the servers, and drop every database, durable or not.",
    run: inProject(reset),
  },
  {
    syntax: "server restart",
    help: "Like udbd restart, in silence.",
    run: inProject((project) => restartPool(project, ["-q"])),
  },
  {
    syntax: "server commit",
    help: "Like udbd start, in silence.",
    run: inProject((project) => startPool(project, ["-q"])),
  },
  {
    syntax: "server summary",
    help: "Print the definitions of the databases.",
    flags: [{ syntax: "--name [Db]", help: "Print only this one." }],
    run: summarize,
  },
];
