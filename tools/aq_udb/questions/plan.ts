/** The options of a question, turned into its plan. */
import {
  type Clause,
  inClause,
  lastArgument,
  named,
  optionName,
  parseCount,
  parseDuration,
} from "../../../core/cli/mod.ts";
import { usageError } from "../../../core/messages/mod.ts";
import { findTable, MOST_STEPS, PERIODS, type QuestionPlan } from "../../../core/udb/mod.ts";
import type { Invocation } from "../operation.ts";
import { SCAN_OPTIONS } from "../options.ts";

const DEFAULT_GAP = "30m";
const DEFAULT_DEPTH = "3";
/** The options of a scan that a question takes too. */
const SHARED_OPTIONS = ["-filt", "-rx", "-sort", "-top", "-c"];

function refuseRules({ operation, clauses, attributes }: Invocation): void {
  const names = SCAN_OPTIONS.map(({ syntax }) => optionName(syntax));
  const [rule] = named(clauses, ...names.filter((name) => !SHARED_OPTIONS.includes(name)));
  const stray = rule?.name ?? (operation.name === "-exp" && attributes.has("seg") && "seg=");
  if (!stray) return;
  throw usageError(
    operation.name === "-exp"
      ? `${stray} cannot go with -by; pipe the export into aq_cnt -by`
      : `${stray} cannot go with ${operation.name}, which takes only -filt; run it with -scn first`,
  );
}

function planFunnel(clauses: readonly Clause[], by: readonly string[]): QuestionPlan["question"] {
  const steps = named(clauses, "-step").flatMap(({ args }) => args);
  if (steps.length < 2 || steps.length > MOST_STEPS) {
    throw usageError(
      `-funnel needs from 2 to ${MOST_STEPS} steps, and has ${steps.length}; ` +
        `give each as -step Condition, as in -step 'path == "/"' -step 'path == "/cart"'`,
    );
  }
  const limit = lastArgument(clauses, "-within");
  const within = limit === undefined ? undefined : parseDuration(limit, "-within");
  return { kind: "funnel", steps, within, by };
}

function planRetention(clauses: readonly Clause[]): QuestionPlan["question"] {
  const every = PERIODS.find((period) => period === lastArgument(clauses, "-every"));
  if (every === undefined) {
    throw usageError("-retain needs -every day, -every week or -every month");
  }
  const [first, again] = ["-first", "-again"].map((name) => lastArgument(clauses, name));
  return { kind: "retain", every, first, again, timeZone: Deno.env.get("TZ") };
}

function planOwnPart({ operation, clauses }: Invocation): QuestionPlan["question"] {
  const groupings = named(clauses, "-by");
  const by = groupings.flatMap(({ args }) => args);
  if (operation.name === "-exp") return { kind: "groups", by };
  if (operation.name === "-funnel") return planFunnel(clauses, by);
  if (operation.name === "-retain") return planRetention(clauses);
  const [gapText = DEFAULT_GAP, ...afterGap] = named(clauses, "-gap").at(-1)?.args ?? [];
  const gap = parseDuration(gapText, "-gap");
  if (operation.name === "-visits") {
    const aggregates = [...operation.args.slice(1), ...afterGap];
    return { kind: "visits", gap, aggregates, by: groupings.length > 0 ? by : undefined };
  }
  if (afterGap.length > 0) throw usageError(`-paths takes no aggregate such as "${afterGap[0]}"`);
  const depth = parseCount(lastArgument(clauses, "-depth") ?? DEFAULT_DEPTH, "-depth");
  if (depth < 1 || depth > MOST_STEPS) throw usageError(`-depth is from 1 to ${MOST_STEPS}`);
  return { kind: "paths", column: operation.args[1], depth, gap };
}

export function planQuestion(invocation: Invocation): QuestionPlan {
  const { operation, target, clauses } = invocation;
  refuseRules(invocation);
  return {
    table: inClause(operation, () => findTable(target.schema, target.table ?? ".")).name,
    rules: named(clauses, "-filt", "-rx"),
    time: lastArgument(clauses, "-time"),
    question: planOwnPart(invocation),
  };
}
