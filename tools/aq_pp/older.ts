/** The spellings of aq_pp's older editions. */
import { type OlderSpelling, renamed } from "../../core/cli/clauses.ts";
import { OLDER_SETTINGS } from "../../core/cli/settings.ts";
import { OLDER_INPUT_OPTIONS } from "../../core/formats/input_plan.ts";
import { NOTITLE_OPTION } from "../../core/formats/output_plan.ts";

function ignored(syntax: string): OlderSpelling {
  return { syntax, rewrite() {} };
}

export const OLDER: readonly OlderSpelling[] = [
  ...OLDER_SETTINGS,
  ...OLDER_INPUT_OPTIONS,
  NOTITLE_OPTION,
  renamed("-evlc Column Expr", "-eval"),
  ignored("-emod Name"),
];
