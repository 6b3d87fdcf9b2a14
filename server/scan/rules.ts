/**
 * The rules that run on one table of each key: a `-pp` group, or those for the scan's own table.
 *
 * In the generated code, `keys` labels the loop over keys, `groups` the block of all `-pp` groups,
 * and `group0`, `group1` and so on the block of each.
 */
import { Attributes, type Clause, type Entry, inClause, named } from "../../core/cli/mod.ts";
import {
  assign,
  choice,
  type Code,
  native,
  type Node,
  statement,
  TRUE,
} from "../../core/expr/mod.ts";
import { suggestion, usageError } from "../../core/messages/mod.ts";
import { bindChain, type Chain, type Step } from "../../core/rules/chain.ts";
import { evalStep, filterStep, initialValue } from "../../core/rules/mod.ts";
import type { TableSchema } from "../../core/udb/mod.ts";
import { requireName } from "../../core/values/mod.ts";
import { Table } from "../table/table.ts";
import { type ScanContext, TableScope } from "./scope.ts";

export const POST: readonly Entry[] = [{ syntax: "post=Place", help: "Where to go afterwards." }];

const NEXT_KEY = "continue keys;";

/** A table and what is done with each key's rows in it. */
export interface Section {
  readonly scope: TableScope;
  /** The `-bvar` rules. */
  readonly setup: readonly Node[];
  readonly chain: Chain;
  /** The statement to run after the last row. */
  readonly post: string;
  /** The tests of the `-filt` rules that come before any other. */
  readonly conditions: readonly Node[];
  /** Whether it goes to the next key after the last row. */
  readonly endsKey: boolean;
  /** Whether it may pass over later groups, and yet go on with the key. */
  readonly skipsGroups: boolean;
}

/** Where a section is in its scan. The scan's own table has no `group`. */
export interface Position {
  readonly group?: number;
  readonly groupCount: number;
  /** The flags of the keys that the scan has deleted, once it runs. */
  deletedKeys(): Uint8Array;
}

/** Binds `-var` or `-bvar`. */
export function bindSetting(clause: Clause, context: ScanContext, scope: TableScope): Node {
  return inClause(clause, () => {
    const { variables } = context.columns;
    if (variables.length === 0) throw usageError("the spec has no @Var: section");
    const variable =
      variables[requireName(variables, clause.args[0].replace(/^var\./i, ""), "Var column")];
    return assign(variable, initialValue(variable, clause.args[1], scope));
  });
}

class SectionBinder {
  readonly scope: TableScope;
  readonly conditions: Node[] = [];
  skipsGroups = false;
  private readonly hasKey: boolean;
  /** How many rules have been bound, and whether any of them jumps over others. */
  private ruleCount = 0;
  private jumps = false;

  constructor(
    private readonly context: ScanContext,
    private readonly table: TableSchema,
    private readonly position: Position,
  ) {
    this.hasKey = table.kind !== "var" || position.group !== undefined;
    this.scope = new TableScope(context, table, this.hasKey);
  }

  /** The statement that goes to a place, which must be one of `allowed`. */
  jumpTo(place: string, allowed: readonly string[]): string {
    const { group } = this.position;
    const statements: Record<string, string | undefined> = {
      next_row: "continue;",
      next_key: this.hasKey ? NEXT_KEY : "continue;",
      proc_key: group === undefined ? undefined : "break groups;",
      next_pp: group === undefined ? undefined : `break group${group};`,
    };
    if (!allowed.includes(place)) {
      throw usageError(`cannot go to "${place}" here${suggestion(place, allowed)}`);
    }
    if (statements[place] === undefined) throw usageError(`${place} is for rules in a -pp group`);
    this.skipsGroups ||= place === "proc_key";
    return statements[place];
  }

  bind(clause: Clause, isTest: boolean): Step {
    const index = this.ruleCount++;
    const step = this.step(clause, isTest, index);
    if (isTest || !this.jumps) return step;
    // A jump sets `resume` to the number of the rule that it lands on.
    return {
      ...step,
      action: choice(native("boolean", () => `resume <= ${index}`), step.action, TRUE),
    };
  }

