/** A module's part in an export, a count or a scan: its context, and the code that calls its hooks. */
import type { Code, Variable } from "../../core/expr/mod.ts";
import { Exit, ToolError } from "../../core/messages/mod.ts";
import type { Hook, Scan, ScanHooks, ScanTable } from "../../core/modules/api.ts";
import { emitLent, LentSlot, Reach } from "../../core/modules/mod.ts";
import type { TableColumn } from "../../core/udb/mod.ts";
import { checkColumns, type Column, parseColumn } from "../../core/values/mod.ts";
import type { Outbox } from "../outbox.ts";
import type { BoundScan } from "../scan/bind.ts";
import { Table } from "../table/table.ts";
import { type Cursor, NONE } from "./cursor.ts";
import { CustomOutput } from "./custom_output.ts";
import type { Logger, View } from "./view.ts";

/** A hook may be slow, so a call counts as this many rows toward the scan's next pause. */
const WORK_PER_HOOK = 64;

export class ScanModule {
  /** The columns of its own output, if it has declared any. */
  columns?: Column[];
  /** Generated code reads these two. */
  isStopped = false;
  leavesKey = false;
  private readonly hooks: ScanHooks;
  private readonly variables = new Map<TableColumn, LentSlot>();
  private loans: [Variable, LentSlot][] = [];
  private scan!: BoundScan;
  private output?: CustomOutput;
  /** The cursor of the scanned table, if the module uses one, and the row that the row hook is about. */
  private readonly target?: Cursor;
  private hookRow = NONE;
  private leavesRow = false;

  /** `builtIn` takes the place of an init function from a file. */
  constructor(
    private readonly view: View,
    logger: Logger,
    private readonly mayWrite: boolean,
    builtIn?: () => ScanHooks,
  ) {
    this.hooks = view.module.start(this.context(logger), ["key", "row", "end"], builtIn);
    this.target = view.cursors.get(view.target);
  }

  /** Joins a scan that is about to be compiled. */
  attach(scan: BoundScan, outbox: Outbox): void {
    const { view } = this;
    const { columns, walked, thinned } = scan.context;
    this.scan = scan;
    scan.module = this;
    columns.hasModule = true;
    view.attach(scan.database);
    for (const { part } of view.cursors.values()) {
      if (part instanceof Table) [walked, thinned].forEach((tables) => tables.add(part));
    }
    this.loans = [...this.variables].map((
      [column, slot],
    ) => [columns.variables[view.schema.variables.columns.indexOf(column)], slot]);
    this.output = this.columns && new CustomOutput(this.columns, outbox);
  }

  /** Writes the step that follows a key's `-bvar` rules. */
  emitKey(code: Code): void {
    if (this.hooks.key === undefined) return;
    const passes = this.emitCall(code, this.hooks.key, `key, ${NONE}`);
    code.line(`if (!${passes} || ${code.constant(this)}.isStopped) continue keys;`);
  }

  /** Writes the step that follows a row's rules. */
  emitRow(code: Code): void {
    if (this.hooks.row === undefined) return;
    const { kind } = this.view.target;
    const place = kind === "var" ? `${NONE}, 0` : kind === "table" ? "key, row" : "key, key";
    const passes = this.emitCall(code, this.hooks.row, place);
    const self = code.constant(this);
    code.line(`if (!${passes}) { if (${self}.leavesKey || ${self}.isStopped) break; continue; }`);
  }

  /** Writes a statement that is to run once the module has called `stop`. */
  emitIfStopped(code: Code, statement: string): void {
    code.line(`if (${code.constant(this)}.isStopped) { ${statement} }`);
  }

  emitEnd(code: Code): void {
    const finish = () => this.view.module.finish(this.hooks.end);
    emitLent(code, this.loans, `${code.constant(finish)}()`);
  }

  /** Passes on the rows that it has written. */
  flush(): void {
    this.output?.flush();
  }

  dispose(): void {
    this.output?.dispose();
  }

  private emitCall(code: Code, hook: Hook, place: string): string {
    const { view, view: { module }, target } = this;
    const callHook = (key: number, row: number) => {
      view.key = key;
      this.hookRow = row;
      this.leavesKey = this.leavesRow = false;
      if (target !== undefined) target.row = row;
      try {
        const passes = module.call(hook, key === NONE ? Reach.variables : Reach.row);
        return passes && !this.leavesKey && !this.leavesRow;
      } catch (error) {
        throw new ToolError(Exit.inputProcessing, `${view.place()}${module.describe(error)}`);
      }
    };
    code.line(`work += ${WORK_PER_HOOK};`);
    return emitLent(code, this.loans, `${code.constant(callHook)}(${place})`);
  }

  private context(logger: Logger): Scan {
    const { view, view: { module } } = this;
    const skipKey = (method: string) => {
      module.require(Reach.row, method);
      this.leavesKey = true;
    };
    return {
      // A scan keeps Var in its generated code.
      ...view.context(
        logger,
        (table, column) =>
          table.kind === "var"
            ? this.variables.getOrInsertComputed(column, () => new LentSlot())
            : undefined,
      ),
      table: (name) => this.tableHandle(view.table(name)),
      output: (...specs) => this.declareOutput(specs),
      skipKey: () => skipKey("skipKey()"),
      deleteKey: () => {
        skipKey("deleteKey()");
        this.scan.keyFlags()[view.key] = 1;
      },
      stop: () => {
        module.require(Reach.variables, "stop()");
        this.isStopped = true;
      },
    };
  }

  private tableHandle(cursor: Cursor): ScanTable {
    const deleteRow = () => {
      this.view.module.require(Reach.row, "deleteRow()");
      cursor.deleteRow();
      this.leavesRow ||= cursor === this.target && cursor.rowAtHand() === this.hookRow;
    };
    return Object.assign(cursor.handle(), { deleteRow });
  }

  private declareOutput(specs: readonly string[]): (...values: unknown[]) => void {
    const { module } = this.view;
    module.requireInit("output");
    if (!this.mayWrite) throw new Error("it writes rows of its own, so run it with -scn");
    if (this.columns !== undefined || specs.length === 0) {
      throw new Error('call output() once, with all the columns, as in output("s:page", "i:hits")');
    }
    checkColumns(this.columns = specs.map(parseColumn));
    return (...values) => {
      module.require(Reach.variables, "the output");
      this.output!.write(values);
    };
  }
}
