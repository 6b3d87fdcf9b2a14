/** Functions that only a Udb scan has. */
import { usageError } from "../../cli/errors.ts";
import type { ExpressionFunction } from "./call.ts";

export const UDB_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "RowCount(Table)",
    help:
      "In aq_udb: the current key's rows in a table. For a vector, 1 if it has been set, else 0.",
    bind(args) {
      if (args.scope.rowCount === undefined) {
        throw usageError("RowCount() is for aq_udb, where there are tables");
      }
      return args.scope.rowCount(args.name(0) ?? args.text(0));
    },
  },
];
