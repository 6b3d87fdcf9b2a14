/**
 * Compiles and runs rules and expressions in this process.
 *
 * An input maps column specs to values, as in `{ "s:name": "x", "i:count": 3 }`. In results an integer
 * is a bigint, a float is a number, a string is text (or bytes, if it is not UTF-8), and an address
 * is `address("1.2.3.4")`.
 */
import { parseClauses } from "../../core/cli/_clauses.ts";
import { checkExpression } from "../../core/expr/check.ts";
import { toNumber } from "../../core/expr/_coerce.ts";
import { addressOf } from "../../core/expr/_functions/conversion.ts";
import { call, read, sequence, TRUE } from "../../core/expr/_tree.ts";
import { scratch } from "../../core/memory/_arena.ts";
import { bytes } from "../../core/memory/_heap.ts";
import { decode, encode, textOf } from "../../core/memory/_text.ts";
import { Exit, ToolError } from "../../core/messages/_errors.ts";
import { CONDITION_OPTIONS } from "../../core/rules/chain.ts";
import { Program } from "../../core/rules/_program.ts";
import { LONGEST_ADDRESS, printAddress } from "../../core/values/_address.ts";
import { normalize } from "../../core/values/integer.ts";
import { cellOf, RowBuffer, setSlice, sliceRows, writeCell } from "../../core/values/_rows.ts";
import { parseColumn } from "../../core/values/_spec.ts";
import { isSlice } from "../../core/values/_types.ts";
import { RULES } from "../../tools/aq_pp/task.ts";
import { assert } from "./assert.ts";
import { onHeap } from "./heap.ts";

export const address = (text) => ({ address: text });
/** The expected result where the options are refused, with a message that holds `text`. */
export const refused = (text) => ({ refused: text });
/** The expected result where the record fails, with a message that holds `text`. */
export const fails = (text) => ({ fails: text });

const CAPTURES = {
  integer: (value) => {
    assert.equal(value, normalize(BigInt(value)), "an integer is not in its usual form");
    return BigInt(value);
  },
  float: (value) => value,
  string: (start, end) => {
    const content = bytes.slice(start, end);
    return `${encode(decode(content))}` === `${content}` ? decode(content) : content;
  },
  address: (start, end) => {
    const out = scratch.reserve(LONGEST_ADDRESS);
    return address(textOf(out, printAddress(start, end, out)));
  },
};

/** The rule `-show Expr`, and `-row` for all columns. Each adds what it sees to `shown`. */
function probes(shown) {
  const capture = (node, list) =>
    call("boolean", (...args) => list().push(CAPTURES[node.type](...args)), node);
  const show = ({ args }, { scope }) =>
    sequence(capture(toNumber(checkExpression(args[0], scope)), () => shown), TRUE);
  const row = (_, { scope }) =>
    sequence(
      call("boolean", () => shown.push([])),
      ...scope.columns.map((column) => capture(read(column), () => shown.at(-1))),
      TRUE,
    );
  return [["-show Expr", show], ["-row", row]].map(([syntax, action]) => ({
    syntax,
    bind: (clause, builder) => ({ action: action(clause, builder) }),
  }));
}

function fillCell(type, cell, value) {
  if (isSlice(type)) setSlice(cell, ...onHeap(type === "IP" ? addressOf(encode(value)) : value));
  else writeCell(type, cell, value);
}

/**
 * Runs the rule options `args` over inputs that have the same columns, in batches of `batchSize`.
 * Returns what `-show` and `-row` saw, each bad record as `[row, message]`, and the warnings.
 */
export function runRules(args, inputs = [{}], { batchSize = 64, extraRules = [] } = {}) {
  const result = { shown: [], problems: [], warnings: [] };
  const rules = [...RULES, ...probes(result.shown), ...extraRules];
  const columns = Object.keys(inputs[0]).map(parseColumn);
  const plan = { clauses: parseClauses(args, [...rules, ...CONDITION_OPTIONS]), resources: [] };
  const program = new Program(plan, columns, rules, (text) => result.warnings.push(text));
  const rows = new RowBuffer(columns.length, batchSize);
  for (let next = 0; next < inputs.length;) {
    const batch = inputs.slice(next, next + rows.capacity);
    batch.forEach((input, row) =>
      Object.values(input).forEach((value, column) =>
        fillCell(columns[column].type, cellOf(rows, row, column), value)
      )
    );
    const halt = program.consume(sliceRows(rows, 0, batch.length), next + 1);
    next += halt === undefined ? batch.length : halt.row + 1;
    if (halt?.problem !== undefined) result.problems.push([next, halt.problem]);
    if (halt?.quits) break;
  }
  rows.dispose();
  return { ...result, ordered: program.ordered };
}

/** All that the rules show, or else `refused` or `fails` with the whole message. */
export function outcomeOf(args, inputs) {
  try {
    const { shown, problems } = runRules(args, inputs);
    return problems.length > 0 ? fails(problems[0][1]) : shown;
  } catch (error) {
    if (error instanceof ToolError && error.exitCode === Exit.usage) return refused(error.message);
    throw error;
  }
}

/** The value of an expression on one input, or else `refused` or `fails`. */
export function evaluate(expression, input = {}) {
  const outcome = outcomeOf(["-show", expression], [input]);
  return Array.isArray(outcome) ? outcome[0] : outcome;
}

/** Compares the results of all cases, so that one failure shows every wrong one. */
function checkAll(cases, resultOf) {
  const wrong = cases.flatMap((entry) => {
    const [expected, actual] = [entry.at(-1), resultOf(...entry.slice(0, -1))];
    const kind = ["refused", "fails"].find((kind) => expected[kind] !== undefined);
    const isRight = kind === undefined
      ? Deno.inspect(actual, WHOLE) === Deno.inspect(expected, WHOLE)
      : actual[kind]?.includes(expected[kind]);
    return isRight
      ? []
      : [`${entry[0]} gave ${Deno.inspect(actual)}, not ${Deno.inspect(expected)}`];
  });
  assert.ok(wrong.length === 0, wrong.join("\n"));
}

const WHOLE = { depth: Infinity, iterableLimit: Infinity, strAbbreviateSize: Infinity };

/** Checks cases of the form `[expression, expected]` or `[expression, input, expected]`. */
export function checkExpressions(cases, defaultInput = {}) {
  checkAll(cases, (expression, input = defaultInput) => evaluate(expression, input));
}

/** Splits options as a shell would, knowing only single quotes. */
export function wordsOf(line) {
  return line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'(.*)'$/s, "$1"));
}

/** Checks cases of the form `[options, shown]` or `[options, inputs, shown]`. */
export function checkRules(cases, defaultInputs = [{}]) {
  checkAll(cases, (line, inputs = defaultInputs) => outcomeOf(wordsOf(line), inputs));
}
