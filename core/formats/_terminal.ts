/** On a terminal, a result is a table unless its attributes ask for something else. */
import { type Clause, inClause, named, withAttribute } from "../cli/mod.ts";
import { destinationOf } from "../io/mod.ts";
import { sameName } from "../values/mod.ts";
import { type Destination, planDestination } from "./_output_plan.ts";

function becomesTable({ path, options }: Destination): boolean {
  const isPlain = !options.isFormatGiven && options.quoted && !options.escapes;
  return path === "-" && isPlain && Deno.stdout.isTerminal();
}

/** The plan to follow, for an output whose rows do not take turns with another's. */
export function forTerminal<Plan extends Destination>(plan: Plan): Plan {
  return becomesTable(plan) ? { ...plan, options: { ...plan.options, format: "table" } } : plan;
}

/** The same for the `-o` and `-ovar` of a chain of rules, which each thread plans for itself. */
export function rulesForTerminal<Rule extends Clause>(rules: readonly Rule[]): readonly Rule[] {
  if (!Deno.stdout.isTerminal()) return rules;
  const outputs = named(rules, "-o", "-ovar");
  const switches = outputs.some(({ attributes }) =>
    attributes.some((attribute) => sameName(attribute, "fvar"))
  );
  const shown = named(outputs, "-o").filter(({ args }) => destinationOf(args[0]) === "-");
  if (switches || shown.length > 1) return rules;
  const isTable = (rule: Rule) =>
    outputs.includes(rule) &&
    becomesTable(inClause(rule, () => planDestination(rule.args[0], rule.attributes)));
  return rules.map((rule) => isTable(rule) ? { ...rule, ...withAttribute(rule, "table") } : rule);
}
