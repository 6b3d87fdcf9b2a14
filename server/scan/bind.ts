/** Checks a scan's plan against a database. A client does this too, against an empty one. */
import { type Clause, inClause, named, parseCount } from "../../core/cli/mod.ts";
import {
  type Code,
  type Node,
  Random,
  regexDefaultsOf,
  setsColumns,
  type Variable,
} from "../../core/expr/mod.ts";
import { selectColumns, type Selected } from "../../core/formats/writing.ts";
import { sharedArray } from "../../core/keys/mod.ts";
import { usageError, within } from "../../core/messages/mod.ts";
import { findTable, type ScanPlan } from "../../core/udb/mod.ts";
import { indexOfName } from "../../core/values/mod.ts";
import type { Database } from "../database.ts";
import { ScanColumns } from "./columns.ts";
import { bindSection, bindSetting, type Section } from "./rules.ts";
import type { ScanContext } from "./scope.ts";

/** Whether a plan may change the database, and so must have it to itself. */
export function mayChange({ rules }: ScanPlan): boolean {
  return named(rules, "-var", "-bvar", "-eval", "-del_row", "-del_key").length > 0 ||
    named(rules, "-filt").some(({ args: [source = ""] }) => setsColumns(source));
}

/** Separates the rules of each `-pp` group from those of the scan's own table. */
function splitGroups(rules: readonly Clause[]): { groups: Clause[][]; own: Clause[] } {
  const groups: Clause[][] = [];
  const own: Clause[] = [];
  let current = own;
  for (const clause of rules) {
    if (clause.name === "-pp") {
      groups.push(current = [clause]);
    } else if (clause.name === "-endpp") {
      if (current === own) throw usageError("-endpp has no -pp before it");
      current = own;
    } else if (!["-var", "-seed", "-rx"].includes(clause.name)) {
      current.push(clause);
    }
  }
  return { groups, own };
}

const MOST_GROUPS = 256;

/** The steps that a module adds to a scan. `ScanModule` describes them. */
interface ModuleSteps {
  emitKey(code: Code): void;
  emitRow(code: Code): void;
  emitIfStopped(code: Code, statement: string): void;
  emitEnd(code: Code): void;
  flush(): void;
}

export class BoundScan {
  readonly context: ScanContext;
  /** The `-var` rules. */
  readonly setup: readonly Node[];
  readonly groups: readonly Section[];
  readonly own: Section;
  readonly output: readonly Selected<Variable>[];
  /** The columns of an exported row: the output's, and then any others that it is sorted by. */
  readonly exported: Variable[];
  /** The places among `exported` of the columns to sort by. */
  readonly sortColumns: readonly number[];
  /** For each key, whether the scan has deleted it. */
  deletedKeys?: Uint8Array;
  module?: ModuleSteps;

  constructor(
    readonly database: Database,
    readonly plan: ScanPlan,
    warn: (message: string) => void = () => {},
  ) {
    const context = this.context = {
      columns: new ScanColumns(database),
      generator: new Random(),
      regexDefaults: regexDefaultsOf(plan.rules),
      walked: new Set(),
      thinned: new Set(),
      deletes: false,
      ownNodes: new WeakSet(),
      warn,
      doubts: new Set<string>(),
    };
    for (const { args } of named(plan.rules, "-seed")) {
      context.generator.seed(parseCount(args[0], "-seed"));
    }
    const { groups, own } = splitGroups(plan.rules);
    if (groups.length > MOST_GROUPS) throw usageError(`more than ${MOST_GROUPS} -pp groups`);
    const position = {
      groupCount: groups.length,
      deletedKeys: () => this.keyFlags(),
    };
    const table = findTable(database.schema, plan.table);
    this.groups = groups.map(([opener, ...rules], group) => {
      const table = inClause(opener, () => findTable(database.schema, opener.args[0] ?? "."));
      return bindSection(context, table, rules, { ...position, group }, opener);
    });
    this.own = bindSection(context, table, own, position);
    this.setup = named(plan.rules, "-var").map((clause) =>
      bindSetting(clause, context, this.own.scope)
    );
    this.output = plan.exports
      ? within("-c", () => selectColumns(plan.selection, this.own.scope))
      : [];
    this.exported = this.output.map(({ source }) => source);
    this.sortColumns = within(
      "-sort",
      () => this.sortSources().map((source) => this.placeOf(source)),
    );
  }

  /** `deletedKeys`, which are made when they are first needed. */
  keyFlags(): Uint8Array {
    return this.deletedKeys ??= sharedArray(Uint8Array, this.database.keys.size);
  }

  /** With no column named, a sort is by the key. A column may be named by its label in the output. */
  private sortSources(): Variable[] {
    const { plan: { sort }, own: { scope }, output } = this;
    if (sort === undefined) return [];
    const names = sort.columns.length > 0
      ? sort.columns
      : scope.table.columns.filter(({ keyPart }) => keyPart !== undefined).map(({ name }) => name);
    const labels = output.map(({ label }) => ({ name: label }));
    return names.map((name) =>
      scope.variables().get(name.toLowerCase()) ?? output[indexOfName(labels, name)]?.source ??
        scope.variable(name)
    );
  }

  private placeOf(source: Variable): number {
    return this.exported.includes(source)
      ? this.exported.indexOf(source)
      : this.exported.push(source) - 1;
  }
}
