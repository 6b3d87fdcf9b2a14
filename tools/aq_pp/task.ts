/** One thread's share of aq_pp. */
import { JOIN_RULES } from "../../core/joins/mod.ts";
import { PIPELINE_RULE } from "../../core/modules/pipeline_rule.ts";
import {
  BASIC_RULES,
  KEY_RULES,
  MAP_RULES,
  MESSAGE_RULE,
  OUTPUT_RULES,
  TOP_RULE,
  UNIQ_RULE,
} from "../../core/rules/builtin.ts";
import { preparePlan, Program, type ProgramPlan, type Rule } from "../../core/rules/mod.ts";
import { IMPORT_RULE } from "../../core/udb/import_rule.ts";
import type { Column } from "../../core/values/mod.ts";

export const RULES: readonly Rule[] = [
  ...BASIC_RULES,
  TOP_RULE,
  UNIQ_RULE,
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
