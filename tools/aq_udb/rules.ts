/** The rules of a scan, as the command line has them. server/scan binds them. */
import type { Entry } from "../../core/cli/mod.ts";
import { REGEX_DEFAULTS_OPTION } from "../../core/patterns/defaults_option.ts";

export const SCAN_RULES: readonly Entry[] = [
  { syntax: "-seed Number", help: "Seed the sequence of $Random." },
  REGEX_DEFAULTS_OPTION,
  { syntax: "-var Column Value", help: "Set a column of Var, once, before the scan." },
  {
    syntax: "-pp[,Attributes] [Table]",
    help:
      "Start a group of rules that first walks this table of each key, or the key itself. post=Place says where to go after the last row.",
  },
  { syntax: "-endpp", help: "End the group." },
  {
    syntax: "-bvar Column Value",
    help: "Set a column of Var for each key, before the other rules of its group.",
  },
  {
    syntax: "-eval Column Expr",
    help: "Store an expression in a column of the table, a vector or Var; - discards the value.",
  },
  {
    syntax: "-filt Expr",
    help:
      "Go on to the next row unless the expression is true. In a -pp group on a vector or on ., go on to the next key.",
  },
  {
    syntax: "-goto Place",
    help:
      "Go to next_row or next_key; in a -pp group also to next_pp, or to proc_key, which skips the other groups.",
  },
  { syntax: "-del_row[,Attributes]", help: "Delete the row. post=Place says where to go then." },
  { syntax: "-del_key[,Attributes]", help: "Delete the key and all its data." },
];
