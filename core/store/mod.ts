/** Rows that outlast their batch: by column, packed, or as printed text. */
export * from "./_column.ts";
export * from "./_moves.ts";
export * from "./_packed_row.ts";
export * from "./_printed_rows.ts";
export * from "./_row_store.ts";
export * from "./_sort_words.ts";
export * from "./_sorted_rows.ts";
export * from "./_widths.ts";
