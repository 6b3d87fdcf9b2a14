/** The functions that q and `ess query` have besides SQLite's own. */
import { Arena, encode, joinBytes, textOf } from "../../memory/mod.ts";
import { warnOnce } from "../../messages/mod.ts";
import type { Regex } from "../../patterns/mod.ts";
import { loadEncoders } from "../_charsets.ts";
import type { SqlValue } from "../_table.ts";
import { valueText } from "../_value_text.ts";
import { fitsInteger, fractionProblem, memoized, notNumber } from "./arguments.ts";
import type { Aggregate, SqlFunction } from "./define.ts";
import { deviation } from "./deviation.ts";
import { MATH_FUNCTIONS } from "./math.ts";
import { PATH_FUNCTIONS } from "./paths.ts";

const SHA_SIZES = ["1", "224", "256", "384", "512"];

function numberOf(value: SqlValue): number {
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  throw notNumber(value);
}

/** Gives a search, which leaves the groups of a match in the compiled pattern. */
async function loadSearch(): Promise<
  (pattern: SqlValue, subject: SqlValue) => { regex: Regex; found: boolean }
> {
  const { compileRegex } = await import("../../patterns/regex.ts");
  const regexOf = memoized((source) => compileRegex(encode(source), ["utf", "ucp"]));
  const subjects = new Arena();
  return (pattern, subject) => {
    const regex = regexOf(valueText(pattern));
    subjects.reset();
    const start = subjects.add(encode(valueText(subject)));
    return { regex, found: regex.search(start, subjects.top, start) };
  };
}

async function loadDigest(): Promise<
  (algorithm: string, value: SqlValue, encoding: SqlValue) => string
> {
  const [{ createHash }, findEncoder] = await Promise.all([import("node:crypto"), loadEncoders()]);
  return (algorithm, value, encoding) => {
    const encoder = findEncoder(valueText(encoding));
    if (encoder === undefined) throw new Error(`unknown encoding "${valueText(encoding)}"`);
    const content = encoder.encode(valueText(value));
    if (content === undefined) throw new Error(`${encoding} cannot hold "${valueText(value)}"`);
    return createHash(algorithm).update(joinBytes([encoder.mark, content])).digest("hex");
  };
}

function power(base: SqlValue, exponent: SqlValue): SqlValue {
  if (base === null || exponent === null) return null;
  const result = numberOf(base) ** numberOf(exponent);
  if (!Number.isFinite(result)) throw new Error("the result is not a finite real number");
  if (typeof base !== "bigint" || typeof exponent !== "bigint" || exponent < 0n) return result;
  const exact = base ** exponent;
  return fitsInteger(exact) ? exact : result;
}

function squareRoot(value: SqlValue): SqlValue {
  if (value === null) return null;
  if (numberOf(value) < 0) throw new Error(`${valueText(value)} is negative`);
  return Math.sqrt(numberOf(value));
}

function percentile(): Aggregate {
  const values: (number | bigint)[] = [];
  let fraction: number | undefined;
  return {
    add(value, given) {
      fraction ??= numberOf(given);
      if (value !== null) values.push(typeof value === "bigint" ? value : numberOf(value));
    },
    result() {
      const problem = fractionProblem(fraction ?? 0);
      // q 3.1.6 gives NULL and succeeds, and scripts may count on that.
      if (problem !== undefined) warnOnce(`warning: percentile gives NULL, since ${problem}`);
      if (values.length === 0 || problem !== undefined) return null;
      values.sort((first, second) => first < second ? -1 : Number(first > second));
      const rank = fraction! * (values.length - 1);
      const [below, above] = [Math.floor(rank), Math.ceil(rank)];
      if (below === above) return values[rank];
      return (above - rank) * Number(values[below]) + (rank - below) * Number(values[above]);
    },
  };
}

export const SQL_FUNCTIONS: readonly SqlFunction[] = [
  {
    syntax: "regexp(Pattern, Value)",
    help:
      "1 if the Perl-style pattern matches part of the value, or else 0. Also: Value REGEXP Pattern.",
    async load() {
      const search = await loadSearch();
      return (pattern, value) => BigInt(value !== null && search(pattern, value).found);
    },
  },
  {
    syntax: "regexp_extract(Pattern, Value, Group)",
    help: "The text of a group, where 0 is the first in parentheses, or NULL without a match.",
    async load() {
      const search = await loadSearch();
      return (pattern, value, group) => {
        if (value === null) return 0n;
        const { regex: { groupCount, groups }, found } = search(pattern, value);
        if (!found) return null;
        const index = numberOf(group) < 0 ? groupCount + numberOf(group) : numberOf(group);
        if (!Number.isInteger(index) || index < 0 || index >= groupCount) {
          throw new Error(`the pattern has no group ${group}; the first in parentheses is 0`);
        }
        const [start, end] = groups.subarray(2 * (index + 1));
        return start < 0 ? null : textOf(start, end);
      };
    },
  },
  {
    syntax: "sha(Value, Size, Encoding)",
    help: "The SHA digest in hexadecimal. Size is 1, 224, 256, 384 or 512, and may come last.",
    async load() {
      const digest = await loadDigest();
      return (value, second, third) => {
        const [size, encoding] = typeof second === "string" ? [third, second] : [second, third];
        if (!SHA_SIZES.includes(valueText(size))) {
          throw new Error(`the size is one of ${SHA_SIZES.join(", ")}`);
        }
        return digest(`sha${size}`, value, encoding);
      };
    },
  },
  {
    syntax: "sha1(Value)",
    help: "The SHA-1 digest of the value in UTF-8.",
    load: () => loadDigest().then((digest) => (value) => digest("sha1", value, "utf-8")),
  },
  {
    syntax: "md5(Value, Encoding)",
    help: "The MD5 digest in hexadecimal.",
    load: () => loadDigest().then((digest) => (value, encoding) => digest("md5", value, encoding)),
  },
  { syntax: "sqrt(Number)", help: "The square root.", load: () => squareRoot },
  {
    syntax: "power(Base, Exponent)",
    help: "The power, which is an integer if both are and it fits.",
    load: () => power,
  },
  {
    syntax: "percentile(Number, Fraction)",
    help: "An aggregate: the value at a fraction, 0 to 1, of the sorted values, interpolated.",
    start: percentile,
  },
  {
    syntax: "stddev_pop(Number)",
    help: "An aggregate: the population standard deviation, or NULL for fewer than two values.",
    start: () => deviation(0, numberOf, 2),
  },
  {
    syntax: "stddev_sample(Number)",
    help: "An aggregate: the sample standard deviation, or NULL for fewer than two values.",
    start: () => deviation(1, numberOf, 2),
  },
  ...PATH_FUNCTIONS,
  ...MATH_FUNCTIONS,
];
