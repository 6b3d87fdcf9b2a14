/** A join as a step among aq_pp's rules. */
import type { Clause } from "../cli/mod.ts";
import {
  call,
  cellOperand,
  type Code,
  custom,
  emitStore,
  type Node,
  not,
  nullableOperand,
  statement,
} from "../expr/mod.ts";
import { columnsOf } from "../formats/fields.ts";
import { allocate } from "../memory/mod.ts";
import type { Step } from "../rules/chain.ts";
import type { Builder } from "../rules/mod.ts";
import { HEADER_SIZE } from "../store/mod.ts";
import { CELL_SIZE, isSlice } from "../values/mod.ts";
import { Lookup } from "./_lookup.ts";
import { loadTable, type LookupTable } from "./_lookup_table.ts";
import { type Matcher, NO_MATCH } from "./_matcher.ts";
import { Merge } from "./_merge.ts";
import { type Join, planJoin } from "./_plan.ts";
import { RangeLookup } from "./_range_lookup.ts";
import type { RangeTable } from "./_range_table.ts";

/** The main thread fills this in before any other thread receives it. */
export interface Loaded {
  table?: LookupTable;
  ranges?: RangeTable;
}

/** A matcher, and the writer of the expression for a row's first match. */
interface Search {
  readonly matcher: Matcher;
  first(code: Code): string;
}

function searchByRow({ keys }: Join, matcher: Matcher, code: Code): string {
  const cells = `${allocate(keys.length * CELL_SIZE).start}`;
  keys.forEach((key, index) => emitStore(code, key.type, cells, index, key.carry(code)));
  return `${code.constant(matcher)}.first(${cells})`;
}

function lookupSearch(join: Join, builder: Builder, loaded: Loaded): Search {
  const lookup = new Lookup(join.plan);
  if (loaded.table !== undefined) lookup.use(loaded.table);
  else builder.loading.push(async () => lookup.use(loaded.table = await loadTable(join.plan)));
  const first = (code: Code) => {
    const places = join.keys.flatMap((key) => builder.scope.placeInInput(key) ?? []);
    if (places.length < join.keys.length) return searchByRow(join, lookup, code);
    // The input fills only the columns that are read.
    for (const key of join.keys) key.carry(code);
    const probe = `${code.constant(lookup)}.probe(at, stride, count, ${code.constant(places)});`;
    builder.batchSteps.push(statement((code) => code.line(probe)));
    return `${code.constant(lookup)}.firstProbed(row, at + ${places[0] * CELL_SIZE})`;
  };
  return { matcher: lookup, first };
}

function rangeSearch(join: Join, builder: Builder, loaded: Loaded): Search {
  const lookup = new RangeLookup(join.plan);
  if (loaded.ranges !== undefined) lookup.use(loaded.ranges);
  else {
    builder.loading.push(async () => {
      const { loadRanges } = await import("./_range_table.ts");
      lookup.use(loaded.ranges = await loadRanges(join.plan));
    });
  }
  return { matcher: lookup, first: (code) => searchByRow(join, lookup, code) };
}

function mergeSearch(join: Join, builder: Builder): Search {
  const merge = new Merge(join.plan);
  builder.scope.isOrdered = true;
  builder.loading.push(() => merge.start());
  builder.closing.push(call("boolean", () => merge.finish()));
  return { matcher: merge, first: (code) => searchByRow(join, merge, code) };
}

/** Whether there is a match. If so, its values go to the row. */
function taking({ values, plan }: Join, find: (code: Code) => string): Node {
  return custom("boolean", (code) => {
    const match = code.keep(find(code));
    const found = code.keep(`${match} !== ${NO_MATCH}`);
    code.block(`if (${found})`, () =>
      values.forEach((variable, index) => {
        const { isNullable } = columnsOf(plan.sources[0].fields)[plan.values[index]];
        const cell = (isNullable ? nullableOperand : cellOperand)(
          code,
          variable.type,
          match,
          HEADER_SIZE / CELL_SIZE + index,
        );
        const text = { value: `${match} + ${cell.value}`, end: `${match} + ${cell.end}` };
        variable.write(code, isSlice(variable.type) ? text : cell);
      }));
    return { value: found };
  });
}

export function joinStep(clause: Clause, builder: Builder, loaded: Loaded): Step {
  const join = planJoin(clause, builder.scope);
  const search = join.plan.merges ? mergeSearch : join.plan.hasRanges ? rangeSearch : lookupSearch;
  const { matcher, first } = search(join, builder, loaded);
  const found = taking(join, first);
  const next = taking(join, (code) => `${code.constant(matcher)}.next()`);
  return {
    action: join.keeps === "unmatched" ? not(found) : found,
    filters: join.keeps !== "all",
    again: join.plan.takesAll ? next : undefined,
  };
}
