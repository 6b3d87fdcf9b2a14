/** A client's side of `-mod`. */
import { type Clause, inClause, named } from "../cli/mod.ts";
import { Exit, ToolError, usageError } from "../messages/mod.ts";
import { parseModuleSpec, readSource } from "../modules/spec.ts";
import type { Column } from "../values/mod.ts";
import type { Pool } from "./_pool.ts";
import type { ModulePlan } from "./_protocol.ts";

export type ChosenModule = Pick<ModulePlan, "spec" | "source">;

/** The files that the `-mod` among some clauses reads. */
export function moduleFiles(clauses: readonly Clause[]): string[] {
  return named(clauses, "-mod").flatMap(({ args }) => args.slice(1));
}

/** Checks the `-mod` among some clauses, if there is one, and reads its file. */
export function chooseModule(clauses: readonly Clause[]): ChosenModule | undefined {
  const [clause, second] = named(clauses, "-mod");
  if (clause === undefined) return undefined;
  if (second !== undefined) throw usageError("there are two -mod options; only one module can run");
  const [spec, path] = clause.args;
  inClause(clause, () => parseModuleSpec(spec));
  return { spec, source: path === undefined ? undefined : readSource(path) };
}

/** Has every server load a module for the next request. Returns the columns that it writes, if any. */
export async function loadModule(
  pool: Pool,
  plan: ModulePlan,
): Promise<readonly Column[] | undefined> {
  const results = await pool.ask({ type: "module", plan });
  if (new Set(results.map((result) => JSON.stringify(result))).size > 1) {
    throw new ToolError(
      Exit.udbRequest,
      "the module has different output columns on different servers; install the same file on all",
    );
  }
  return results[0]?.columns;
}
