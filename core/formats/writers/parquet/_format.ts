/**
 * Parquet out. Any thread prints rows as the records of `bin`. The main thread cuts those into row
 * groups, and threads encode and compress a group each. A group depends on its rows alone, and not on
 * the blocks that they were read in, so the file is the same for any number of threads.
 */
import { words } from "../../../memory/mod.ts";
import { usageError } from "../../../messages/mod.ts";
import { cellOf, type ColumnType, isSlice, packedSize, type Rows } from "../../../values/mod.ts";
import { BIN_OUTPUT, LENGTH_SIZE } from "../../_binary.ts";
import type { OutputColumn, OutputFormat } from "../../_format.ts";

function checkColumns(columns: readonly OutputColumn[]): void {
  const labels = new Set<string>();
  for (const { label, printFormat } of columns) {
    if (printFormat !== undefined) {
      throw usageError(
        `${label}: a print format has no meaning in Parquet; remove +${printFormat}`,
      );
    }
    if (labels.has(label)) {
      throw usageError(`Parquet cannot have two columns called "${label}"; rename or drop one`);
    }
    labels.add(label);
  }
}

/** Notes the size of each row's record. */
function measure(types: readonly ColumnType[], rows: Rows, sizes: Int32Array): void {
  sizes.fill(types.reduce((sum, type) => sum + packedSize(type), LENGTH_SIZE), 0, rows.count);
  types.forEach((type, column) => {
    if (!isSlice(type)) return;
    for (
      let row = 0, cell = cellOf(rows, 0, column);
      row < rows.count;
      row++, cell += rows.stride
    ) {
      sizes[row] += words[(cell >> 2) + 1] - words[cell >> 2];
    }
  });
}

export const PARQUET_OUTPUT: OutputFormat = {
  syntax: "parquet",
  help: "Apache Parquet. A name that ends in .parquet implies it.",
  createWriter(columns, options) {
    checkColumns(columns);
    const types = columns.map(({ type }) => type);
    // Told of no nullable column, it puts no notice of missing values between the records.
    const records = BIN_OUTPUT.createWriter(
      columns.map(({ label, type }) => ({ label, type })),
      options,
    );
    return {
      measures: true,
      begin() {},
      write(rows, out, sizes) {
        records.write(rows, out);
        if (sizes !== undefined) measure(types, rows, sizes);
      },
    };
  },
  async createAssembler(columns, sink, threads) {
    const { ParquetAssembler } = await import("./_assembler.ts");
    return new ParquetAssembler(columns, sink, threads);
  },
};
