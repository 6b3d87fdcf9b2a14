/** Functions that test for missing values. */
import { toFloat } from "../_coerce.ts";
import { emit, holding } from "../_emit.ts";
import { carried, choice, custom, native, type Node } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

/** Whether a value is missing. Only a column's number can be, and an empty string counts too. */
function isNull(value: Node): Node {
  if (value.type === "string") {
    return native("boolean", (start, end) => `${start} === ${end}`, value);
  }
  if (value.kind === "read") value.variable.isTestedForMissing = true;
  const tested = value.kind === "read" ? carried(value.variable) : value;
  return custom("boolean", (code) => ({ value: code.keep(emit(tested, code).missing ?? "false") }));
}

function bindIfNull(args: Call): Node {
  const value = args.value(0);
  if (value.type === "address") throw args.mustBe(0, "a number or a string");
  if (value.type === "string") {
    const other = args.string(1);
    return holding(value, (held) => choice(isNull(held), other, held));
  }
  const other = args.number(1);
  const [first, second] = value.type === other.type ? [value, other] : [value, other].map(toFloat);
  return value.kind === "read" ? choice(isNull(value), second, first) : first;
}

export const MISSING_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "IsNull(Value)",
    help: "1 if a column's number is missing or a string is empty, else 0.",
    bind: (args) => isNull(args.value(0)),
  },
  {
    syntax: "IfNull(Value, Other)",
    help: "Other where IsNull(Value) holds, else Value.",
    bind: bindIfNull,
  },
];
