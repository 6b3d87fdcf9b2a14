/** Functions of numbers. Where C has one of the same name, they give what it gives. */
import type { Integer } from "../../values/mod.ts";
import { asOperator, call, type Node } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

/** As with C's fmin and fmax, nan loses to any number. */
function smaller(first: Integer, second: Integer): Integer {
  return second < first || first !== first ? second : first;
}

function greater(first: Integer, second: Integer): Integer {
  return second > first || first !== first ? second : first;
}

function bindExtreme(args: Call, pick: typeof smaller): Node {
  const places = args.placesFrom(0);
  const type = places.some((index) => args.number(index).type === "float") ? "float" : "integer";
  // Halving keeps the tree shallow, however many arguments there are.
  const best = (values: Node[]): Node => {
    if (values.length === 1) return values[0];
    const half = values.length >> 1;
    const node = call(type, pick, best(values.slice(0, half)), best(values.slice(half)));
    return asOperator(pick === smaller ? "min" : "max", node);
  };
  return best(places.map((index) => args[type](index)));
}

function roundAwayFromZero(value: number): number {
  return value < 0 ? -Math.round(-value) : Math.round(value);
}

function magnitude(value: Integer): Integer {
  if (typeof value === "number") return Math.abs(value);
  return value < 0n ? -value : value;
}

/** JavaScript gives nan for these two cases. */
function power(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

function infinitySign(value: number): number {
  return value === Infinity ? 1 : value === -Infinity ? -1 : 0;
}

function ofFloat(
  name: string,
  help: string,
  compute: (value: number) => number,
): ExpressionFunction {
  return { syntax: `${name}(Number)`, help, bind: (args) => call("float", compute, args.float(0)) };
}

export const MATH_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "Min(Number, Number [, Number...])",
    help: "The smallest. It is a float if any of them is.",
    bind: (args) => bindExtreme(args, smaller),
  },
  {
    syntax: "Max(Number, Number [, Number...])",
    help: "The greatest. It is a float if any of them is.",
    bind: (args) => bindExtreme(args, greater),
  },
  {
    syntax: "Abs(Number)",
    help: "The number without its sign. An integer stays one.",
    bind: (args) => call(args.number(0).type, magnitude, args.number(0)),
  },
  ofFloat("Ceil", "The nearest whole number that is not smaller.", Math.ceil),
  ofFloat("Floor", "The nearest whole number that is not greater.", Math.floor),
  ofFloat("Round", "The nearest whole number. A half goes away from zero.", roundAwayFromZero),
  ofFloat("Sqrt", "The square root.", Math.sqrt),
  ofFloat("Cbrt", "The cube root.", Math.cbrt),
  ofFloat("Log", "The natural logarithm.", Math.log),
  ofFloat("Log10", "The logarithm to base 10.", Math.log10),
  ofFloat("Exp", "e to this power.", Math.exp),
  ofFloat("Exp10", "10 to this power.", (exponent) => 10 ** exponent),
  {
    syntax: "Pow(Number, Power)",
    help: "Number to a power.",
    bind: (args) => call("float", power, args.float(0), args.float(1)),
  },
  {
    syntax: "IsNaN(Number)",
    help: "Whether it is nan.",
    bind: (args) => call("boolean", Number.isNaN, args.float(0)),
  },
  {
    syntax: "IsInf(Number)",
    help: "1 for inf, -1 for -inf, and otherwise 0.",
    bind: (args) => call("integer", infinitySign, args.float(0)),
  },
];
