/** Which attributes may follow an option's comma. */
import type { Command, Entry } from "../../core/cli/mod.ts";
import {
  COMBINE_ATTRIBUTES,
  GREP_ATTRIBUTES,
  SUBSTITUTE_ATTRIBUTES,
} from "../../core/joins/mod.ts";
import { REGEX_ATTRIBUTES } from "../../core/patterns/mod.ts";
import { POST } from "../../server/scan/rules.ts";
import { operationAttributes, ORDER_ATTRIBUTES } from "../aq_udb/operation.ts";
import { OPERATION_NAMES } from "../aq_udb/options.ts";

export function attributesOf(option: string, { tables = {} }: Command): readonly Entry[] {
  if (OPERATION_NAMES.includes(option)) return operationAttributes(option);
  const input = tables["Input attributes"];
  switch (option) {
    case "-f":
    case "-fX":
    case "-cat":
      return input;
    case "-cmb":
      return [...COMBINE_ATTRIBUTES, ...input];
    case "-sub":
      return [...SUBSTITUTE_ATTRIBUTES, ...input];
    case "-grep":
      return [...GREP_ATTRIBUTES, ...input];
    case "-o":
    case "-ovar":
    case "-kx":
    case "-kX":
    case "-by":
      return tables["Output attributes"];
    case "-imp":
      return tables["Import attributes"];
    case "-sort":
      return tables["Sort attributes"] ?? ORDER_ATTRIBUTES;
    case "-map":
    case "-mapf":
      return Object.entries(REGEX_ATTRIBUTES).map(([syntax, help]) => ({ syntax, help }));
    case "-pp":
    case "-del_row":
    case "-del_key":
      return POST;
    default:
      return [];
  }
}
