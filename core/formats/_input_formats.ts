/** The formats that can be read, by the attribute that selects each. */
import { AQ_INPUT, BIN_INPUT } from "./_binary.ts";
import { DIVIDED_INPUT, FIXED_INPUT } from "./_delimited/divided.ts";
import { DELIMITED_INPUT } from "./_delimited/reader.ts";
import type { InputFormat, TypedFormat } from "./_format.ts";
import { JSON_INPUT } from "./_json/reader.ts";
import { LOG_INPUT } from "./_logs/reader.ts";
import { TABLE_INPUT } from "./_markup/html_table.ts";
import { XML_INPUT } from "./_markup/xml.ts";
import { PARQUET_INPUT } from "./_parquet/format.ts";

const FORMATS = {
  csv: DELIMITED_INPUT,
  div: DIVIDED_INPUT,
  fix: FIXED_INPUT,
  tab: TABLE_INPUT,
  jsn: JSON_INPUT,
  xml: XML_INPUT,
  log: LOG_INPUT,
  parquet: PARQUET_INPUT,
  bin: BIN_INPUT,
  aq: AQ_INPUT,
};

export type InputFormatName = keyof typeof FORMATS;
export const INPUT_FORMATS: Readonly<Record<string, InputFormat>> = FORMATS;
export const TYPED_FORMATS = Object.entries(INPUT_FORMATS)
  .filter((entry): entry is [InputFormatName, TypedFormat] => !entry[1].text);

/** The entry of the typed format that an input's first bytes show, if any. */
export function recognizeFormat(head: Uint8Array): [InputFormatName, TypedFormat] | undefined {
  return TYPED_FORMATS.find(([, format]) => format.recognize?.(head));
}

/** The name of the format that reads the data of the format `name` where `-d` is given. */
export function formatWithSpec(name: string): string {
  const format = INPUT_FORMATS[name];
  return format.text ? name : format.withSpec ?? name;
}
