/** The rows that a module writes under `-scn`. They travel as those of an export do. */
import { Arena, OutputBuffer, returned } from "../../core/memory/mod.ts";
import { engineValue, writeCellSlot } from "../../core/modules/mod.ts";
import { writeRowFrames } from "../../core/udb/mod.ts";
import { cellOf, type Column, RowBuffer } from "../../core/values/mod.ts";
import type { Outbox } from "../outbox.ts";

export class CustomOutput {
  private readonly strings = new Arena();
  private readonly buffer = new OutputBuffer();
  private readonly rows: RowBuffer;

  constructor(private readonly columns: readonly Column[], private readonly outbox: Outbox) {
    this.rows = new RowBuffer(columns.length);
  }

  write(values: readonly unknown[]): void {
    const { columns, rows, strings } = this;
    if (values.length !== columns.length) {
      throw new Error(`the output has ${columns.length} columns, not ${values.length}`);
    }
    columns.forEach((column, index) => {
      const value = engineValue(column, values[index], strings);
      writeCellSlot(column.type, cellOf(rows, rows.count, index), value, returned.end);
    });
    if (++rows.count === rows.capacity || strings.overflow > 0) this.flush();
  }

  flush(): void {
    const { columns, rows, buffer } = this;
    if (rows.count > 0) writeRowFrames(columns.map(({ type }) => type), rows, buffer);
    rows.count = 0;
    this.strings.reset();
    for (const frames of buffer.take()) this.outbox.send(frames);
  }

  dispose(): void {
    this.strings.reset();
    this.rows.dispose();
    this.buffer.dispose();
  }
}
