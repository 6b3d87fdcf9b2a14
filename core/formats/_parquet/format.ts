/**
 * Parquet. Only this file is loaded with the tools. The records that pass between threads are
 * slices (`slice.ts`), and each splitter reads their pages from the file itself.
 */
import { usageError } from "../../messages/mod.ts";
import type { TypedFormat } from "../_format.ts";
import { countRows } from "./slice.ts";

/** The second is for a file whose footer is encrypted. */
const MAGICS = ["PAR1", "PARE"];
/** The first byte of a page header, and of the footer that follows at once if there are no rows. */
const THRIFT_START = 0x15;

let loaded: typeof import("./splitter.ts") | undefined;

async function load(): Promise<void> {
  loaded ??= await import("./splitter.ts");
}

/** A magic could begin a text, so a header must follow it, or the length of an encrypted one. */
function recognize(head: Uint8Array): boolean {
  return (head[4] === THRIFT_START || head[7] === 0) &&
    MAGICS.includes(String.fromCharCode(...head.subarray(0, 4)));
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
