/** The columns of the rows that a question gives. */
import { custom, type Node, read, type Variable } from "../../core/expr/mod.ts";
import type { StoredColumn } from "../../core/store/mod.ts";
import type { Column } from "../../core/values/mod.ts";
import type { BoundScan } from "../scan/bind.ts";
import { Table } from "../table/table.ts";

export interface Answer extends Column {
  /** Present where the rows hold ids in this column's dictionary, in place of strings. */
  readonly codedBy?: StoredColumn;
  /** For an integer that is seldom large: what most values are below. */
  readonly usualLimit?: number;
}

export const WEIGHT: Answer = { name: "(weight)", type: "I" };

/** A column to group by, with its value. A stored string goes by its id, which is quicker to hash. */
export function groupKey(scan: BoundScan, variable: Variable): Answer & { readonly value: Node } {
  const { name, type } = variable;
  const place = scan.context.columns.placeOf(variable);
  if (place?.column.dictionary === undefined) return { name, type, value: read(variable) };
  const { column, part } = place;
  const value = custom("integer", (code) => ({
    value: code.keep(`${code.constant(column.values)}[${part instanceof Table ? "row" : "key"}]`),
  }));
  return { name, type, value, codedBy: column };
}

/** The columns as the rows hold them. */
export function asHeld(columns: readonly Answer[]): Column[] {
  return columns.map(({ codedBy, ...column }) => codedBy ? { ...column, type: "I" } : column);
}
