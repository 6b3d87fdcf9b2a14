/** Compiles a bound scan into one function that walks keys. */
import { Code } from "../../core/expr/code.ts";
import { emit } from "../../core/expr/emit.ts";
import { read } from "../../core/expr/tree.ts";
import { scratch } from "../../core/memory/arena.ts";
import { emitChain } from "../../core/rules/emit_chain.ts";
import { SCRATCH_LIMIT } from "../../core/rules/program.ts";
import { emitCollect } from "../../core/rules/rule.ts";
import type { StoredColumn } from "../../core/store/column.ts";
import { inSegments } from "../../core/udb/key_hash.ts";
import type { RowCollector } from "../../core/values/rows.ts";
import { DELETED, Table } from "../table.ts";
import { Vector } from "../vector.ts";
import type { BoundScan } from "./bind.ts";
import { emitRead, emitWrite } from "./columns.ts";
import { ReadAhead } from "./read_ahead.ts";
import type { Section } from "./rules.ts";

/** A call of `walk` returns after about this many keys and rows, so that the server can breathe. */
const WORK_PER_CALL = 8 * 1024;

/** How far a scan has come. */
export interface Progress {
  /** The key in work, or else the next to do. */
  key: number;
  /** The keys and rows that have passed the rules. */
  keys: number;
  rows: number;
}

export interface CompiledScan {
  /** Runs the `-var` rules. */
  begin(): void;
  /** Walks some keys from `progress.key` on. */
  walk(): void;
  /** Runs the rules on Var's one row, where that is the scan's table. */
  finish(): void;
  /** Finishes with all strings in the scratch area, and resets it. */
  settle(): void;
  /** Stores Var back. */
  save(): void;
  dispose(): void;
}

class ScanCompiler {
  private readonly code = new Code();

  constructor(
    private readonly scan: BoundScan,
    private readonly progress: Progress,
    private readonly collector?: RowCollector,
  ) {}

  compile(): CompiledScan {
    const { code, scan: { database, context: { columns: { variables } }, setup, own, module } } =
      this;
    const stored = database.variables.store.columns;
    code.line(`const progress = ${code.constant(this.progress)};`);
    variables.forEach((variable, index) =>
      variable.declare(code, emitRead(code, stored[index], "0"))
    );
    code.block("function begin()", () => setup.forEach((step) => emit(step, code)));
    code.block("function walk()", () => this.counting(() => this.walk()));
    code.block("function finish()", () => {
      module?.emitEnd(code);
      if (own.scope.table.kind === "var") {
        this.counting(() =>
          this.section(own, () => {
            module?.emitRow(code);
            this.deliver();
          })
        );
      }
    });
    code.block("function settle()", () => {
      if (this.collector !== undefined) code.line(`${code.constant(this.collector)}.flush();`);
      for (const variable of variables) variable.emitKeep(code);
      code.line("scratch.reset();");
    });
    code.block("function save()", () => {
      variables.forEach((variable, index) =>
        variable.isWritten && emitWrite(code, stored[index], "0", variable.read())
      );
      if (variables.some(({ isWritten }) => isWritten)) {
        code.line(`${code.constant(database.variables.isSet)}[0] = 1;`);
      }
    });
    code.line("return { begin, walk, finish, settle, save };");
    const dispose = () => [code, ...variables].forEach((owner) => owner.dispose());
    return { ...code.build<Omit<CompiledScan, "dispose">>(), dispose };
  }

  /** Keeps the progress in local variables while `body` runs. */
  private counting(body: () => void): void {
    this.code.line("let { key, keys, rows } = progress, work = 0, keyRows = 0;");
    this.code.block("try", body);
    this.code.block(
      "finally",
      () => this.code.line("progress.key = key; progress.keys = keys; progress.rows = rows;"),
    );
  }

