/** A module's part in an import: it sees each row before that is stored. */
import { NOT_FOUND } from "../../core/keys/mod.ts";
import { scratch, words } from "../../core/memory/mod.ts";
import { Exit, ToolError } from "../../core/messages/mod.ts";
import type { Import, ImportHooks } from "../../core/modules/api.ts";
import {
  columnLookup,
  type Found,
  Reach,
  readCellSlot,
  writeCellSlot,
} from "../../core/modules/mod.ts";
import { importColumns } from "../../core/udb/mod.ts";
import { CELL_SIZE, cellOf, requireName, type Rows, sliceRows } from "../../core/values/mod.ts";
import type { Database } from "../database.ts";
import { Table } from "../table/table.ts";
import { Vector } from "../vector.ts";
import { type Cursor, NONE } from "./cursor.ts";
import { type Logger, refuseKeyChange, type View } from "./view.ts";

export class ImportModule {
  private readonly hooks: ImportHooks;
  /** The cursor of the table imported to, if there is a merge hook. */
  private readonly merged?: Cursor;
  /** The address of the arriving row. */
  private arriving = 0;
  private readonly keyColumns: number[];

  constructor(private readonly view: View, logger: Logger) {
    const { module, schema, target } = view;
    this.keyColumns = target.kind === "var" ? [] : [...schema.keys.columns.keys()];
    this.hooks = module.start(this.context(logger), ["row", "merge", "end"]);
    if (this.hooks.merge !== undefined && target.kind !== "keys") this.merged = view.cursor(target);
  }

  /** Cuts a batch into single rows, each to be stored before the next is screened. */
  *singleRows(database: Database, batch: Rows): Generator<Rows> {
    const mark = scratch.mark();
    this.view.attach(database);
    for (let row = 0; row < batch.count; row++) yield sliceRows(batch, row, row + 1);
    scratch.release(mark);
    database.tidy();
  }

  /** Whether the hooks let a row in. They may change it. */
  admits(row: Rows): boolean {
    const { view, view: { module }, hooks, merged } = this;
    this.arriving = row.start;
    this.findKey(row);
    try {
      if (hooks.row !== undefined && !module.call(hooks.row, Reach.row)) return false;
      if (merged === undefined) return true;
      merged.row = this.mergeTarget(merged, row);
      return merged.row === NONE || module.call(hooks.merge!, Reach.row);
    } catch (error) {
      throw new ToolError(Exit.inputProcessing, `${view.place()}${module.describe(error)}`);
    } finally {
      if (merged !== undefined) merged.row = NONE;
    }
  }

  finish(database: Database): void {
    this.view.attach(database);
    this.view.module.finish(this.hooks.end);
  }

  private findKey(row: Rows): void {
    const { view, view: { database: { keys, codec } } } = this;
    if (this.keyColumns.length === 0) return;
    const word = codec.encode(row, this.keyColumns).start >> 2;
    const id = keys.findOne(words[word], words[word + 1]);
    view.key = id === NOT_FOUND ? NONE : id;
    if (view.key === NONE) return;
    for (const { part, schema } of view.cursors.values()) {
      if (part instanceof Vector && schema.kind === "vector") part.extend(keys.size);
    }
  }

  /** The stored row that the arriving one would be merged into. */
  private mergeTarget({ part, schema }: Cursor, row: Rows): number {
    const key = schema.kind === "var" ? 0 : this.view.key;
    if (key === NONE) return NONE;
    if (!(part instanceof Table)) return part.isSet[key] === 1 ? key : NONE;
    return part.mergeTarget({ ...row, start: cellOf(row, 0, this.keyColumns.length) }, key) ?? NONE;
  }

  private incoming(name: string): Found {
    const columns = importColumns(this.view.target);
    const index = requireName(columns, name);
    const column = columns[index];
    const cell = () => this.arriving + index * CELL_SIZE;
    return {
      column,
      reach: Reach.row,
      slot: {
        read: () => readCellSlot(column.type, cell()),
        write(value, end) {
          if (column.keyPart !== undefined) refuseKeyChange(column);
          writeCellSlot(column.type, cell(), value, end);
        },
      },
    };
  }

  private context(logger: Logger): Import {
    const { view, view: { module } } = this;
    return {
      // The import finds the rows to merge by their +key columns.
      ...view.context(
        logger,
        (table, column) =>
          column.isMergeKey
            ? { ...view.cursor(table).slot(column), write: () => refuseKeyChange(column) }
            : undefined,
      ),
      incoming: columnLookup(module, "incoming", (name) => this.incoming(name)),
      table: (name) => view.table(name).handle(),
      get hasKey() {
        module.require(Reach.row, "hasKey");
        return view.key !== NONE;
      },
    };
  }
}
