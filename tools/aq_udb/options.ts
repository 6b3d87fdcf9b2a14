/** The options of aq_udb, and the spellings of its three older editions. */
import {
  attributeOf,
  type Clause,
  type Entry,
  named,
  OLDER_SETTINGS,
  type OlderSpelling,
  optionName,
  parseClauses,
  renamed,
  SETTING_OPTIONS,
} from "../../core/cli/mod.ts";
import { NOTITLE_OPTION, spreadNotitle } from "../../core/formats/writing.ts";
import { usageError } from "../../core/messages/mod.ts";
import { CONDITION_OPTIONS } from "../../core/rules/chain.ts";
import { OLDER_SPEC_OPTIONS, SERVER_OPTIONS, spreadAttributes } from "../../core/udb/mod.ts";
import { QUESTION_OPTIONS, QUESTIONS } from "./questions/options.ts";
import { SCAN_RULES } from "./rules.ts";

const OPERATIONS: readonly Entry[] = [
  { syntax: "-chk[,Attributes] Db", help: "Check the database's spec file. No server is asked." },
  { syntax: "-crt[,Attributes] Db", help: "Create the database. An import does so too." },
  {
    syntax: "-alt[,Attributes] Db",
    help: "Apply the spec's @Var: section to a database that exists.",
  },
  {
    syntax: "-clr[,Attributes] Db[:Table]",
    help: "Empty a table, a vector or Var. Without one, remove the whole database.",
  },
  {
    syntax: "-inf[,Attributes] Db",
    help: "Write the number of keys, and of rows in each table and vector.",
  },
  {
    syntax: "-probe[,Attributes] [Db]",
    help: "Check that every server answers, and has the database.",
  },
  {
    syntax: "-ord[,Attributes] Db[:Table] [Column...]",
    help:
      "Sort each key's rows, by default by their tkey columns. With columns but no table, sort the keys.",
  },
  {
    syntax: "-exp[,Attributes] Db[:Table]",
    help: "Export the rows that pass the rules. Without a table, the keys.",
  },
  { syntax: "-cnt[,Attributes] Db[:Table]", help: "Count the keys and rows that pass the rules." },
  { syntax: "-scn[,Attributes] Db[:Table]", help: "Run the rules, with no output." },
  ...QUESTIONS,
  {
    syntax: "-save[,Attributes] Db",
    help: "Write a snapshot of the database into each server's work folder.",
  },
  { syntax: "-load[,Attributes] Db", help: "Replace the database with its last snapshot." },
];

export const OPERATION_NAMES: readonly string[] = OPERATIONS.map(({ syntax }) =>
  optionName(syntax)
);

/** The options that go with `-exp`, `-cnt` and `-scn`. */
export const SCAN_OPTIONS: readonly Entry[] = [
  ...SCAN_RULES,
  ...CONDITION_OPTIONS,
  {
    syntax: "-mod ModSpec [ModSrc]",
    help:
      "Have the servers run a module: the file ModSrc, their mod/Name.ts, or roi. ModSpec is Name or Name(Arg, ...).",
  },
  {
    syntax: "-lim_key Count",
    help:
      "Stop after this many keys with rows, which are shared out among the servers. 0 is no limit.",
  },
  { syntax: "-lim_rec Count", help: "Stop after this many rows, likewise." },
  { syntax: "-key_rec Count", help: "Take at most this many rows of each key." },
  {
    syntax: "-sort[,Attributes] [Column...]",
    help: "Sort the export, by default by the key. The attributes are dec and ncas.",
  },
  { syntax: "-top Count", help: "Export only the first rows of the result." },
  {
    syntax: "-c Column...",
    help:
      "The columns to export: the table's, Vector.Column and Var's. + is * without the key; both may follow Table and a dot.",
  },
];

export const OPTIONS: readonly Entry[] = [
  ...OPERATIONS,
  ...SCAN_OPTIONS,
  ...QUESTION_OPTIONS,
  { syntax: "-o[,Attributes] File", help: "Where to write. Default: -, standard output." },
  ...SERVER_OPTIONS,
  ...SETTING_OPTIONS.filter(({ syntax }) => !syntax.startsWith("-threads")),
];

