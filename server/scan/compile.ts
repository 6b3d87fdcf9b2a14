/** Compiles a bound scan into one function that walks keys. */
import { Code, emit, read } from "../../core/expr/mod.ts";
import { scratch } from "../../core/memory/mod.ts";
import { emitChain, emitCollect, SCRATCH_LIMIT } from "../../core/rules/mod.ts";
import { inSegments } from "../../core/udb/mod.ts";
import { isSlice, type RowCollector } from "../../core/values/mod.ts";
import { Table } from "../table/table.ts";
import type { BoundScan } from "./bind.ts";
import { withoutNeedlessRecovery, writtenBy } from "./effects.ts";
import type { Section } from "./rules.ts";
import { RowSkipper } from "./skipping.ts";

/** A call of `walk` returns after about this many keys and rows, so that the server can breathe. */
const WORK_PER_CALL = 8 * 1024;

/** How far a scan has come. */
export interface Progress {
  /** The key in work, or else the next to do. */
  key: number;
  /** The key that `walk` is to stop before. */
  end: number;
  /** The keys and rows that have passed the rules. */
  keys: number;
  rows: number;
}

/**
 * `begin` runs the `-var` rules. `walk` goes over some keys from `progress.key` on, at most up to
 * `progress.end`. `finish` runs the rules on Var's one row, where that is the scan's table.
 */
export type Step = "begin" | "walk" | "finish";

export interface CompiledScan {
  run(step: Step): void;
  dispose(): void;
}

class ScanCompiler {
  private readonly code = new Code();

  constructor(
    private readonly scan: BoundScan,
    private readonly progress: Progress,
    private readonly settle: () => void,
    private readonly collector?: RowCollector,
  ) {}

  compile(): CompiledScan {
    const { code, scan: { setup, own, module } } = this;
    this.entryPoint("begin", () => setup.forEach((step) => emit(step, code)));
    this.entryPoint("walk", () => this.walk());
    this.entryPoint("finish", () => {
      module?.emitEnd(code);
      if (own.scope.table.kind !== "var") return;
      this.section(own, () => {
        module?.emitRow(code);
        this.deliver();
      });
    });
    code.line("return { begin, walk, finish };");
    const { program, constants } = code.buildReusable<Record<Step, (table: unknown[]) => void>>();
    return { run: (step) => program[step](constants), dispose: () => code.dispose() };
  }

  /** Writes a function that keeps the progress and Var in local variables while `body` runs. */
  private entryPoint(name: Step, body: () => void): void {
    const { code, scan: { context: { columns: { variables } } } } = this;
    const progress = code.constant(this.progress);
    code.reusableFunction(name, () => {
      code.line(`const endKey = ${progress}.end | 0;`);
      code.line(`let key = ${progress}.key | 0, keys = ${progress}.keys | 0;`);
      code.line(`let rows = ${progress}.rows | 0, work = 0, keyRows = 0;`);
      code.prefixed(
        () => variables.forEach((variable) => variable.emitDeclaration(code)),
        () => code.block("try", body),
      );
      code.block("finally", () => {
        code.line(`${progress}.key = key; ${progress}.keys = keys; ${progress}.rows = rows;`);
        for (const variable of variables) variable.emitStore(code);
      });
    });
  }

  private walk(): void {
    const {
      code,
      scan: { database: { keys }, plan: { segments, mostKeys, mostRows }, groups, own, module },
    } = this;
    code.block(`keys: for (; key < endKey && work++ < ${WORK_PER_CALL}; key++)`, () => {
      for (const [count, most] of [["keys", mostKeys], ["rows", mostRows]] as const) {
        if (most !== undefined) {
          code.line(`if (${count} >= ${code.constant(most)}) { key = endKey; break; }`);
        }
      }
      module?.emitIfStopped(code, "key = endKey; break;");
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
      this.section(this.scan.groups[last]);
    });
  }

  /**
   * Runs a section's rules on each of the key's rows, and then `passed` on those that pass them.
   * `begun` comes between its `-bvar` rules and its first row.
   */
  private section(
    { scope, setup, chain, post }: Section,
    passed?: () => void,
    begun?: () => void,
  ): void {
    const { code } = this;
    const { context, module } = this.scan;
    const body = (skip?: () => void) => {
      const { scratchUses } = code;
      code.prefixed(() => {
        if (module !== undefined || code.scratchUses > scratchUses) this.emitSettle();
      }, () => {
        skip?.();
        code.line("let resume = 0;");
        emitChain(withoutNeedlessRecovery(chain, context), code);
        passed?.();
      });
    };
    for (const step of setup) emit(step, code);
    const reset = context.columns.variables.filter((variable) =>
      writtenBy(setup).includes(variable)
    );
    for (const variable of reset) variable.isKnownSet = true;
    begun?.();
    const part = this.scan.database.part(scope.table);
    if (part instanceof Table) {
      const begin = code.keep(`${code.constant(part.runs.begins)}[key]`);
      const end = code.keep(`${code.constant(part.runs.ends)}[key]`);
      code.line(`work += ${end} - ${begin};`);
      // A row's number is its distance from `first`, which moves on for each that is deleted already.
      code.block(`for (let row = ${begin}, first = row; row < ${end}; row++)`, () => {
        if (part.deleted) {
          code.line(`if (${code.constant(part.deleted)}[row]) { first++; continue; }`);
        }
        body(() => new RowSkipper(context, part, chain, passed !== undefined).emit(code, end));
      });
    } else {
      code.block("do", body);
      code.line("while (false);");
    }
    for (const variable of reset) variable.isKnownSet = false;
    if (post !== "") code.line(post);
  }

  private emitSettle(): void {
    const { code, scan: { context: { columns: { variables } } } } = this;
    const strings = variables.filter(({ type }) => isSlice(type));
    code.block(`if (scratch.overflow > ${SCRATCH_LIMIT})`, () => {
      for (const variable of strings) variable.emitStore(code);
      code.line(`${code.constant(this.settle)}();`);
      for (const variable of strings) variable.emitReload(code);
    });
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

/** `settle` must finish with the strings in the scratch area, keep those of Var, and free the rest. */
export function compileScan(
  scan: BoundScan,
  progress: Progress,
  settle: () => void,
  collector?: RowCollector,
): CompiledScan {
  return new ScanCompiler(scan, progress, settle, collector).compile();
}
