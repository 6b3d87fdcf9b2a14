/** `create`, `drop` and `use`, which write the spec files. */
import { removeFile } from "../../core/catalog/mod.ts";
import { statOf } from "../../core/io/stat.ts";
import { ToolError, usageError, warn } from "../../core/messages/mod.ts";
import { checkDatabaseName, parsePort, parseSpec, specPathOf } from "../../core/udb/mod.ts";
import { checkName } from "../../core/values/mod.ts";
import type { Arguments, Subcommand } from "./arguments.ts";
import {
  checkPool,
  clearDatabase,
  eraseDatabase,
  poolOf,
  startPool,
  writeAddresses,
} from "./pool.ts";
import {
  type Database,
  databaseIn,
  hasHeading,
  isDurable,
  type Project,
  projectDocument,
  readSections,
  sectionText,
  writeSections,
} from "./project.ts";

/** A greater number after `--ports` is a port. */
const MOST_SERVERS = 256;

function parsePorts(words: readonly string[]): Database["ports"] {
  const numbers = words.flatMap((word) => word.trim().split(/[\s,]+/)).map(parsePort);
  if (numbers.length <= 1 && !(numbers[0] > MOST_SERVERS)) return numbers[0] ?? 1;
  if (numbers.every((port) => port > MOST_SERVERS)) return [...new Set(numbers)];
  throw usageError(`--ports takes one count up to ${MOST_SERVERS}, or a list of ports`);
}

async function createDatabase(project: Project, args: Arguments): Promise<number | void> {
  const name = checkDatabaseName(args.operands[0]);
  const database = { name, ports: parsePorts(args.list("--ports")) };
  const others = project.databases.filter((other) => other.name !== name);
  if (others.length === project.databases.length && statOf(specPathOf(name)) !== undefined) {
    throw usageError(`${specPathOf(name)} was not written by ess; remove it, or take another name`);
  }
  const wantsDurable = args.has("--durable");
  if (!wantsDurable && isDurable(database)) {
    throw usageError(`${name} is durable; add --durable to keep its data, or drop it first`);
  }
  if (wantsDurable && others.length < project.databases.length && !isDurable(database)) {
    throw usageError(
      `${name} is not durable; drop it first, or add @Durable to ${specPathOf(name)} and run ` +
        `"aq_udb -alt ${name}"`,
    );
  }
  // In the local server, a durable database would be left behind when the pool starts.
  const startsPool = wantsDurable || poolOf(project).isRunning;
  if (startsPool) {
    await checkPool(project, [...others.filter(isDurable), ...wantsDurable ? [database] : []]);
  }
  project.databases = [...others, database];
  project.active = name;
  writeSections(name, wantsDurable ? [sectionText("Durable", [])] : []);
  if (startsPool) return await startPool(project, ["-q"]);
  if (typeof database.ports !== "number") writeAddresses(project, database);
}

async function dropDatabase(project: Project, name: string): Promise<void> {
  const database = project.databases.find((database) => database.name === name);
  // Scripts drop a database before they create it.
  if (database === undefined) return warn(`warning: there is no database "${name}" to drop`);
  await clearDatabase(database);
  await eraseDatabase(database);
  removeFile(specPathOf(name));
  project.databases = project.databases.filter((other) => other !== database);
  if (project.active === name) project.active = project.databases.at(-1)?.name;
}

function checkSpec(sections: readonly string[], heading: string): void {
  // Variables may be defined before there is any table to bring the key.
  const isKeyless = !sections.some((section) => /^\s*@(Table|Vector|PKey)/i.test(section));
  try {
    parseSpec(sections.join("") + (isKeyless ? "@PKey: s:key" : ""));
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    const isKeyMissing = error.message.startsWith("there is no primary key");
    const cause = isKeyMissing ? "mark its key column, as in s,pkey:user" : error.message;
    throw usageError(`@${heading.replace(/:$/, "")}: ${cause.replace(/^line \d+: /, "")}`);
  }
}

function define(project: Project, heading: string, specs: readonly string[]): void {
  const { name } = databaseIn(project);
  // `hash` is the oldest spelling of `pkey`.
  const columns = specs.flatMap((spec) => spec.match(/\S+/g) ?? [])
    .map((column) => column.replace(/^([^:]*,)hash\b/i, "$1pkey"));
  const stray = columns.find((column) => /[@#]/.test(column));
  if (stray !== undefined || columns.length === 0) {
    throw usageError(`"${stray ?? ""}" is not a column; write Type[,Attributes]:Name`);
  }
  const sections = readSections(name);
  const variables = heading === "Var:" ? sections.findIndex((old) => hasHeading(old, heading)) : -1;
  const text = sectionText(heading, columns);
  if (variables < 0) sections.push(text);
  else sections[variables] += text.slice(text.indexOf("\n") + 1);
  checkSpec(sections, heading);
  writeSections(name, sections);
}

function undefine(project: Project, heading: string, what: string): void {
  const { name } = databaseIn(project);
  const sections = readSections(name);
  const kept = sections.filter((section) => !hasHeading(section, heading));
  if (kept.length === sections.length) warn(`warning: ${name} has no ${what} to drop`);
  writeSections(name, kept);
}

export function inProject(
  work: (project: Project, args: Arguments) => number | void | Promise<number | void>,
): Subcommand["run"] {
  return (args) => projectDocument().update((project) => work(project, args));
}

function tableCommands(keyword: string): Subcommand[] {
  const kind = keyword.toLowerCase();
  return [
    {
      syntax: `create ${kind} Name Column...`,
      help: `Add a ${kind} to the database in use.`,
      run: inProject((project, { operands: [name, ...specs] }) =>
        define(project, `${keyword}:${checkName(name)}`, specs)
      ),
    },
    {
      syntax: `drop ${kind} Name`,
      help: `Remove a ${kind} from it.`,
      run: inProject((project, { operands: [name] }) =>
        undefine(project, `${keyword}:${name}`, `${kind} "${name}"`)
      ),
    },
  ];
}

export const DATABASE_COMMANDS: readonly Subcommand[] = [
  {
    syntax: "create database Db",
    help: "Start .conf/Db.spec afresh, and use that database.",
    flags: [{
      syntax: "--ports Number...",
      help: `How many servers hold it, up to ${MOST_SERVERS}, or else their ports. Default: 1.`,
    }, {
      syntax: "--durable",
      help: "Keep its data on disk, through stops and crashes. This starts the pool.",
    }],
    run: inProject(createDatabase),
  },
  {
    syntax: "drop database Db",
    help: "Remove a database's spec file and its data.",
    run: inProject((project, { operands }) => dropDatabase(project, operands[0])),
  },
  {
    syntax: "use Db",
    help: "Choose the database that create and drop change.",
    run: inProject((project, { operands }) => {
      project.active = databaseIn(project, operands[0]).name;
    }),
  },
  ...tableCommands("Table"),
  ...tableCommands("Vector"),
  {
    syntax: "create variable Column...",
    help: "Add columns to its Var.",
    run: inProject((project, { operands }) => define(project, "Var:", operands)),
  },
  {
    syntax: "drop variable",
    help: "Remove its Var.",
    run: inProject((project) => undefine(project, "Var:", "variables")),
  },
];
