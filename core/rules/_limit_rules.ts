/** The rules `-top` and `-uniq`, which keep a row or not by the rows before it. */
import { parseCount } from "../cli/mod.ts";
import { carried, custom, emit, emitStore } from "../expr/mod.ts";
import { KeyCodec } from "../keys/key_codec.ts";
import { KeyTable } from "../keys/mod.ts";
import { scratch } from "../memory/mod.ts";
import { type ColumnType, RowBuffer } from "../values/mod.ts";
import type { Rule } from "./_rule.ts";

export const TOP_RULE: Rule = {
  syntax: "-top Count",
  help: "Keep the first rows that reach this point, and then stop reading.",
  bind({ args }, { scope }) {
    const rows = { left: parseCount(args[0], "-top") };
    scope.isOrdered = true;
    const action = custom("boolean", (code) => {
      const left = code.keep(`--${code.constant(rows)}.left`);
      code.line(`if (${left} <= 0) quitting = true;`);
      return { value: code.keep(`${left} >= 0`) };
    });
    return { action, filters: true };
  },
};

/** A test of whether the cells at `row` differ from all that it was given before. */
function noveltyTest(types: readonly ColumnType[], row: number): () => boolean {
  const codec = new KeyCodec(types);
  const columns = [...types.keys()];
  const seen = new KeyTable();
  return () => {
    const known = seen.size;
    const start = codec.encodeRow(row, columns);
    const id = seen.internOne(start, scratch.top);
    scratch.top = start;
    return id === known;
  };
}

export const UNIQ_RULE: Rule = {
  syntax: "-uniq [Column...]",
  help: "Keep only the first row with each value of the columns. Default: all columns.",
  bind({ args }, { scope }) {
    const variables = args.length > 0 ? args.map((name) => scope.variable(name)) : scope.columns;
    const types = variables.map(({ type }) => type);
    const values = variables.map(carried);
    const { start } = new RowBuffer(types.length, 1);
    const isNew = noveltyTest(types, start);
    scope.isOrdered = true;
    const action = custom("boolean", (code) => {
      values.forEach((value, column) =>
        emitStore(code, types[column], `${start}`, column, emit(value, code))
      );
      return { value: code.keep(`${code.constant(isNew)}()`) };
    });
    return { action, filters: true };
  },
};
