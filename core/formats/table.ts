/** The formats, by the attribute that selects each. */
import { AQ_INPUT, AQ_OUTPUT, BIN_INPUT, BIN_OUTPUT } from "./binary.ts";
import { DELIMITED_INPUT } from "./delimited/reader.ts";
import { DELIMITED_OUTPUT } from "./writers/delimited.ts";
import { DIVIDED_INPUT, FIXED_INPUT } from "./delimited/divided.ts";
import type { InputFormat, OutputFormat } from "./format.ts";
import { TABLE_INPUT } from "./markup/html_table.ts";
import { JSON_INPUT } from "./json/reader.ts";
import { JSON_OUTPUT } from "./writers/json.ts";
import { TABLE_OUTPUT } from "./writers/table.ts";
import { XML_INPUT } from "./markup/xml.ts";

export const INPUT_FORMATS: Readonly<Record<string, InputFormat>> = {
  csv: DELIMITED_INPUT,
  div: DIVIDED_INPUT,
  fix: FIXED_INPUT,
  tab: TABLE_INPUT,
  jsn: JSON_INPUT,
  xml: XML_INPUT,
  bin: BIN_INPUT,
  aq: AQ_INPUT,
};

export const OUTPUT_FORMATS: Readonly<Record<string, OutputFormat>> = {
  csv: DELIMITED_OUTPUT,
  jsn: JSON_OUTPUT,
  table: TABLE_OUTPUT,
  bin: BIN_OUTPUT,
  aq: AQ_OUTPUT,
};