  private walk(): void {
    const {
      code,
      scan: { database: { keys }, plan: { segments, mostKeys, mostRows }, groups, own, module },
    } = this;
    const keyCount = code.constant(keys.size);
    code.block(`keys: for (; key < ${keyCount} && work++ < ${WORK_PER_CALL}; key++)`, () => {
      for (const [count, most] of [["keys", mostKeys], ["rows", mostRows]] as const) {
        if (most !== undefined) {
          code.line(`if (${count} >= ${code.constant(most)}) { key = ${keyCount}; break; }`);
        }
      }
      module?.emitIfStopped(code, `key = ${keyCount}; break;`);
      if (segments !== undefined) {
        const isSampled = (key: number) => inSegments(segments, keys.load(key), scratch.top);
        code.line(`if (!${code.constant(isSampled)}(key)) continue;`);
      }
      code.block("groups:", () => this.groups(groups.length - 1));
      if (own.scope.table.kind === "var") {
        module?.emitKey(code);
        return code.line("keys++;");
      }
      code.line("keyRows = 0;");
      this.section(own, () => {
        module?.emitRow(code);
        code.line("if (keyRows++ === 0) keys++;");
        this.deliver();
        module?.emitIfStopped(code, "break;");
        const { mostRowsPerKey } = this.scan.plan;
        if (mostRowsPerKey !== undefined) {
          code.line(`if (keyRows >= ${code.constant(mostRowsPerKey)}) break;`);
        }
        if (mostRows !== undefined) code.line(`if (rows >= ${code.constant(mostRows)}) break;`);
      }, () => module?.emitKey(code));
    });
  }

  /** Each group's block holds those before it, so that leaving a later block skips the groups between. */
  private groups(last: number): void {
    if (last < 0) return;
    this.code.block(`group${last}:`, () => {
      this.groups(last - 1);
      this.section(this.scan.groups[last], () => {});
    });
  }

  /**
   * Runs a section's rules on each of the key's rows, and then `passed` on those that pass them.
   * `begun` comes between its `-bvar` rules and its first row.
   */
  private section(
    { scope, setup, chain, post }: Section,
    passed: () => void,
    begun?: () => void,
  ): void {
    const { code } = this;
    const { readInTables } = this.scan.context.columns;
    const ruleColumns: StoredColumn[] = [];
    const body = () => {
      code.line(`if (scratch.overflow > ${SCRATCH_LIMIT}) settle();`);
      code.line("let resume = 0;");
      readInTables.clear();
      emitChain(chain, code);
      ruleColumns.push(...readInTables);
      passed();
    };
    for (const step of setup) emit(step, code);
    begun?.();
    const part = this.scan.database.part(scope.table);
    if (part instanceof Table) {
      const starts = code.constant(part.starts);
      code.block(
        `for (let at = ${starts}[key], end = ${starts}[key + 1], rowNumber = 0; at < end; at++, work++)`,
        () => {
          code.line(`const row = ${code.constant(part.order)}[at];`);
          if (this.scan.context.thinned.has(part)) {
            code.line(`if (${code.constant(part.owners)}[row] === ${DELETED}) continue;`);
          }
          code.line("rowNumber++;");
          // Where rules may drop rows, the columns that only the output reads are not worth reading ahead.
          code.prefixed(
            () => this.readAhead(part, chain.length > 0 ? ruleColumns : [...readInTables]),
            body,
          );
        },
      );
    } else {
      code.block("do", body);
      code.line("while (false);");
    }
    if (post !== "") code.line(post);
  }

  private readAhead(table: Table, columns: readonly StoredColumn[]): void {
    if (columns.length === 0) return;
    const ahead = this.code.constant(new ReadAhead(table.order, columns));
    this.code.line(`if (at >= ${ahead}.end) ${ahead}.from(at);`);
  }

  private deliver(): void {
    const { code, collector, scan: { exported } } = this;
    code.line("rows++;");
    if (collector !== undefined) {
      emitCollect(
        code,
        collector,
        exported.map(({ type }) => type),
        exported.map(read),
      );
    }
  }
}

/** The code holds the database's arrays, so the database must not change in size while it lives. */
export function compileScan(
  scan: BoundScan,
  progress: Progress,
  collector?: RowCollector,
): CompiledScan {
  const keyCount = scan.database.keys.size;
  for (const table of scan.context.walked) table.group(keyCount);
  for (const part of scan.database.keyedParts) if (part instanceof Vector) part.extend(keyCount);
  return new ScanCompiler(scan, progress, collector).compile();
}
