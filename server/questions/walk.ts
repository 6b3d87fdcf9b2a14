/** Compiles a question into one function that walks keys, and each key's rows in order of time. */
import {
  Code,
  custom,
  emit,
  emitStore,
  type Node,
  type Operand,
  toFloat,
} from "../../core/expr/mod.ts";
import { scratch } from "../../core/memory/mod.ts";
import { SCRATCH_LIMIT } from "../../core/rules/mod.ts";
import { cellOf, RowCollector, type Rows } from "../../core/values/mod.ts";
import type { BoundScan } from "../scan/bind.ts";
import type { Range } from "../table/runs.ts";
import { Table } from "../table/table.ts";
import { type Answer, asHeld } from "./answer.ts";
import { TimeOrder } from "./time_order.ts";

/**
 * In the code, `key` is the key at hand and `row` its row. `at` counts through its rows up to `end`,
 * so that one loop goes on where the last one stopped.
 */
export class KeyWalk {
  readonly code = new Code();
  /** Set by a question that keeps a string or an unfinished row from one row to the next. */
  holdsRows = false;
  private readonly collectors: RowCollector[] = [];
  /** The rows of `giver`. The code keeps their end in `out`, which is quicker than a field. */
  private given?: RowCollector;
  private readonly order?: TimeOrder;
  private mark = 0;

  /** `time` is absent where the order does not matter. */
  constructor(
    private readonly scan: BoundScan,
    private readonly time: Node | undefined,
    isOrdered: boolean,
  ) {
    if (time !== undefined && !isOrdered) this.order = new TimeOrder();
  }

  /** Writes a loop over the rows that are left and pass the filters. */
  eachRow(body: () => void): void {
    const { code, order } = this;
    code.block("for (; at < end; at++)", () => {
      code.line(`const row = ${order === undefined ? "at" : "first + places[at - first]"};`);
      const rest = () => {
        for (const filter of this.scan.own.conditions) {
          code.line(`if (!${this.value(filter)}) continue;`);
        }
        body();
      };
      if (this.holdsRows) rest();
      else this.settlingBefore(rest);
    });
  }

  /** Writes a loop that stops just past the next row that passes a test, having run `found` on it. */
  findRow(test: Node | undefined, found: () => void): void {
    this.eachRow(() => {
      if (test !== undefined) this.code.line(`if (!${this.value(test)}) continue;`);
      found();
      this.code.line("at++; break;");
    });
  }

  value(node: Node): string {
    return emit(node, this.code).value;
  }

  /** The time of the row at hand. */
  timeOfRow(): string {
    return this.value(toFloat(this.time!));
  }

  /** The time of another row of the key. */
  timeOf(row: string): string {
    const { code } = this;
    const time = code.name("time");
    code.line(`let ${time} = 0;`);
    code.block("", () => {
      code.line(`const row = ${row};`);
      code.line(`${time} = ${this.timeOfRow()};`);
    });
    return time;
  }

  /** Collectors are flushed in the order that they were made. */
  collector(width: number, deliver: (rows: Rows) => void): RowCollector {
    this.collectors.push(new RowCollector(width, deliver));
    return this.collectors.at(-1)!;
  }

  /** Makes the function that writes the code to give one row. A question has at most one. */
  giver(columns: readonly Answer[], deliver: (rows: Rows) => void): (values: Node[]) => void {
    const { code } = this;
    const rows = this.given = this.collector(columns.length, deliver);
    const types = asHeld(columns).map(({ type }) => type);
    return (values) => {
      const operands = values.map((value) => emit(value, code));
      code.block(`if (out === ${code.constant(cellOf(rows, rows.capacity, 0))})`, () => {
        this.emitHandOver(`${code.constant(rows)}.flush();`);
      });
      operands.forEach((operand, column) => emitStore(code, types[column], "out", column, operand));
      code.line(`out += ${rows.stride};`);
    };
  }

  compile(emitKey: () => void): (keys: Range) => void {
    const { code, scan: { context: { columns } } } = this;
    const range = { from: 0, to: 0 };
    code.reusableFunction("walk", () => {
      const bounds = code.constant(range);
      const declare = () => {
        for (const variable of columns.variables) variable.emitDeclaration(code);
        code.line(`let out = ${code.constant(this.given?.start ?? 0)};`);
      };
      code.prefixed(declare, () => {
        code.block(
          `for (let key = ${bounds}.from | 0, to = ${bounds}.to | 0; key < to; key++)`,
          () => {
            this.settlingBefore(() => {
              this.emitRun();
              emitKey();
            });
          },
        );
        this.emitSettle();
      });
    });
    code.line("return walk;");
    const { program, constants } = code.buildReusable<(constants: unknown[]) => void>();
    return ([from, to]) => {
      Object.assign(range, { from, to });
      this.mark = scratch.mark();
      try {
        program(constants);
      } finally {
        scratch.release(this.mark);
      }
    };
  }

  dispose(): void {
    for (const owner of [this.code, ...this.collectors]) owner.dispose();
  }

  /** Finishes with the strings in the scratch area, and frees them. */
  settle(): void {
    for (const collector of this.collectors) collector.flush();
    scratch.release(this.mark);
  }

  /** Writes `body`, and if that makes strings, first the code that frees them once they are many. */
  private settlingBefore(body: () => void): void {
    const { code, code: { scratchUses } } = this;
    code.prefixed(() => {
      if (code.scratchUses === scratchUses) return;
      code.block(`if (scratch.overflow > ${SCRATCH_LIMIT})`, () => this.emitSettle());
    }, body);
  }

  private emitSettle(): void {
    this.emitHandOver(`${this.code.constant(this)}.settle();`);
  }

  /** Writes a statement that flushes the rows of `giver`, which must first be told their number. */
  private emitHandOver(statement: string): void {
    const { code, given } = this;
    if (given === undefined) return code.line(statement);
    const start = code.constant(given.start);
    code.line(`${code.constant(given)}.count = (out - ${start}) / ${given.stride} | 0;`);
    code.line(`${statement} out = ${start};`);
  }

  /** Finds the key's rows. A vector has just one. */
  private emitRun(): void {
    const { code, order, scan: { database, own } } = this;
    const part = database.part(own.scope.table);
    if (!(part instanceof Table)) return code.line("let at = 0; const first = 0, end = 1;");
    const [begins, ends] = [part.runs.begins, part.runs.ends].map((array) => code.constant(array));
    code.line(`let at = ${begins}[key]; const first = at, end = ${ends}[key];`);
    if (order === undefined) return;
    const times = code.keep(`${code.constant(order)}.roomFor(end - first)`);
    code.block("for (let row = first; row < end; row++)", () => {
      code.line(`${times}[row - first] = ${this.timeOfRow()};`);
    });
    code.line(`const places = ${code.constant(order)}.sort(end - first);`);
  }
}

/** A value that the code has under a name already. */
export function local(operand: string | Operand): Node {
  return custom("integer", () => typeof operand === "string" ? { value: operand } : operand);
}
