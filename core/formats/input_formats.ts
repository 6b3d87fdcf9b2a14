/** The formats that can be read, by the attribute that selects each. */
import { AQ_INPUT, BIN_INPUT } from "./binary.ts";
import { DELIMITED_INPUT } from "./delimited/reader.ts";
import { DIVIDED_INPUT, FIXED_INPUT } from "./delimited/divided.ts";
import type { InputFormat } from "./format.ts";
import { TABLE_INPUT } from "./markup/html_table.ts";
import { JSON_INPUT } from "./json/reader.ts";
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
