import { SUBSTITUTIONS } from "../../core/catalog/mod.ts";
import { type Command, HELP_OPTIONS, tableText } from "../../core/cli/mod.ts";
import { printLine, suggestion, usageError } from "../../core/messages/mod.ts";
import { VERSION } from "../../core/process/mod.ts";
import { NODE_FLAG } from "../../core/slurm/mod.ts";
import { Arguments, type Subcommand, wordsOf } from "./arguments.ts";
import { CATEGORY_COMMANDS } from "./categories.ts";
import { CLUSTER_COMMANDS } from "./cluster.ts";
import { DATABASE_COMMANDS } from "./databases.ts";
import { DATASTORE_COMMANDS } from "./datastores.ts";
import { FILE_COMMANDS } from "./files.ts";
import { QUERY } from "./query.ts";
import { SERVER_COMMANDS } from "./servers.ts";
import { RUNNING_COMMANDS } from "./stream.ts";
import { SUMMARY } from "./summary.ts";

const GROUPS = {
  "Category commands": [...DATASTORE_COMMANDS, ...CATEGORY_COMMANDS, SUMMARY, ...FILE_COMMANDS],
  "Running commands": [...RUNNING_COMMANDS, QUERY],
  "Udb commands": [...DATABASE_COMMANDS, ...SERVER_COMMANDS],
  "Cluster commands": CLUSTER_COMMANDS,
};
const SUBCOMMANDS = Object.values(GROUPS).flat();

/** What scripts may ask for that needs a cloud, with what to do instead. */
const CLOUD_ONLY: readonly [RegExp, string][] = [
  [/^select (\S+ )*(blob:\/\/|--account_)/, "Azure is not supported; select a folder or s3://"],
  [/^cluster (create|add|remove)\b/, "nodes come from Slurm; use ess cluster set slurm"],
  [/^redshift\b/, "Redshift is not supported; pipe ess stream into your own loader"],
];

function helpOf(candidates: readonly Subcommand[]): string {
  if (candidates.length > 1) return tableText("Commands", candidates);
  const [{ syntax, help, flags }] = candidates;
  const options = flags === undefined ? [] : [tableText("Options", flags)];
  return [`Usage: ess ${syntax}`, help, ...options].join("\n\n");
}

/** The manual also writes `category change Category usecache`. */
function inUsualOrder(args: readonly string[]): readonly string[] {
  const [group, action, first, second] = args;
  const isSetting = (word: string) =>
    CATEGORY_COMMANDS.some((subcommand) => wordsOf(subcommand)[2] === word);
  if (group !== "category" || action !== "change" || second === undefined) return args;
  return !isSetting(first) && isSetting(second) ? args.with(2, second).with(3, first) : args;
}

async function run(given: string[]): Promise<number | void> {
  if (given[0] === "-v") return printLine(`Essentia : ${VERSION}\nAQ Tools : ${VERSION}`);
  if (given[0] === NODE_FLAG) return await (await import("./slurm_node.ts")).runEssNode();
  const refusal = CLOUD_ONLY.find(([pattern]) => pattern.test(given.join(" ")));
  if (refusal !== undefined) throw usageError(refusal[1]);
  const args = inUsualOrder(given);
  let candidates = SUBCOMMANDS;
  let depth = 0;
  for (; depth < wordsOf(candidates[0]).length && !HELP_OPTIONS.includes(args[depth]); depth++) {
    const choices = new Set(candidates.map((subcommand) => wordsOf(subcommand)[depth]));
    const word = args[depth];
    if (word === undefined) throw usageError(`say what to do: ${[...choices].join(", ")}`);
    if (!choices.has(word)) {
      const advice =
        suggestion(word, word.startsWith("-") ? [...choices, "--help", "--version"] : choices) ||
        '; "ess --help" lists them';
      throw usageError(`no command "${args.slice(0, depth + 1).join(" ")}"${advice}`);
    }
    candidates = candidates.filter((subcommand) => wordsOf(subcommand)[depth] === word);
  }
  if (args.some((word) => HELP_OPTIONS.includes(word))) return printLine(helpOf(candidates));
  return await candidates[0].run(new Arguments(args.slice(depth), candidates[0]));
}

export const command: Command = {
  synopsis: ["Command [Argument...] [--option Value | --option=Value ...]", "Command -h"],
  options: [{ syntax: "-v", help: "Print the version." }],
  tables: {
    ...GROUPS,
    "Substitutions": SUBSTITUTIONS,
    ...Object.fromEntries(
      SUBCOMMANDS.filter(({ flags = [] }) => flags.length > 3)
        .map((subcommand) => [`Options of ${wordsOf(subcommand).join(" ")}`, subcommand.flags!]),
    ),
  },
  subcommands: SUBCOMMANDS,
  examples: [
    {
      about: "Name a set of dated files",
      command: "ess select local\ness category add sales 'logs/*sales*.gz'",
    },
    {
      about: "Run two weeks of them through a command",
      command: "ess stream sales 2014-09-01 2014-09-15 'aq_pp -f,+1 - -d %cols -imp shop:sales'",
    },
    {
      about: "Count a month's buyers",
      command: "ess query 'select count(distinct user) from sales:2014-09:2014-09'",
    },
  ],
  common: {
    "Category commands": ["select", "category add", "summary", "ls"],
    "Running commands": ["stream", "query"],
    "Udb commands": ["create database", "create table", "udbd start", "udbd stop"],
    "Cluster commands": ["cluster set"],
  },
  run,
};
