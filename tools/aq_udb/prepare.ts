/** Checks an invocation, and makes it ready to run. */
import { named, optionName } from "../../core/cli/mod.ts";
import { usageError } from "../../core/messages/mod.ts";
import type { Connector } from "./connector.ts";
import { MAINTENANCE } from "./maintenance.ts";
import type { Invocation, Prepared } from "./operation.ts";
import { SCAN_OPTIONS } from "./options.ts";
import { prepareQuestion } from "./questions/mod.ts";
import { QUESTION_OPTIONS, QUESTIONS } from "./questions/options.ts";
import { prepareScan } from "./scan.ts";

export function prepare(
  invocation: Invocation,
  connector?: Connector,
): Prepared | Promise<Prepared> {
  const { operation: { name }, clauses } = invocation;
  for (const { syntax, goesWith } of QUESTION_OPTIONS) {
    if (goesWith.includes(name) || named(clauses, optionName(syntax)).length === 0) continue;
    throw usageError(`${optionName(syntax)} goes with ${goesWith.join(" or ")}, not with ${name}`);
  }
  if (named(clauses, "-by", ...QUESTIONS.map(({ syntax }) => optionName(syntax))).length > 0) {
    return prepareQuestion(invocation, connector);
  }
  if (!(name in MAINTENANCE)) return prepareScan(invocation, connector);
  const [stray] = named(clauses, ...SCAN_OPTIONS.map(({ syntax }) => optionName(syntax)));
  if (stray !== undefined) {
    throw usageError(`${stray.name} goes with -exp, -cnt or -scn, not with ${name}`);
  }
  return MAINTENANCE[name](invocation);
}
