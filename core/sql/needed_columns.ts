import { foldCase } from "../values/mod.ts";
import { nodesIn, parseSelect, referenceOf } from "./_tree.ts";

const BUILT_IN = ["true", "false", "rowid", "oid", "_rowid_"];

/** The names in a query that only its tables can have: those that it does not define itself. */
export function neededColumns(sql: string): string[] {
  const root = parseSelect(sql);
  const nodes = root === undefined ? [] : nodesIn(root);
  // Such a table has columns that the query does not spell out.
  if (nodes.some(({ type }) => type === "TableCallSelectTable" || type === "SelectValues")) {
    return [];
  }
  const defined = nodes.flatMap((node) => node.type === "Name" ? [foldCase(node.text)] : []);
  const bare = nodes.flatMap((node) => node.type === "Id" ? [referenceOf(node)!.name] : []);
  return bare.filter((name) =>
    !defined.includes(name) && !BUILT_IN.includes(name) && /^\w+$/.test(name)
  );
}
