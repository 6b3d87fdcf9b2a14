/** Picks the rules out of aq_pp's command line, and loads what they need. */
import { type Clause, clauseText } from "../../core/cli/mod.ts";
import type { SourcePlan } from "../../core/formats/mod.ts";
import { usageError, withinAsync } from "../../core/messages/mod.ts";
import { CONDITION_OPTIONS } from "../../core/rules/chain.ts";
import { findRule, type ProgramPlan, type RuleClause } from "../../core/rules/mod.ts";
import { RULES } from "./task.ts";

const DEFAULT_OUTPUT: Clause = { name: "-o", attributes: [], args: ["-"] };

/** The chain of rules, each with the options that belong to it, and with an output if it has none. */
export function ruleClauses(clauses: readonly Clause[]): RuleClause[] {
  const chain: RuleClause[] = [];
  const takes = (clause: Clause | undefined, detail: string) => {
    const rule = findRule(RULES, clause?.name ?? "");
    return rule?.details?.includes(detail) || rule?.moreDetails?.(clause!).includes(detail);
  };
  for (const clause of clauses) {
    const { name } = clause;
    if (findRule(RULES, name) || CONDITION_OPTIONS.some(({ syntax }) => syntax === name)) {
      chain.push(clause);
      continue;
    }
    const owners = RULES.filter(({ details }) => details?.includes(name));
    if (owners.length === 0) continue;
    if (name === "-c" && !takes(chain.at(-1), name)) {
      // A -c after later rules still belongs to an output that has none, which then moves here.
      const open = chain.findLastIndex((earlier) =>
        takes(earlier, name) || earlier.name.match(/^-(if|el|endif)/)
      );
      const isOpen = takes(chain[open], name) && chain[open].details === undefined;
      chain.push(isOpen ? chain.splice(open, 1)[0] : DEFAULT_OUTPUT);
    }
    const owner = chain.at(-1);
    if (!takes(owner, name)) {
      throw usageError(`${name} must follow ${owners[0].syntax.split(/[[ ]/)[0]}`);
    }
    chain[chain.length - 1] = { ...owner!, details: [...owner!.details ?? [], clause] };
  }
  if (!chain.some(({ name }) => findRule(RULES, name)?.isOutput)) return [...chain, DEFAULT_OUTPUT];
  if (chain.at(-1)!.name === "-uniq") {
    throw usageError("-uniq comes after the output, so it does nothing; put it before -o and -c");
  }
  return chain;
}

export async function loadPlan(
  clauses: readonly RuleClause[],
  shallow: boolean,
): Promise<ProgramPlan> {
  const resources: unknown[] = [];
  for (const clause of clauses) {
    const load = () => findRule(RULES, clause.name)?.load?.(clause, shallow);
    resources.push(await withinAsync(clauseText(clause), load));
  }
  return { clauses, resources };
}

/** The plan with its imports loaded anew, and all else as it was. */
export async function reloadImports({ clauses, resources }: ProgramPlan): Promise<ProgramPlan> {
  const imports = clauses.filter(({ name }) => name === "-imp");
  const loaded = (await loadPlan(imports, false)).resources;
  return {
    clauses,
    resources: clauses.map((clause, index) => loaded[imports.indexOf(clause)] ?? resources[index]),
  };
}

/** The files that the rules read. */
export function filesRead(clauses: readonly RuleClause[]): string[] {
  return clauses.flatMap((clause) => findRule(RULES, clause.name)?.reads?.(clause) ?? []);
}

/** Refuses a rule that reads standard input if something else does: one of them would get nothing. */
export function refuseSharedStdin(
  sources: readonly SourcePlan[],
  clauses: readonly RuleClause[],
): void {
  const [reader, another] = clauses.filter((clause) => filesRead([clause]).includes("-"));
  if (reader === undefined || !(another || sources.some(({ path }) => path === "-"))) return;
  const other = another?.name ?? "-f";
  throw usageError(`${reader.name} and ${other} both read standard input; name a file for one`);
}
