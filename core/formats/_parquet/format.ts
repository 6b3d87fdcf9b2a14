/**
 * Parquet. Only this file is loaded with the tools. The records that pass between threads are
 * slices (`slice.ts`), and each splitter reads their pages from the file itself.
 */
import { startsWith } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import type { TypedFormat } from "../_format.ts";
import { countRows } from "./slice.ts";

/** "PAR1", and then a page header or, where there are no rows, the footer. Both start alike. */
const MAGIC = [0x50, 0x41, 0x52, 0x31, 0x15];
/** "PARE", and then the length of an encrypted page header, which is short. */
const ENCRYPTED_MAGIC = [0x50, 0x41, 0x52, 0x45];

let loaded: typeof import("./splitter.ts") | undefined;

async function load(): Promise<void> {
  loaded ??= await import("./splitter.ts");
}

function recognize(head: Uint8Array): boolean {
  if (startsWith(head, ENCRYPTED_MAGIC)) return head[6] === 0 && head[7] === 0;
  return startsWith(head, MAGIC);
}

export const PARQUET_INPUT: TypedFormat = {
  syntax: "parquet",
  help: "Apache Parquet, which is also known by its content. -d may choose and convert columns.",
  text: false,
  label: "Parquet",
  description: "a Parquet file",
  converts: true,
  recognize,
  isDivisible: () => true,
  checkFields(fields) {
    if (fields.some((field) => field.width !== undefined || field.escape || field.separator)) {
      throw usageError("n=, esc, clf and sep: have no meaning in the parquet format");
    }
  },
  load,
  async open(window, given, options) {
    const [{ openParquet }] = await Promise.all([import("./open.ts"), load()]);
    return await openParquet(window, given, options);
  },
  countRecords: countRows,
  createSplitter: (layout) => new loaded!.ParquetSplitter(layout),
};
