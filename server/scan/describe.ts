/** Checks the plan of a scan or a question against an empty database, on a server or on a client. */
import { Arena } from "../../core/memory/mod.ts";
import { ToolError } from "../../core/messages/mod.ts";
import { withLiteralsIn } from "../../core/patterns/mod.ts";
import {
  parseSpec,
  type QuestionPlan,
  type Request,
  type Results,
  type ScanDescription,
  type ScanPlan,
} from "../../core/udb/mod.ts";
import { Database } from "../database.ts";
import { BoundQuestion } from "../questions/bind.ts";
import { BoundScan } from "./bind.ts";

export function describeScan(
  specText: string,
  plan: ScanPlan | QuestionPlan,
  warn: (message: string) => void,
): ScanDescription {
  const database = new Database(parseSpec(specText).schema, specText, { index: 0, weights: [1] });
  const literals = new Arena();
  try {
    if ("question" in plan) {
      return withLiteralsIn(literals, () => new BoundQuestion(database, plan, warn)).describe();
    }
    const scan = withLiteralsIn(literals, () => new BoundScan(database, plan, warn));
    const { variables } = scan.context.columns;
    return {
      output: scan.output.map(({ label, type, printFormat }) => ({ label, type, printFormat })),
      types: scan.exported.map(({ type }) => type),
      sortColumns: scan.sortColumns,
      varColumns: scan.exported.map((source) => variables.findIndex((other) => other === source)),
    };
  } finally {
    literals.reset();
    database.free();
  }
}

/** A server answers only where the client's own check would pass in silence. */
export function describeForClient(
  { subject, plan, timeZone }: Request & { type: "describe" },
): Results["describe"] {
  if (timeZone !== Deno.env.get("TZ")) return {};
  let hasWarned = false;
  try {
    const description = describeScan(subject.specText, plan, () => hasWarned = true);
    return hasWarned ? {} : { description };
  } catch (error) {
    if (error instanceof ToolError) return {};
    throw error;
  }
}
