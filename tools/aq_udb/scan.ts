/** The operations `-exp`, `-cnt` and `-scn`, and the merging of the servers' results. */
import { Attributes, inClause, named, optionName, parseCount } from "../../core/cli/mod.ts";
import { usageError, warn } from "../../core/messages/mod.ts";
import { CONDITION_OPTIONS } from "../../core/rules/chain.ts";
import {
  allOf,
  type Connection,
  findTable,
  loadModule,
  messageFrame,
  parseSegments,
  type Pool,
  type QuestionPlan,
  readRowFrame,
  type Request,
  type Results,
  type ScanDescription,
  type ScanPlan,
} from "../../core/udb/mod.ts";
import { type ColumnType, RowBuffer, type Rows, rowsOf, sliceRows } from "../../core/values/mod.ts";
import type { Connector } from "./connector.ts";
import { type Invocation, ORDER_ATTRIBUTES, type Prepared, sortClause } from "./operation.ts";
import { SCAN_RULES } from "./rules.ts";

const RULE_NAMES = [...SCAN_RULES, ...CONDITION_OPTIONS].map(({ syntax }) => optionName(syntax));

function planScan({ operation, attributes, target, clauses }: Invocation): ScanPlan {
  const exports = operation.name === "-exp";
  const [forExport] = named(clauses, "-c", "-sort", "-top");
  if (!exports && forExport !== undefined) {
    throw usageError(`${forExport.name} goes with -exp, not with ${operation.name}`);
  }
  const limit = (name: string) =>
    parseCount(named(clauses, name).at(-1)?.args[0] ?? "0", name) || undefined;
  const sort = sortClause(clauses);
  const order = sort && inClause(sort, () => new Attributes(sort.attributes, ORDER_ATTRIBUTES));
  return {
    table: inClause(operation, () => findTable(target.schema, target.table ?? ".")).name,
    exports,
    rules: named(clauses, ...RULE_NAMES),
    selection: named(clauses, "-c").flatMap(({ args }) => args),
    sort: order &&
      { columns: sort.args, descending: order.has("dec"), ignoreCase: order.has("ncas") },
    segments: inClause(operation, () => parseSegments(attributes)),
    top: limit("-top"),
    mostKeys: limit("-lim_key"),
    mostRows: limit("-lim_rec"),
    mostRowsPerKey: limit("-key_rec"),
  };
}

/** Sets all the servers to work, each with its share of the limits. */
async function startScans(pool: Pool, plan: ScanPlan): Promise<Connection[]> {
  await pool.require();
  const { members } = pool;
  return await allOf(members.map(async ({ connection, subject }, index) => {
    const share = (limit?: number) =>
      limit && Math.floor((limit + members.length - 1 - index) / members.length);
    const own = { ...plan, mostKeys: share(plan.mostKeys), mostRows: share(plan.mostRows) };
    await connection.send(messageFrame({ type: "scan", subject, plan: own } satisfies Request));
    return connection;
  }));
}

export async function* rowsFrom(
  connection: Connection,
  types: readonly ColumnType[],
): AsyncGenerator<Rows> {
  const rows = new RowBuffer(types.length);
  for (;;) {
    const answer = await connection.receive();
    if (!("start" in answer)) break;
    try {
      readRowFrame(types, answer, rows);
    } catch (error) {
      throw connection.lost(error);
    }
    yield rows;
  }
  rows.dispose();
}

export async function* oneAfterAnother(
  streams: readonly AsyncIterable<Rows>[],
): AsyncGenerator<Rows> {
  for (const stream of streams) yield* stream;
}

