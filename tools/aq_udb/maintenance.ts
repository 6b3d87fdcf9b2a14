/** The operations that scan nothing. */
import { inClause } from "../../core/cli/mod.ts";
import { warn } from "../../core/messages/mod.ts";
import { findTable, type Pool, type Results, type Target } from "../../core/udb/mod.ts";
import { rowsOf } from "../../core/values/mod.ts";
import type { Invocation, Prepared } from "./operation.ts";
import { load, requireWholePool, save } from "./snapshots.ts";

const TAGS_MENTIONED = 5;

/** An operation without output. */
export function silent(work: (pool: Pool) => Promise<unknown>): Prepared {
  return {
    // deno-lint-ignore require-yield
    async *run(pool) {
      await work(pool);
      return 0;
    },
  };
}

function create(): Prepared {
  return silent(async (pool) => {
    await pool.check();
    await pool.ask({ type: "create" });
  });
}

function alter(): Prepared {
  return silent(async (pool) => {
    await pool.require(true);
    await pool.ask({ type: "alter" });
  });
}

/** Removing a whole database checks nothing, as it is the way out of every mismatch. */
function clear({ operation, target }: Invocation): Prepared {
  const table = inClause(operation, () => findTable(target.schema, target.table ?? "."));
  if (table.kind === "keys") {
    return { ...silent((pool) => pool.ask({ type: "drop" })), startsNoServer: true };
  }
  return silent(async (pool) => {
    await pool.check();
    await pool.ask({ type: "clear", table: table.name });
  });
}

/** The older `-probe` and `-probe Db:` ask only that the servers answer. */
function probe({ operation: { args: [name = ":"] } }: Invocation): Prepared {
  const prepared = silent(async (pool) => {
    if (name.endsWith(":")) pool.requireServer();
    else await pool.require();
  });
  return { ...prepared, startsNoServer: true };
}

async function order({ operation, attributes, target }: Invocation): Promise<Prepared> {
  const { bindOrder } = await import("../../server/order_plan.ts");
  const plan = {
    table: target.table ?? ".",
    columns: operation.args.slice(1),
    descending: attributes.has("dec"),
    ignoreCase: attributes.has("ncas"),
  };
  if (inClause(operation, () => bindOrder(target.schema, plan)).length === 0) {
    warn("no table has a tkey column, so there is nothing to order; name a table and its columns");
  }
  return silent(async (pool) => {
    await pool.require();
    await pool.ask({ type: "order", plan });
  });
}

/** One row for each tag that any server has: its table, the tag, and how many servers have it. */
function tagRows(
  { schema }: Target,
  infos: readonly Results["info"][],
): [string, string, number][] {
  const taken = infos.flatMap(({ tags = [] }) =>
    tags.flatMap(([table, tags]) => tags.map((tag) => [findTable(schema, table).name, tag]))
  );
  return [...Map.groupBy(taken, (pair) => pair.join(":")).values()]
    .map((same) => [same[0][0], same[0][1], same.length]);
}

function tagList({ target }: Invocation): Prepared {
  const types = ["S", "S", "L"] as const;
  return {
    columns: ["table", "tag", "servers"].map((label, index) => ({ label, type: types[index] })),
    async *run(pool) {
      await pool.require();
      const rows = tagRows(target, await pool.ask({ type: "info" }));
      yield* rowsOf(types, rows);
      return rows.length;
    },
  };
}

/** The columns of `-inf` are fixed, so it tells of the tags beside them. */
function mentionTags(target: Target, infos: readonly Results["info"][]): void {
  const tags = tagRows(target, infos).map(([, tag]) => JSON.stringify(tag));
  if (tags.length === 0) return;
  const earlier = tags.length > TAGS_MENTIONED ? ` and ${tags.length - TAGS_MENTIONED} more` : "";
  warn(`tags: ${tags.slice(-TAGS_MENTIONED).join(", ")}${earlier}; -inf,tags lists them by table`);
}

function info(invocation: Invocation): Prepared {
  const { attributes, target, target: { schema } } = invocation;
  if (attributes.oneOf(["asis", "tags"]) === "tags") return tagList(invocation);
  const names = ["table", "vector"].flatMap((kind) =>
    schema.tables.filter((table) => table.kind === kind)
  ).map(({ name }) => name);
  const columns = ["pkey", "var", ...names].map((label) => ({ label, type: "L" as const }));
  return {
    columns,
    async *run(pool) {
      await pool.require();
      const varRows = Math.min(schema.variables.columns.length, 1);
      const infos = await pool.ask({ type: "info" });
      mentionTags(target, infos);
      const each = infos.map(({ keys, rows }) => {
        const rowsByName = new Map(rows);
        return [keys, varRows, ...names.map((name) => rowsByName.get(name.toLowerCase())!)];
      });
      // Every server has the same one row of Var.
      const total = each.reduce((sums, counts) => sums.map((sum, index) => sum + counts[index]))
        .with(1, varRows);
      const rows = attributes.has("asis") ? each : [total];
      yield* rowsOf(columns.map(({ type }) => type), rows);
      return rows.length;
    },
  };
}

function onWholePool(
  work: (pool: Pool, label?: string) => Promise<void>,
): (invocation: Invocation) => Prepared {
  return ({ target, attributes }) => {
    requireWholePool(target);
    return silent((pool) => work(pool, attributes.text("from")));
  };
}

type Preparer = (invocation: Invocation) => Prepared | Promise<Prepared>;

export const MAINTENANCE: Readonly<Record<string, Preparer>> = {
  // Finding the database has read its spec file.
  "-chk": () => silent(() => Promise.resolve()),
  "-crt": create,
  "-alt": alter,
  "-clr": clear,
  "-probe": probe,
  "-ord": order,
  "-inf": info,
  "-save": onWholePool(save),
  "-load": onWholePool(load),
};
