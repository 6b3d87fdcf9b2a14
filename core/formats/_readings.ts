/** Lets a command's use of a column decide whether it is text or numbers, where it could be either. */
import type { Clause } from "../cli/mod.ts";
import { DERIVED_NAMES } from "../derived/mod.ts";
import { Exit, nearest, ToolError, usageError } from "../messages/mod.ts";
import type { Input } from "./input.ts";

/** Only so many columns are tried in every combination. */
const MOST_COMBINED = 6;

/** The sets of columns to take in their other way, the likeliest first. */
function* changesOf(input: Input, clauses: readonly Clause[]): Generator<number[]> {
  const { columns } = input;
  const open = [...columns.keys()].filter((column) => input.alternativeOf(column) !== undefined);
  const names = new Set(clauses.flatMap(({ args }) => args).join(" ").toLowerCase().match(/\w+/g));
  const named = open.filter((column) => names.has(columns[column].name.toLowerCase()));
  const isText = (column: number) => columns[column].type === "S";
  const numbers = open.filter((column) => !isText(column));
  yield* named.map((column) => [column]);
  yield numbers;
  yield named.filter(isText);
  const combined = [...new Set([...named, ...numbers])].slice(0, MOST_COMBINED);
  for (let bits = 1; bits < 2 ** combined.length; bits++) {
    yield combined.filter((_, index) => bits >> index & 1);
  }
}

function isUsageError(error: unknown): error is ToolError {
  return error instanceof ToolError && error.exitCode === Exit.usage;
}

/** Where an error lists the input's columns to choose from, adds those that can be derived. */
function offeringDerived(error: ToolError, input: Input): ToolError {
  const [, fault, word, list] = error.message.match(/^(.*no column "(\w+)"); choose from (.*)$/s) ??
    [];
  const listed = list?.split(", ") ?? [];
  if (!input.ownColumns.every(({ name }) => listed.includes(name))) return error;
  const others = input.deriving(DERIVED_NAMES).columns.map(({ name }) => name)
    .filter((name) => !listed.includes(name));
  if (others.length === 0) return error;
  const near = nearest(word, others);
  return usageError(
    near === undefined
      ? `${error.message}, or the derived ${others.join(", ")}`
      : `${fault}; did you mean "${near}"?`,
  );
}

/**
 * Plans a command on the first reading of the input's columns that it
 * accepts. If there is none, the error is that of the usual reading.
 */
export function planOnReading<Plan>(
  input: Input,
  clauses: readonly Clause[],
  plan: (input: Input) => Plan,
): [Input, Plan] {
  try {
    return [input, plan(input)];
  } catch (error) {
    if (!isUsageError(error)) throw error;
    for (const changed of changesOf(input, clauses)) {
      if (changed.length === 0) continue;
      const other = input.withAlternatives(changed);
      try {
        return [other, plan(other)];
      } catch (later) {
        if (!isUsageError(later)) throw later;
      }
    }
    throw offeringDerived(error, input);
  }
}
