/** The sort options of aq_ord, turned into plans. */
import {
  Attributes,
  type Clause,
  type Entry,
  inClause,
  named,
  parseCount,
} from "../../core/cli/mod.ts";
import type { Input } from "../../core/formats/mod.ts";
import { usageError } from "../../core/messages/mod.ts";
import type { BlockPlan, SortKey, SortPlan } from "../../core/order/mod.ts";
import { requireName } from "../../core/values/mod.ts";

export const SORT_ATTRIBUTES: readonly Entry[] = [
  { syntax: "dec", help: "Descending order. Equal records still keep their order." },
  { syntax: "ncas", help: "Compare ASCII letters as lower case." },
  { syntax: "mrg", help: "Merge inputs that are each sorted already, in little memory." },
];

export function isMerge(clauses: readonly Clause[]): boolean {
  return attributesOf(sortClause(clauses)).has("mrg");
}

function attributesOf(clause: Clause): Attributes {
  return inClause(clause, () => new Attributes(clause.attributes, SORT_ATTRIBUTES));
}

function sortClause(clauses: readonly Clause[]): Clause {
  const [clause, another] = named(clauses, "-sort");
  if (clause === undefined) throw usageError("-sort is missing; name the columns to sort by");
  if (another !== undefined) throw usageError("give -sort once, with all the columns to sort by");
  return clause;
}

/** The names in `-sort` and `-c`, without labels and formats. */
export function columnsNamed(clauses: readonly Clause[]): string[] {
  return named(clauses, "-sort", "-c").flatMap(({ args }) => args).map((word) =>
    word.split(/[:+]/)[0]
  );
}

/** The keys that order a column. Text that could be numbers goes by value. */
function keysOf(column: number, input: Input): SortKey[] {
  const numbers = input.columns[column].type === "S" ? input.alternativeOf(column) : undefined;
  if (numbers === undefined) return [{ column }];
  // A double cannot tell long ids apart, but their text can.
  return [{ column, notation: numbers }, ...numbers.type === "F" ? [] : [{ column }]];
}

export function planSort(clauses: readonly Clause[], input: Input): SortPlan {
  const { columns } = input;
  const clause = sortClause(clauses);
  const attributes = attributesOf(clause);
  const keys = inClause(
    clause,
    () => clause.args.flatMap((name) => keysOf(requireName(columns, name), input)),
  );
  return {
    keys,
    isNullable: keys.some(({ column, notation }) => columns[column].isNullable || notation),
    descending: attributes.has("dec") || named(clauses, "-dec").length > 0,
    ignoreCase: attributes.has("ncas"),
  };
}

export function planBlocks(clauses: readonly Clause[]): BlockPlan | undefined {
  const [clause, another] = named(clauses, "-blk", "-blk_only");
  if (clause === undefined) return undefined;
  const { name, args: [count, prefix] } = clause;
  if (another !== undefined) throw usageError("give one -blk or -blk_only");
  if (isMerge(clauses)) throw usageError(`${name} and -sort,mrg exclude each other`);
  if (name === "-blk_only" && named(clauses, "-o", "-c").length > 0) {
    throw usageError("-blk_only writes only the blocks; remove -o and -c, or use -blk");
  }
  const length = parseCount(count, name);
  if (length === 0) throw usageError(`${name} needs at least 1 record in a block`);
  return { length, prefix };
}
