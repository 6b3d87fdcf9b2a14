/** aq_pp's options that read further files. The code that joins is loaded only if it is used. */
import { Attributes, type Clause, type Entry, inClause, named } from "../cli/mod.ts";
import { INPUT_ATTRIBUTES, type SourcePlan } from "../formats/mod.ts";
import type { Step } from "../rules/chain.ts";
import type { Builder, Rule } from "../rules/mod.ts";
import { planFiles, splitFiles } from "./_files.ts";
import type { Loaded } from "./_step.ts";

export const CAT_OPTION: Entry = {
  syntax: "-cat[,Attributes] File... [Column...]",
  help: "Read these files after those of -f. Their columns, given as for -d, are matched by name.",
};

/** The sources that the `-cat` options add to the input. */
export function planCat(clauses: readonly Clause[]): SourcePlan[] {
  return named(clauses, "-cat").flatMap((clause) =>
    inClause(clause, () => {
      const { paths, specs } = splitFiles(clause.args);
      return planFiles("-cat", new Attributes(clause.attributes, INPUT_ATTRIBUTES), paths, specs);
    })
  );
}

function joinRule(entry: Entry, firstFile: number): Rule<Loaded, (builder: Builder) => Step> {
  return {
    ...entry,
    reads: ({ args }) => splitFiles(args.slice(firstFile)).paths,
    // Which columns are keys is known only once the rule is bound, so the files are read after that.
    load: () => Promise.resolve({}),
    async prepare(clause, loaded) {
      const { joinStep } = await import("./_step.ts");
      return (builder) => joinStep(clause, builder, loaded);
    },
    bind: (_, builder, bindJoin) => bindJoin(builder),
  };
}

export const JOIN_RULES: readonly Rule[] = [
  joinRule({
    syntax: "-cmb[,Attributes] File... [Column...]",
    help: "Join the files to the rows: match on the columns that both have, and add the others.",
  }, 0),
  joinRule({
    syntax: "-sub[,Attributes] Name File... [Column...]",
    help: "Replace a string that is in the files' column from by their to. Default: from to.",
  }, 1),
  joinRule({
    syntax: "-grep[,Attributes] Name File... [Column...]",
    help: "Keep only the rows whose string is in the files' column from. Default: from.",
  }, 1),
];
