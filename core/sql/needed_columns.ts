import { foldCase } from "../values/mod.ts";
import { nodesIn, parseSelect, qualifierOf, referenceOf } from "./_tree.ts";

const BUILT_IN = ["true", "false", "rowid", "oid", "_rowid_"];

/**
 * The names in a query that only the table called `table` can have. Unless it `isAlone`, those are the
 * ones that its alias qualifies.
 */
export function neededColumns(sql: string, table: string, isAlone: boolean): string[] {
  const root = parseSelect(sql);
  const nodes = root === undefined ? [] : nodesIn(root);
  const aliases = nodes.flatMap((node) =>
    node.type === "TableSelectTable" && node.tblName.objName.text === table
      ? [foldCase(qualifierOf(node)!.text)]
      : []
  );
  const references = nodes.flatMap((node) => referenceOf(node) ?? []);
  // Such a table has columns that the query does not spell out.
  const hasUnspelled = nodes.some(({ type }) =>
    type === "TableCallSelectTable" || type === "SelectValues"
  );
  // In `sum(size) AS size`, the name is a column's all the same.
  const reused = nodes.flatMap((node) => {
    if (node.type !== "ExprResultColumn" || node.alias === undefined) return [];
    const name = foldCase(node.alias.name.text);
    return nodesIn(node.expr).some((part) => referenceOf(part)?.name === name)
      ? [node.alias.name]
      : [];
  });
  const defined = nodes.flatMap((node) =>
    node.type === "Name" && !reused.includes(node) ? [foldCase(node.text)] : []
  );
  const isOwn = ({ table, name }: (typeof references)[number]) =>
    table === undefined
      ? isAlone && !hasUnspelled && !defined.includes(name)
      : aliases.includes(table);
  return references.filter(isOwn).map(({ name }) => name)
    .filter((name) => !BUILT_IN.includes(name) && /^\w+$/.test(name));
}