  private step({ name, args, attributes }: Clause, isTest: boolean, index: number): Step {
    const { scope } = this;
    if (name === "-eval") return evalStep(args, scope, (target) => scope.variable(target));
    if (name === "-filt") {
      const step = filterStep(args, scope);
      if (isTest) return { ...step, recoverable: true };
      if (index === this.conditions.length) this.conditions.push(step.action);
      const dropsKey = this.position.group !== undefined && this.table.kind !== "table";
      return dropsKey
        ? { action: choice(step.action, TRUE, this.statement((code) => code.line(NEXT_KEY))) }
        : step;
    }
    if (isTest) throw usageError("only -eval and -filt can be tested");
    if (name === "-goto") return { action: this.goTo(args[0], index) };
    const post = new Attributes(attributes, POST).text("post");
    this.context.deletes = true;
    if (name === "-del_row") {
      return {
        action: this.deleteRow(
          this.jumpTo(post ?? "next_row", ["next_row", "next_key", "proc_key"]),
        ),
      };
    }
    if (name !== "-del_key" || !this.hasKey) {
      throw usageError(`it has no place in a scan of ${this.table.name}`);
    }
    const jump = this.jumpTo(post ?? "next_key", ["next_key"]);
    return {
      action: this.statement((code) =>
        code.line(`${code.constant(this.position.deletedKeys())}[key] = 1; ${jump}`)
      ),
    };
  }

  private statement(emit: (code: Code) => void): Node {
    const node = statement(emit);
    this.context.ownNodes.add(node);
    return node;
  }

  private goTo(place: string, index: number): Node {
    const skipped = place.match(/^\+(\d{1,9})$/)?.[1];
    this.jumps ||= skipped !== undefined;
    const jump = skipped === undefined
      ? this.jumpTo(place, ["next_row", "next_key", "proc_key", "next_pp"])
      : undefined;
    return this.statement((code) =>
      code.line(jump ?? `resume = ${code.constant(index + 1 + Number(skipped))};`)
    );
  }

  private deleteRow(jump: string): Node {
    const part = this.context.columns.database.part(this.table);
    if (part === undefined || this.table.kind === "var") {
      throw usageError(
        `${this.table.name} has no rows to delete; use -del_key for a key, or -clr for Var`,
      );
    }
    if (part instanceof Table) this.context.thinned.add(part);
    // A worker that resets a row can tell only its own copy of the vector.
    else part.isEdited = true;
    return this.statement((code) => {
      code.line(
        part instanceof Table
          ? `${code.constant(part.deleted)}[row] = 1;`
          : `${code.constant(part)}.reset(key);`,
      );
      code.line(jump);
    });
  }
}

/** The statement for `post=` on a `-pp`. The older `+Num` jumps over that many groups. */
function postOf(clause: Clause, binder: SectionBinder, { group, groupCount }: Position): string {
  const place = new Attributes(clause.attributes, POST).text("post") ?? "next_pp";
  if (!/^\+\d{1,9}$/.test(place)) return binder.jumpTo(place, ["next_pp", "next_key", "proc_key"]);
  binder.skipsGroups = true;
  return `break group${Math.min(group! + Number(place), groupCount - 1)};`;
}

/** Binds the rules of one section. `opener` is its `-pp`, if it is a group. */
export function bindSection(
  context: ScanContext,
  table: TableSchema,
  rules: readonly Clause[],
  position: Position,
  opener?: Clause,
): Section {
  const binder = new SectionBinder(context, table, position);
  const part = context.columns.database.part(table);
  if (part instanceof Table) context.walked.add(part);
  const { scope, conditions } = binder;
  const setup = named(rules, "-bvar").map((clause) => bindSetting(clause, context, scope));
  const chain = bindChain(
    rules.filter(({ name }) => name !== "-bvar"),
    (clause, isTest) => binder.bind(clause, isTest),
  );
  const post = opener === undefined ? "" : inClause(opener, () => postOf(opener, binder, position));
  const { skipsGroups } = binder;
  return { scope, setup, chain, post, conditions, endsKey: post === NEXT_KEY, skipsGroups };
}
