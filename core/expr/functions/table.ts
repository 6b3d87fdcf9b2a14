/** Every function of the expression language, by family. */
import { usageError } from "../../cli/errors.ts";
import { nearest } from "../../cli/suggest.ts";
import { type ExpressionFunction, functionName } from "./call.ts";
import { COMPARISON_FUNCTIONS } from "./comparison.ts";
import { CONVERSION_FUNCTIONS } from "./conversion.ts";
import { DATE_FUNCTIONS } from "./date.ts";
import { MATH_FUNCTIONS } from "./math.ts";
import { STRING_FUNCTIONS } from "./string.ts";
import { UDB_FUNCTIONS } from "./udb.ts";

export const FUNCTIONS: readonly ExpressionFunction[] = [
  ...CONVERSION_FUNCTIONS,
  ...MATH_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...COMPARISON_FUNCTIONS,
  ...DATE_FUNCTIONS,
  ...UDB_FUNCTIONS,
];

export function findFunction(name: string): ExpressionFunction {
  const found = FUNCTIONS.find((entry) => functionName(entry).toLowerCase() === name.toLowerCase());
  if (found !== undefined) return found;
  const near = nearest(name, FUNCTIONS.map(functionName));
  throw usageError(
    `no function ${name}(); ${
      near === undefined ? "-h lists the functions" : `did you mean ${near}()?`
    }`,
  );
}
