/** The attributes that the rules with a lookup file take, besides those of any input. */
import type { Entry } from "../cli/mod.ts";

const MATCHING: readonly Entry[] = [
  { syntax: "ncas", help: "Ignore the case of ASCII letters." },
  { syntax: "req", help: "Drop a row that has no match, as -grep always does." },
  { syntax: "all", help: "Make one row for each match. Default: use the first match." },
];

const PATTERNS: Entry = {
  syntax: "pat",
  help: "From values may have wildcards: * for any bytes, ? for one. \\ escapes them.",
};

export const COMBINE_ATTRIBUTES: readonly Entry[] = [
  ...MATCHING,
  {
    syntax: "mrg",
    help: "Both sides are sorted by the keys: stream the files, and do not load them.",
  },
  { syntax: "dec", help: "Like mrg, in descending order." },
];

export const SUBSTITUTE_ATTRIBUTES: readonly Entry[] = [...MATCHING, PATTERNS];

export const GREP_ATTRIBUTES: readonly Entry[] = [
  ...SUBSTITUTE_ATTRIBUTES,
  { syntax: "rev", help: "For -grep only: keep the rows that have no match." },
];

const ROLES: readonly Entry[] = [
  { syntax: "key", help: "Match on this column. The default for one that the rows have too." },
  { syntax: "cmb", help: "Copy this column into the row. The default for a new one." },
  { syntax: "net", help: "A network that must hold the address of this name, as in s,net:ip." },
  { syntax: "from", help: "The first address of a range, as in ip,from:ip ip,to:ip." },
  { syntax: "to", help: "The last address of that range." },
];

export const JOIN_TABLES: Readonly<Record<string, readonly Entry[]>> = {
  "Attributes of -cmb": COMBINE_ATTRIBUTES,
  "Column attributes of -cmb": ROLES,
  "Attributes of -sub and -grep": GREP_ATTRIBUTES,
};
