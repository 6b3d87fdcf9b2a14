/** Every function of the expression language, by family. */
import { nearest, usageError } from "../../messages/mod.ts";
import { sameName } from "../../values/mod.ts";
import { tokenize } from "../lexer.ts";
import { type ExpressionFunction, functionName } from "./call.ts";
import { COLUMN_FUNCTIONS } from "./column.ts";
import { COMPARISON_FUNCTIONS } from "./comparison.ts";
import { CONVERSION_FUNCTIONS } from "./conversion.ts";
import { DATE_FUNCTIONS } from "./date.ts";
import { ENCODING_FUNCTIONS } from "./encoding.ts";
import { KEY_FUNCTIONS } from "./key.ts";
import { MATH_FUNCTIONS } from "./math.ts";
import { MISSING_FUNCTIONS } from "./missing.ts";
import { QUERY_FUNCTIONS } from "./query.ts";
import { REGEX_FUNCTIONS } from "./regex.ts";
import { STRING_FUNCTIONS } from "./string.ts";
import { VISITOR_FUNCTIONS } from "./visitor.ts";

/** The families, under their titles in the help. */
export const FAMILIES: Readonly<Record<string, readonly ExpressionFunction[]>> = {
  "Conversion functions": CONVERSION_FUNCTIONS,
  "Number functions": MATH_FUNCTIONS,
  "String functions": STRING_FUNCTIONS,
  "Comparison functions": COMPARISON_FUNCTIONS,
  "Regular expression functions": REGEX_FUNCTIONS,
  "Date functions": DATE_FUNCTIONS,
  "Encoding functions": ENCODING_FUNCTIONS,
  "Key and hash functions": KEY_FUNCTIONS,
  "Functions of missing values": MISSING_FUNCTIONS,
  "Column functions": COLUMN_FUNCTIONS,
  "Query functions": QUERY_FUNCTIONS,
  "Visitor functions": VISITOR_FUNCTIONS,
};

const FUNCTIONS = Object.values(FAMILIES).flat();

function lookUp(name: string): ExpressionFunction | undefined {
  return FUNCTIONS.find((entry) => sameName(functionName(entry), name));
}

export function findFunction(name: string): ExpressionFunction {
  const found = lookUp(name);
  if (found !== undefined) return found;
  const near = nearest(name, FUNCTIONS.map(functionName));
  const advice = near === undefined ? "--help lists the functions" : `did you mean ${near}()?`;
  throw usageError(`no function ${name}(); ${advice}`);
}

/** Whether an expression calls a function that stores in columns. */
export function setsColumns(source: string): boolean {
  return tokenize(source).some(({ text }, index, tokens) =>
    tokens[index + 1]?.text === "(" && lookUp(text)?.setsColumns
  );
}
