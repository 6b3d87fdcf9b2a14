/** The formats that can be written, by the attribute that selects each. */
import { AQ_OUTPUT, BIN_OUTPUT } from "./_binary.ts";
import type { OutputFormat } from "./_format.ts";
import { BAR_OUTPUT, PAGE_OUTPUT } from "./writers/_charts.ts";
import { DELIMITED_OUTPUT } from "./writers/_delimited.ts";
import { JSON_OUTPUT } from "./writers/_json.ts";
import { PARQUET_OUTPUT } from "./writers/parquet/_format.ts";
import { TABLE_OUTPUT } from "./writers/_table.ts";
import { WORKBOOK_OUTPUT } from "./writers/_workbook.ts";

export const OUTPUT_FORMATS: Readonly<Record<string, OutputFormat>> = {
  csv: DELIMITED_OUTPUT,
  jsn: JSON_OUTPUT,
  table: TABLE_OUTPUT,
  bar: BAR_OUTPUT,
  html: PAGE_OUTPUT,
  bin: BIN_OUTPUT,
  aq: AQ_OUTPUT,
  parquet: PARQUET_OUTPUT,
  xlsx: WORKBOOK_OUTPUT,
};
