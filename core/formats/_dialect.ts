import type { Attributes } from "../cli/mod.ts";
import { CARRIAGE_RETURN, COMMA, LINE_FEED, QUOTE, TAB } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";

/** The separator and quoting that `csv`, `sep=`, `tsv` and `noq` ask for, in input or output. */
export function parseDialect(
  attributes: Attributes,
  format: string,
): { separator: number; quoted: boolean } {
  const given = attributes.oneOf(["sep", "tsv"]);
  if (given !== undefined && format !== "csv") {
    throw usageError(`${given} and ${format} exclude each other`);
  }
  const separator = attributes.byte("sep") ?? (given === "tsv" ? TAB : COMMA);
  const quoted = !attributes.has("noq") && (attributes.has("csv") || given === undefined);
  if (quoted && [QUOTE, LINE_FEED, CARRIAGE_RETURN].includes(separator)) {
    throw usageError("the separator of csv cannot be a quote or a line end");
  }
  return { separator, quoted };
}