async function* exportRows(
  pool: Pool,
  plan: ScanPlan,
  { types, sortColumns, varColumns }: ScanDescription,
  asIs: boolean,
): AsyncGenerator<Rows, number> {
  const streams = (await startScans(pool, plan)).map((connection) => rowsFrom(connection, types));
  let merged = oneAfterAnother(streams);
  if (streams.length > 1 && plan.table === "var" && !asIs) {
    const { mergedVar } = await import("./merged_var.ts");
    merged = mergedVar(pool.target.schema.variables, varColumns, merged);
  } else if (streams.length > 1 && sortColumns.length > 0) {
    const { mergeSorted, rowOrder } = await import("../../core/keys/merge.ts");
    merged = mergeSorted(streams, types.length, rowOrder(types, sortColumns, plan.sort!));
  }
  let count = 0;
  // Each server sends no more than the top, and all are heard out, so that no failure goes unseen.
  for await (const rows of merged) {
    const wanted = Math.min(rows.count, (plan.top ?? Infinity) - count);
    if (wanted > 0) yield sliceRows(rows, 0, wanted);
    count += wanted;
  }
  return count;
}

const COUNT_COLUMNS = [{ label: "field", type: "S" }, { label: "count", type: "L" }] as const;

async function* countRows(
  pool: Pool,
  plan: ScanPlan,
  asIs: boolean,
  prints: boolean,
): AsyncGenerator<Rows, number> {
  const each = await allOf(
    (await startScans(pool, plan)).map((connection) => connection.result<"scan">()),
  );
  const total = each.reduce((sum, { keys, rows }) => ({
    keys: sum.keys + keys,
    rows: sum.rows + rows,
  }));
  if (plan.table === "var") total.rows = Math.min(total.rows, 1);
  const lines = ({ keys, rows }: Results["scan"]) =>
    plan.table === "." ? [["pkey", keys]] : [["pkey", keys], ["row", rows]];
  if (prints) yield* rowsOf(["S", "L"], (asIs ? each : [total]).flatMap(lines));
  return total.rows;
}

/** The rows that a module writes under `-scn`, server by server. */
async function* moduleRows(
  pool: Pool,
  plan: ScanPlan,
  types: readonly ColumnType[],
): AsyncGenerator<Rows, number> {
  const streams = (await startScans(pool, plan)).map((connection) => rowsFrom(connection, types));
  let count = 0;
  for await (const rows of oneAfterAnother(streams)) {
    count += rows.count;
    yield rows;
  }
  return count;
}

export async function describeHere(
  { target }: Invocation,
  plan: ScanPlan | QuestionPlan,
): Promise<ScanDescription> {
  const { describeScan } = await import("../../server/scan/describe.ts");
  return describeScan(target.specText, plan, warn);
}

function preparePlain(
  { operation, attributes }: Invocation,
  plan: ScanPlan,
  description: ScanDescription,
): Prepared {
  const asIs = attributes.has("asis");
  if (plan.exports) {
    return {
      columns: description.output,
      run: (pool) => exportRows(pool, plan, description, asIs),
    };
  }
  const prints = operation.name === "-cnt";
  return {
    columns: prints ? COUNT_COLUMNS : undefined,
    run: (pool) => countRows(pool, plan, asIs, prints),
  };
}

/** The plan is checked in this process, unless a server of `connector` vouches for it. */
export async function prepareScan(
  invocation: Invocation,
  connector?: Connector,
): Promise<Prepared> {
  const { operation, module } = invocation;
  const plan = planScan(invocation);
  const description = await connector?.describe(plan) ?? await describeHere(invocation, plan);
  const plain = preparePlain(invocation, plan, description);
  if (module === undefined) return plain;
  const withModule = async (pool: Pool): Promise<Prepared> => {
    const own = await loadModule(pool, { ...module, table: plan.table, operation: operation.name });
    return own === undefined ? plain : {
      columns: own.map(({ name, type }) => ({ label: name, type })),
      run: (pool) => moduleRows(pool, plan, own.map(({ type }) => type)),
    };
  };
  // Only the servers can tell whether a -scn has an output. Until then -o is checked against a stand-in.
  return { ...plain, columns: plain.columns ?? COUNT_COLUMNS, withModule };
}
