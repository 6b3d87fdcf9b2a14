/** q: SQL on text files. */
import { briefHelpText, type Command, helpText, tableText } from "../../core/cli/mod.ts";
import { openSink } from "../../core/io/mod.ts";
import { statOf } from "../../core/io/stat.ts";
import { printLine, ToolError, warn } from "../../core/messages/mod.ts";
import { VERSION } from "../../core/process/mod.ts";
import {
  type Binding,
  Engine,
  isDatabaseFile,
  parseQuery,
  type Query,
  SQL_FUNCTIONS,
  SqlExit,
  tellOfPushdown,
} from "../../core/sql/mod.ts";
import { defaultsText, readDefaults } from "./defaults.ts";
import { type Choices, FLAGS, parseCommandLine } from "./flags.ts";
import { Output } from "./output.ts";
import { type Plan, planOf } from "./plan.ts";
import { findTable } from "./tables.ts";
import { warnOfMisreading } from "./warnings.ts";

function analysisText({ table: { label, origin, columns } }: Binding): string {
  return [
    `Table: ${label}`,
    "  Sources:",
    `    source_type: ${origin.kind} source: ${origin.source}`,
    "  Fields:",
    ...columns.map(({ name, type }) => `    \`${name}\` - ${type}`),
  ].map((line) => `${line}\n`).join("");
}

/** Tells a person what is loaded, and where that will change a value. */
function remark({ table, wanted }: Binding, isVerbose: boolean): void {
  if (!("load" in table)) return;
  const columns = wanted.map((index) => table.columns[index]);
  if (isVerbose) {
    warn(
      `${table.label}: loading ${columns.map(({ name, type }) => `${name} (${type})`).join(", ")}`,
    );
  }
  const padded = columns.find(({ paddedValue }) => paddedValue !== undefined);
  if (padded !== undefined && Deno.stderr.isTerminal()) {
    warn(
      `hint: column ${padded.name} is numeric, so ${padded.paddedValue} loses its leading zeros; --as-text keeps them`,
    );
  }
}

/** Only an SQLite file is ever replaced, so that a slip of the hand cannot cost an input. */
async function save(
  engine: Engine,
  path: string,
  queries: readonly Query[],
  replaces: boolean,
): Promise<void> {
  if (statOf(path) !== undefined && !(replaces && isDatabaseFile(path))) {
    const remedy = isDatabaseFile(path)
      ? "use --overwrite-qsql=true to replace it"
      : "choose another name";
    throw new ToolError(SqlExit.fileExists, `-S: ${path} already exists; ${remedy}`);
  }
  for (const sql of await engine.save(path, queries)) {
    warn(`saved ${path}; the query to run on it is: ${sql}`);
  }
}

async function runQueries(plan: Plan, choices: Choices): Promise<void> {
  const queries = plan.queries.map(parseQuery);
  const savePath = choices.save_db_to_disk_filename as string | null;
  // A report needs no rows, and so no cache.
  const isCacheIdle = choices.analyze_only && plan.input.cache.mode === "readwrite";
  const input = isCacheIdle
    ? { ...plan.input, cache: { ...plan.input.cache, mode: "read" as const } }
    : plan.input;
  const engine = new Engine({
    resolve: (name) => findTable(name, input),
    queries: savePath === null ? queries : undefined,
    mostAttached: plan.mostAttached,
    onPushdown: choices.verbose ? tellOfPushdown : undefined,
  });
  if (savePath !== null && !choices.analyze_only) {
    return save(engine, savePath, queries, input.cache.replaces);
  }

  const output = new Output(await openSink("-"), plan.output);
  const seen = new Set<Binding>();
  for (const query of queries) {
    const bindings = await engine.bind(query);
    if (choices.analyze_only) {
      await output.write(bindings.map(analysisText).join(""));
      await engine.check(query);
      continue;
    }
    for (const binding of new Set(bindings).difference(seen)) {
      remark(binding, choices.verbose === true);
      seen.add(binding);
    }
    const result = await engine.run(query);
    warnOfMisreading(query, bindings);
    if (!await output.print(result) && query.isSelect) {
      warn("warning: the data is empty");
    }
  }
}

export const command: Command = {
  synopsis: ["[Option ...] Query ...", "[Option ...] -q File"],
  options: Object.values(FLAGS),
  tables: { Functions: SQL_FUNCTIONS },
  examples: [
    {
      about: "Total a CSV file that has titles",
      command: 'q -H -d , -O "select country, sum(price) as total from sales.csv group by country"',
    },
    {
      about: "Query a pipe, whose columns are c1, c2 and so on",
      command: 'seq 1000 | q "select avg(c1) from -"',
    },
    {
      about: "Join compressed files with a table of an SQLite file",
      command:
        'q -H -t "select u.name, count(*) from logs/*.gz l join app.db:::users u using (id) group by 1"',
    },
  ],
  common: {
    "Options": [
      "-H",
      "-d",
      "-t",
      "-e",
      "--as-text",
      "-O",
      "-D",
      "-b",
      "--json-output",
      "-q",
      "-A",
      "-L",
    ],
  },
  async run(args) {
    const defaults = readDefaults();
    const { choices, queries } = parseCommandLine(args, defaults);
    if (choices.help) {
      const textOf = args.includes("-h") ? briefHelpText : helpText;
      return printLine(await textOf("q", "run SQL on text files", command));
    }
    if (choices.version) return printLine(`q (aq) ${VERSION}`);
    if (choices.dump_defaults) return printLine(defaultsText(defaults));
    if (choices.list_user_functions) return printLine(tableText("Functions", SQL_FUNCTIONS));
    await runQueries(await planOf(choices, queries), choices);
  },
};
