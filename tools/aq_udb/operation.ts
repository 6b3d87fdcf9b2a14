/** What aq_udb's operations have in common. */
import {
  Attributes,
  type Clause,
  clauseText,
  type Entry,
  inClause,
  named,
} from "../../core/cli/mod.ts";
import type { OutputColumn } from "../../core/formats/mod.ts";
import { usageError, withinAsync } from "../../core/messages/mod.ts";
import {
  chooseModule,
  type ChosenModule,
  type Pool,
  resolveTarget,
  SEGMENT_ATTRIBUTE,
  SPEC_ATTRIBUTE,
  TAKE_TABLES,
  type Target,
} from "../../core/udb/mod.ts";
import type { Rows } from "../../core/values/mod.ts";
import { OPERATION_NAMES } from "./options.ts";

/** A command line, with its one operation picked out and its database found. */
export interface Invocation {
  readonly operation: Clause;
  readonly attributes: Attributes;
  readonly target: Target;
  readonly clauses: readonly Clause[];
  readonly module?: ChosenModule;
}

/** An operation that has been checked, and is ready to run. */
export interface Prepared {
  /** The columns of its rows, if it gives any. */
  readonly columns?: readonly OutputColumn[];
  /** Whether a local server that is not running is to be left so. */
  readonly startsNoServer?: boolean;
  /** If there is a module: has the servers load it, and gives what is then to be run instead. */
  withModule?(pool: Pool): Promise<Prepared>;
  /** Does the work and gives the rows. A batch lasts until the next. It returns the count for `-stat`. */
  run(pool: Pool): AsyncGenerator<Rows, number>;
}

const AS_IS: Entry = {
  syntax: "asis",
  help: "With -inf, -cnt and an export of Var: each server's result, not their merge.",
};

const TAGS: Entry = {
  syntax: "tags",
  help: "With -inf: the tags of once=, each with its table and the number of servers that have it.",
};

const FROM: Entry = {
  syntax: "from=Label",
  help: "With -load: the snapshot with this label, as a save has named it, in place of the last.",
};

export const ORDER_ATTRIBUTES: readonly Entry[] = [
  { syntax: "dec", help: "With -ord and -sort: largest first." },
  { syntax: "ncas", help: "With -ord and -sort: ignore the case of ASCII letters." },
];

export const OPERATION_ATTRIBUTES: readonly Entry[] = [
  SPEC_ATTRIBUTE,
  AS_IS,
  SEGMENT_ATTRIBUTE,
  ...ORDER_ATTRIBUTES,
  TAGS,
  FROM,
];

const FURTHER_ATTRIBUTES: Record<string, readonly Entry[]> = {
  "-inf": [AS_IS, TAGS],
  "-ord": ORDER_ATTRIBUTES,
  "-exp": [AS_IS, SEGMENT_ATTRIBUTE],
  "-cnt": [AS_IS, SEGMENT_ATTRIBUTE],
  "-scn": [SEGMENT_ATTRIBUTE],
  "-load": [FROM],
};

export function operationAttributes(name: string): readonly Entry[] {
  return [SPEC_ATTRIBUTE, ...FURTHER_ATTRIBUTES[name] ?? []];
}

export async function invocationOf(clauses: readonly Clause[]): Promise<Invocation> {
  const [operation, second] = named(clauses, ...OPERATION_NAMES);
  if (operation === undefined) {
    throw usageError(`say what to do, with one of ${OPERATION_NAMES.join(", ")}`);
  }
  if (second !== undefined) {
    throw usageError(`${operation.name} and ${second.name} need a command each`);
  }
  const table = operationAttributes(operation.name);
  const attributes = inClause(operation, () => new Attributes(operation.attributes, table));
  const takesTable = TAKE_TABLES.includes(operation.name);
  const target = await withinAsync(
    clauseText(operation),
    () => resolveTarget(operation.args[0] ?? "", attributes, clauses, takesTable),
  );
  return { operation, attributes, target, clauses, module: chooseModule(clauses) };
}

/** The `-sort` of an export or a question, if it has one. */
export function sortClause(clauses: readonly Clause[]): Clause | undefined {
  const [clause, second] = named(clauses, "-sort");
  if (second === undefined) return clause;
  throw usageError("there are two -sort options; list all the columns after one");
}
