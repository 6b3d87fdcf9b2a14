/** The spellings of aq_pp's older editions. */
import {
  attributeOf,
  type Clause,
  type Entry,
  OLDER_SETTINGS,
  type OlderSpelling,
  parseClauses,
  renamed,
} from "../../core/cli/mod.ts";
import { OLDER_INPUT_OPTIONS } from "../../core/formats/mod.ts";
import { NOTITLE_OPTION, spreadNotitle } from "../../core/formats/writing.ts";
import { attributeOption, OLDER_SPEC_OPTIONS, spreadAttributes } from "../../core/udb/mod.ts";

function ignored(syntax: string): OlderSpelling {
  return { syntax, rewrite() {} };
}

export const OLDER: readonly OlderSpelling[] = [
  ...OLDER_SETTINGS,
  ...OLDER_INPUT_OPTIONS,
  NOTITLE_OPTION,
  renamed("-evlc Column Expr", "-eval"),
  renamed("-maprx[,Attributes] Column From To", "-map", "rx"),
  renamed("-mapfrx[,Attributes] Column From", "-mapf", "rx"),
  ignored("-emod Name"),
  ignored("-udb"),
  renamed("-udb_imp[,Attributes] Db[:Table]", "-imp"),
  ...OLDER_SPEC_OPTIONS,
  attributeOption("-ddef", () => "ddef"),
  attributeOf("-seg Segments", ["-imp"], ([segments]) => `seg=${segments}`),
  attributeOf("-nobnk", ["-imp"], () => "nobnk"),
  attributeOf("-nonew", ["-imp"], () => "nonew"),
];

/** Splits a command line into clauses, all in today's spelling. */
export function parseAnyEdition(args: readonly string[], options: readonly Entry[]): Clause[] {
  return spreadNotitle(spreadAttributes(parseClauses(args, options, OLDER), ["-imp"]));
}
