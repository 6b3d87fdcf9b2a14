import { inClause } from "../../core/cli/mod.ts";
import { checkExpression, type Node, setsColumns, toBoolean } from "../../core/expr/mod.ts";
import { usageError } from "../../core/messages/mod.ts";
import type { BoundScan } from "../scan/bind.ts";

/** Binds the condition that an option of a question has. */
export function bindCondition(option: string, source: string, scan: BoundScan): Node {
  return inClause({ name: option, attributes: [], args: [source] }, () => {
    if (setsColumns(source)) {
      throw usageError("a question changes nothing; do that with -scn first");
    }
    return toBoolean(checkExpression(source, scan.own.scope));
  });
}
