/** A table, a vector or Var of Udb as a table of SQL. Its servers filter, group, sort and cut the rows. */
import { Input } from "../../core/formats/input.ts";
import type { SourcePlan } from "../../core/formats/mod.ts";
import {
  type ColumnTerm,
  type GroupingPlan,
  type Loader,
  Outcome,
  type RowTable,
  type ScanPlan,
  sqlColumns,
  type Term,
} from "../../core/sql/mod.ts";
import type { Column } from "../../core/values/mod.ts";
import { planUdbInput } from "../aq_udb/as_input.ts";
import { invocationOf } from "../aq_udb/operation.ts";
import { parseUdbClauses } from "../aq_udb/options.ts";
import { lookUpTable } from "../../core/udb/mod.ts";

const { less, equal, greater } = Outcome;
const ALL_OUTCOMES = less | equal | greater;
const OPERATORS = new Map([
  [equal, "=="],
  [less, "<"],
  [greater, ">"],
  [less | equal, "<="],
  [greater | equal, ">="],
  [less | greater, "!="],
]);

/** Whether the servers hold a column's values as SQLite would. */
function isPlain(term: Term): term is ColumnTerm {
  return term.kind === "column" && term.cell !== "IP" && term.cell !== "L";
}

function literalOf({ kind, type, ...rest }: Term): string | undefined {
  if (kind !== "constant" || !("value" in rest) || rest.value === null) return undefined;
  if (type !== "text") {
    return /^-?\d{1,15}(\.\d+)?$/.test(`${rest.value}`) ? `${rest.value}` : undefined;
  }
  return /[\\"\p{Cc}]/u.test(`${rest.value}`) ? undefined : `"${rest.value}"`;
}

/** A condition as an expression of `-filt`, if it has an exact one. A nan passes neither it nor its opposite. */
function filterOf(term: Term, columns: readonly Column[], isNegated = false): string | undefined {
  if (term.kind !== "call") return undefined;
  const { operation, args, detail } = term;
  if (operation === "not") return filterOf(args[0], columns, !isNegated);
  if (operation === "and" || operation === "or") {
    const parts = args.map((arg) => filterOf(arg, columns, isNegated));
    return parts.includes(undefined)
      ? undefined
      : `(${parts.join((operation === "and") !== isNegated ? " && " : " || ")})`;
  }
  const column = args.find((arg) => arg.kind === "column");
  if (operation !== "compare" || column === undefined || column.cell === "IP") return undefined;
  const [left, right] = args.map((arg) =>
    arg === column ? columns[column.index].name : literalOf(arg)
  );
  if (left === undefined || right === undefined) return undefined;
  const operator = OPERATORS.get(isNegated ? ALL_OUTCOMES ^ detail as number : detail as number)!;
  const isApart = operator === "!=" && column.cell === "F";
  return isApart ? `(${left} < ${right} || ${left} > ${right})` : `${left} ${operator} ${right}`;
}

/** The words of a `-by` for a plan, if it groups plain columns. */
function groupingWords(
  { keys, aggregates }: GroupingPlan,
  columns: readonly Column[],
): string[] | undefined {
  const words = [
    ...keys.map((term) =>
      term.kind === "column" && term.cell !== "F" ? columns[term.index].name : undefined
    ),
    ...aggregates.map(({ name, term }) => {
      // An exact sum of small integers serves for their sum as reals.
      const source = term.kind === "call" && term.operation === "toReal" ? term.args[0] : term;
      const isExact = isPlain(source) && (source === term || source.cell !== "LS");
      return isExact ? `${name}:${columns[source.index].name}` : undefined;
    }),
  ];
  return words.every((word) => word !== undefined) && new Set(words).size === words.length
    ? words
    : undefined;
}

function cuttingWords({ limit, order = [] }: ScanPlan, columns: readonly Column[]): string[] {
  const keys = order.flatMap(({ term, isDescending }) =>
    isPlain(term) && term.cell !== "F" && isDescending === order[0].isDescending
      ? [columns[term.index].name]
      : []
  );
  if (limit === undefined || keys.length < order.length) return [];
  return [
    ...keys.length === 0 ? [] : [order[0].isDescending ? "-sort,dec" : "-sort", ...keys],
    "-top",
    `${limit}`,
  ];
}

/** The arguments of aq_udb that give a loader the least that it needs. */
function requestFor(
  source: string,
  kind: string,
  columns: readonly Column[],
  { plan, wanted }: Pick<Loader, "plan" | "wanted">,
): { args: string[]; isGrouped: boolean } {
  const selection = ["-c", ...wanted.map((index) => columns[index].name)];
  // The servers' rows of Var are merged only after their rules have run.
  if (kind === "var") return { args: ["-exp", source, ...selection], isGrouped: false };
  const filters = plan.filters.map((term) => filterOf(term, columns));
  const args = [
    "-exp",
    source,
    ...filters.flatMap((filter) => filter === undefined ? [] : ["-filt", filter]),
  ];
  const isExact = !filters.includes(undefined);
  const words = isExact && kind === "table" && plan.grouping &&
    groupingWords(plan.grouping, columns);
  if (words) return { args: [...args, "-by", ...words], isGrouped: true };
  return {
    args: [...args, ...isExact ? cuttingWords(plan, columns) : [], ...selection],
    isGrouped: false,
  };
}

/** The request for a nan among the floats that are aggregated, if any are. To SQL it is NULL, but it would spoil the servers' figures. */
function nanSearch(
  source: string,
  { aggregates }: GroupingPlan,
  columns: readonly Column[],
): string[] | undefined {
  const floats = new Set(
    aggregates.flatMap(({ term }) =>
      term.kind === "column" && term.cell === "F" ? [columns[term.index].name] : []
    ),
  );
  if (floats.size === 0) return undefined;
  const filter = [...floats].map((name) => `!(${name} <= 0 || ${name} > 0)`).join(" || ");
  return ["-exp", source, "-filt", filter, "-top", "1", "-c", ...floats];
}

async function hasRows(args: readonly string[]): Promise<boolean> {
  const input = await Input.prepare([await planUdbInput(args)]);
  const reader = await input.read(0);
  let count = 0;
  for (let taken; (taken = await reader.next()) !== undefined;) count += taken.batch.count;
  reader.close();
  return count > 0;
}

/** An input with all the columns of `whole`, of which it reads only those of `part`. */
async function partOf(whole: SourcePlan, part: SourcePlan): Promise<Parameters<Loader["take"]>[0]> {
  const input = await Input.prepare([whole, part]);
  return {
    sources: [part],
    paths: [],
    columns: input.columns,
    read: (_, ...rest) => input.read(1, ...rest),
  };
}

/**
 * `source` is `Db[:Table]`. `onRequest` hears the arguments of the aq_udb command that reads it, and
 * returns false if that is not to run.
 */
export async function udbTable(
  label: string,
  source: string,
  onRequest: (args: readonly string[]) => boolean | void = () => {},
): Promise<RowTable> {
  const whole = await planUdbInput(["-exp", source]);
  const { columns } = await Input.prepare([whole]);
  const { target } = await invocationOf(parseUdbClauses(["-exp", source]));
  const { kind } = lookUpTable(target.schema, target.table ?? ".")!;
  return {
    name: source.split(":").at(-1)!,
    label,
    origin: { kind: "udb", source },
    columns: sqlColumns(columns),
    async load(loader) {
      const { plan, wanted } = loader;
      let request = requestFor(source, kind, columns, loader);
      const search = request.isGrouped && nanSearch(source, plan.grouping!, columns);
      if (search && onRequest(search) !== false && await hasRows(search)) {
        request = requestFor(source, kind, columns, { plan: { filters: plan.filters }, wanted });
      }
      const { args, isGrouped } = request;
      if (onRequest(args) === false) return;
      const part = await planUdbInput(args);
      if (isGrouped) await loader.takeGroups(await Input.prepare([part]));
      else await loader.take(await partOf(whole, part));
    },
  };
}
