/** The formats that can be written, by the attribute that selects each. */
import { AQ_OUTPUT, BIN_OUTPUT } from "./binary.ts";
import type { OutputFormat } from "./format.ts";
import { DELIMITED_OUTPUT } from "./writers/delimited.ts";
import { JSON_OUTPUT } from "./writers/json.ts";
import { TABLE_OUTPUT } from "./writers/table.ts";

export const OUTPUT_FORMATS: Readonly<Record<string, OutputFormat>> = {
  csv: DELIMITED_OUTPUT,
  jsn: JSON_OUTPUT,
  table: TABLE_OUTPUT,
  bin: BIN_OUTPUT,
  aq: AQ_OUTPUT,
};
