/** The questions about each key, as the command line has them. */
import type { Entry } from "../../../core/cli/mod.ts";

export const QUESTIONS: readonly Entry[] = [
  {
    syntax: "-visits[,Attributes] Db:Table [Aggregate...]",
    help: "Write each visit's key, start, seconds and hits, and any aggregates such as SUM:bytes.",
  },
  {
    syntax: "-funnel[,Attributes] Db:Table",
    help: "Count the keys that take each -step, in order.",
  },
  {
    syntax: "-retain[,Attributes] Db:Table",
    help: "Count the keys of each cohort that come back in each later period.",
  },
  {
    syntax: "-paths[,Attributes] Db:Table Column",
    help: "Count the runs of successive values within visits, the commonest first.",
  },
];

/** Each option, with the operations that it goes with. */
export const QUESTION_OPTIONS: readonly (Entry & { readonly goesWith: readonly string[] })[] = [
  {
    syntax: "-by [Column...]",
    help: "Group the rows of -exp or -visits, with aggregates as in aq_cnt; or split a -funnel.",
    goesWith: ["-exp", "-visits", "-funnel"],
  },
  {
    syntax: "-time Column",
    help: "The seconds that order each key's rows for a question. Default: the tkey column.",
    goesWith: ["-visits", "-funnel", "-retain", "-paths"],
  },
  {
    syntax: "-gap Duration [Aggregate...]",
    help: "In -visits and -paths, a longer gap starts a new visit. Default: 30m.",
    goesWith: ["-visits", "-paths"],
  },
  { syntax: "-step Condition...", help: "The next steps of a -funnel.", goesWith: ["-funnel"] },
  {
    syntax: "-within Duration",
    help: "The most time from a funnel's first step to any later one.",
    goesWith: ["-funnel"],
  },
  {
    syntax: "-every Period",
    help: "The period of -retain: day, week or month.",
    goesWith: ["-retain"],
  },
  {
    syntax: "-first Condition",
    help: "A key's first such row sets its cohort. Default: any row.",
    goesWith: ["-retain"],
  },
  {
    syntax: "-again Condition",
    help: "The rows that count as coming back. Default: any row.",
    goesWith: ["-retain"],
  },
  { syntax: "-depth Count", help: "The length of a path. Default: 3.", goesWith: ["-paths"] },
];
