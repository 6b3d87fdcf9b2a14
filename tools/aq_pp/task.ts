/** One thread's share of aq_pp. */
import { BASIC_RULES } from "../../core/rules/basic_rules.ts";
import { OUTPUT_RULES } from "../../core/rules/output_rules.ts";
import { Program, type ProgramPlan } from "../../core/rules/program.ts";
import type { Rule } from "../../core/rules/rule.ts";
import { IMPORT_RULE } from "../../core/udb/import_rule.ts";
import type { Column } from "../../core/values/types.ts";

export const RULES: readonly Rule[] = [
  ...BASIC_RULES,
  ...OUTPUT_RULES,
  IMPORT_RULE,
];

export function task(plan: ProgramPlan, columns: readonly Column[]): Program {
  return new Program(plan, columns, RULES);
}
