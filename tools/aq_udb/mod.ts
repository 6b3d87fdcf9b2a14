import {
  type Clause,
  type Command,
  inClause,
  named,
  parseSettings,
  type Settings,
} from "../../core/cli/mod.ts";
import {
  Output,
  OUTPUT_ATTRIBUTES,
  planDestination,
  SELECTION_FORMS,
  Sinks,
} from "../../core/formats/writing.ts";
import { refuseOverwrite } from "../../core/io/mod.ts";
import { printCounts, usageError, warn } from "../../core/messages/mod.ts";
import { moduleFiles, type Pool } from "../../core/udb/mod.ts";
import { Connector } from "./connector.ts";
import { invocationOf, OPERATION_ATTRIBUTES, type Prepared } from "./operation.ts";
import { OPTIONS, parseUdbClauses } from "./options.ts";
import { prepare } from "./prepare.ts";

const RECORDS_PER_MARKER = 10_000_000;

function planOutput(
  clauses: readonly Clause[],
  { columns }: Prepared,
  operation: string,
): Output | undefined {
  const [clause, second] = named(clauses, "-o");
  if (second !== undefined) {
    throw usageError("there are two -o options; for several outputs use aq_pp -exp");
  }
  if (columns === undefined && clause !== undefined) {
    throw usageError(`${operation} has no output for -o`);
  }
  const destination = clause === undefined
    ? planDestination("-")
    : inClause(clause, () => planDestination(clause.args[0], clause.attributes));
  return columns && new Output({ ...destination, columns });
}

/** Runs the operation, and returns its count. A missing database leaves the output file alone. */
async function perform(
  prepared: Prepared,
  pool: Pool,
  output: Output | undefined,
  { verbose, threads }: Settings,
): Promise<number> {
  await using sinks = new Sinks([], threads);
  if (output !== undefined) await pool.require();
  await output?.open(sinks);
  const batches = prepared.run(pool);
  let written = 0;
  let next = await batches.next();
  for (; !next.done; next = await batches.next()) {
    const before = Math.floor(written / RECORDS_PER_MARKER);
    written += next.value.count;
    await output!.write(next.value);
    if (verbose && Math.floor(written / RECORDS_PER_MARKER) > before) {
      warn(`${(before + 1) * RECORDS_PER_MARKER} records written`);
    }
  }
  await output?.flush();
  await sinks.close();
  return next.value;
}

async function run(args: string[]): Promise<void> {
  const clauses = parseUdbClauses(args);
  const settings = parseSettings(clauses);
  const invocation = await invocationOf(clauses);
  const connector = new Connector(invocation.target);
  let prepared = await prepare(invocation, settings.test === 1 ? undefined : connector);
  let output = planOutput(clauses, prepared, invocation.operation.name);
  if (output !== undefined) {
    refuseOverwrite([invocation.target.specPath, ...moduleFiles(clauses)], [output.plan.path]);
  }
  if (settings.test === 1 || invocation.operation.name === "-chk") return;

  const mayStart = !prepared.startsNoServer && settings.test === 0;
  const pool = await connector.connect({ mayStart });
  for (const { connection } of settings.verbose ? pool.members : []) {
    warn(`${connection.name} answers`);
  }
  if (prepared.withModule !== undefined) {
    prepared = await prepared.withModule(pool);
    output = planOutput(clauses, prepared, invocation.operation.name);
  }
  if (settings.test > 1) return void await pool.check(invocation.operation.name === "-alt");
  const count = await perform(prepared, pool, output, settings);
  pool.close();
  if (settings.stat) printCounts(settings.tag, { rec: count });
}

export const command: Command = {
  synopsis: [
    "-exp|-cnt|-scn Db[:Table] [Rule...] [-sort Column...] [-top Count] [-o File] [-c Column...]",
    "-exp Db:Table [-filt Expr] -by Column... [Aggregate...] [-sort Column...] [-top Count]",
    "-visits Db:Table [-gap Duration] [Aggregate...] [-by Column...]",
    "-funnel Db:Table -step Condition... [-within Duration] [-by Column]",
    "-retain Db:Table -every day|week|month [-first Condition] [-again Condition]",
    "-paths Db:Table Column [-depth Count] [-gap Duration]",
    "-ord Db[:Table] [Column...]",
    "-chk|-crt|-alt|-inf|-probe|-save|-load Db",
    "-clr Db[:Table]",
  ],
  options: OPTIONS,
  tables: {
    "Attributes of the operations": OPERATION_ATTRIBUTES,
    "Output attributes": OUTPUT_ATTRIBUTES,
    "Forms in -c": SELECTION_FORMS,
  },
  loadTables: async () => (await import("../../core/expr/check.ts")).EXPRESSION_TABLES,
  examples: [
    {
      about: "How many visitors go from the home page to the cart within an hour?",
      command: "aq_udb -funnel web:hit -step 'path == \"/\"' -step 'path == \"/cart\"' -within 1h",
    },
    {
      about: "How many come back in each later week?",
      command: "aq_udb -retain web:hit -every week",
    },
    {
      about: "The ten busiest visitors",
      command: "aq_udb -exp web:hit -by ip -top 10",
    },
    {
      about: "One visitor's hits, in order of time",
      command: "aq_udb -exp web:hit -filt 'ip == 192.0.2.1' -sort ts",
    },
  ],
  common: {
    "Options": [
      "-exp",
      "-funnel",
      "-retain",
      "-visits",
      "-paths",
      "-filt",
      "-by",
      "-sort",
      "-top",
      "-o",
      "-inf",
      "-clr",
    ],
  },
  run,
};
