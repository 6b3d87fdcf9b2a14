/** One thread's share of aq_pp. */
import { BASIC_RULES } from "../../core/rules/basic_rules.ts";
import { JOIN_RULES } from "../../core/joins/rules.ts";
import { PIPELINE_RULE } from "../../core/modules/pipeline_rule.ts";
import { KEY_RULES } from "../../core/rules/key_rules.ts";
import { MAP_RULES } from "../../core/rules/map_rules.ts";
import { MESSAGE_RULE } from "../../core/rules/message_rule.ts";
import { OUTPUT_RULES } from "../../core/rules/output_rules.ts";
import { preparePlan, Program, type ProgramPlan } from "../../core/rules/program.ts";
import type { Rule } from "../../core/rules/rule.ts";
import { IMPORT_RULE } from "../../core/udb/import_rule.ts";
import type { Column } from "../../core/values/types.ts";

export const RULES: readonly Rule[] = [
  ...BASIC_RULES,
  ...MAP_RULES,
  ...KEY_RULES,
  ...JOIN_RULES,
  PIPELINE_RULE,
  MESSAGE_RULE,
  ...OUTPUT_RULES,
  IMPORT_RULE,
];

export async function task(plan: ProgramPlan, columns: readonly Column[]): Promise<Program> {
  return new Program(await preparePlan(plan, RULES), columns, RULES);
}