/** An older operation on all keys or tables, which took no argument. */
function onWhole(syntax: string, name: string): OlderSpelling {
  return {
    syntax,
    rewrite: ({ attributes }, earlier) => earlier.push({ name, attributes, args: [""] }),
  };
}

/** A first-edition rule of a `-pp` group. It keeps its name until `closeOlderGroups` has seen it. */
function groupRule(syntax: string): OlderSpelling {
  return renamed(syntax, optionName(syntax));
}

const GROUP_RULES: Record<string, string> = {
  "-pp_var": "-bvar",
  "-pp_evlc": "-eval",
  "-pp_filt": "-filt",
  "-pp_goto": "-goto",
  "-pp_end_of_scan": "-end_of_scan",
};

const END_OF_SCAN = attributeOf("-end_of_scan Place", ["-pp"], ([place]) => `post=${place}`);

export const OLDER: readonly OlderSpelling[] = [
  ...OLDER_SETTINGS,
  ...OLDER_SPEC_OPTIONS,
  NOTITLE_OPTION,
  onWhole("-exp_usr", "-exp"),
  onWhole("-cnt_usr", "-cnt"),
  onWhole("-scn_usr", "-scn"),
  onWhole("-ord_all", "-ord"),
  onWhole("-clr_all", "-clr"),
  renamed("-lim_usr Count", "-lim_key"),
  attributeOf("-dec", ["-ord", "-sort"], () => "dec"),
  END_OF_SCAN,
  groupRule("-pp_end_of_scan Place"),
  groupRule("-pp_var Column Value"),
  groupRule("-pp_evlc Column Expr"),
  groupRule("-pp_filt Expr"),
  groupRule("-pp_goto Place"),
];

/** The first edition had no `-endpp`: in a group of its rules, a plain `-filt` is for the scan's own table. */
function closeOlderGroups(clauses: readonly Clause[]): Clause[] {
  const [first, ...others] = named(clauses, "-pp", ...Object.keys(GROUP_RULES));
  if (first?.name in GROUP_RULES) throw usageError(`${first.name} must follow -pp`);
  if (!others.some(({ name }) => name in GROUP_RULES) || named(clauses, "-endpp").length > 0) {
    return [...clauses];
  }
  const own: Clause[] = [];
  const groups: Clause[] = [];
  /** Whether each open `-if` belongs to a group, which the rule that it tests decides. */
  const openIfs: boolean[] = [];
  clauses.forEach((clause, index) => {
    const { name } = clause;
    if (name.startsWith("-if")) openIfs.push(clauses[index + 1]?.name in GROUP_RULES);
    const isCondition = CONDITION_OPTIONS.some(({ syntax }) => syntax === name);
    (name === "-pp" || name in GROUP_RULES || (isCondition && openIfs.at(-1)) ? groups : own).push(
      clause,
    );
    if (name === "-endif") openIfs.pop();
  });
  return [...own, ...groups];
}

function withNewNames(clauses: readonly Clause[]): Clause[] {
  const result: Clause[] = [];
  for (const clause of clauses) {
    if (clause.name === "-pp_end_of_scan") END_OF_SCAN.rewrite(clause, result);
    else result.push({ ...clause, name: GROUP_RULES[clause.name] ?? clause.name });
  }
  const place = (text: string) => text.replace(/^(post=)?(next|proc)_bucket$/, "$1$2_key");
  return result.map(({ name, attributes, args }) => ({
    name,
    attributes: attributes.map(place),
    args: name === "-goto" ? args.map(place) : args,
  }));
}

/** Splits a command line into clauses, all in today's spelling. */
export function parseUdbClauses(args: readonly string[]): Clause[] {
  const clauses = spreadAttributes(parseClauses(args, OPTIONS, OLDER), OPERATION_NAMES);
  return spreadNotitle(withNewNames(closeOlderGroups(clauses)));
}
