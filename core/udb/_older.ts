/** How the older editions named a spec file: with an option of its own, before the one it is for. */
import { amendLast, type Clause, type OlderSpelling } from "../cli/mod.ts";
import { isBareTable, specPathOf, TAKE_TABLES } from "./_target.ts";

/** An option that stands for an attribute, on its way through `spreadAttributes`. */
export function attributeOption(
  syntax: string,
  attribute: (args: readonly string[]) => string,
): OlderSpelling {
  return {
    syntax,
    rewrite: ({ args }, earlier) =>
      earlier.push({ name: "attribute", attributes: [], args: [attribute(args)] }),
  };
}

export const OLDER_SPEC_OPTIONS: readonly OlderSpelling[] = [
  attributeOption("-spec File", ([path]) => `spec=${path}`),
  attributeOption("-db Db", ([database]) => `spec=${specPathOf(database)}`),
];

/** After `-spec` or `-db` a bare name is a table, so a slip in it must not pass for a new database. */
function markTable(clause: Clause): Clause {
  const [word = "", ...rest] = clause.args;
  return TAKE_TABLES.includes(clause.name) && isBareTable(word)
    ? { ...clause, args: [`:${word}`, ...rest] }
    : clause;
}

/** Gives each such attribute to all the `owners` after it, or if there are none, to the last before it. */
export function spreadAttributes(clauses: readonly Clause[], owners: readonly string[]): Clause[] {
  const result: Clause[] = [];
  const standing: string[] = [];
  let unused: string[] = [];
  for (const clause of clauses) {
    if (clause.name === "attribute") {
      standing.push(clause.args[0]);
      unused.push(clause.args[0]);
    } else if (owners.includes(clause.name)) {
      result.push({ ...clause, attributes: [...standing, ...clause.attributes] });
      unused = [];
    } else {
      result.push(clause);
    }
  }
  for (const attribute of unused) amendLast(result, owners, attribute);
  return standing.some((attribute) => attribute.startsWith("spec="))
    ? result.map((clause) => owners.includes(clause.name) ? markTable(clause) : clause)
    : result;
}
