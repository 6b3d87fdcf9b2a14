/** Turns a date format's steps into straight-line code. Only numbers enter its source. */
import { bytes, SPACE, ZERO } from "../../memory/mod.ts";
import type { RecordError } from "../../messages/mod.ts";
import { PIVOT_YEAR } from "./calendar.ts";
import type { Step } from "./parse_format.ts";
import {
  MISMATCH,
  readFraction,
  readFullMonthName,
  readHalfOfDay,
  readMonthName,
  readOffset,
} from "./parse_readers.ts";

/**
 * Makes a function that reads a heap string into `parts`, and returns where it stopped. Where a step
 * finds the wrong text, it throws what `mismatch` makes of that.
 */
export function compileScanner(
  steps: Step[],
  parts: Int32Array,
  mismatch: (step: Step, start: number, at: number, end: number) => RecordError,
): (start: number, end: number) => number {
  const scope = {
    bytes,
    steps,
    parts,
    mismatch,
    readFraction,
    readFullMonthName,
    readHalfOfDay,
    readMonthName,
    readOffset,
  };
  const source = `
    const { ${Object.keys(scope).join(", ")} } = scope;
    return function scanDate(start, end) {
      let at = start, from = start, value = 0, digit = 0;
      ${
    steps.map((step, index) =>
      `from = at += ${step.skip}; ${stepSource(step, index, steps[index + 1])}`
    ).join("\n")
  }
      return at;
    };`;
  return new Function("scope", source)(scope);
}

function stepSource(step: Step, index: number, next?: Step): string {
  const failIf = (condition: string) =>
    `if (${condition}) throw mismatch(steps[${index}], start, from, end);`;
  const call = (reader: string) =>
    `at = ${reader}(at, end, parts); ${failIf(`at === ${MISMATCH}`)}`;
  switch (step.kind) {
    case "number":
      return `${numberSource(step, failIf)} parts[${step.part}] = value;`;
    case "shortYear":
      return `${numberSource(step, failIf)}
        parts[${step.part}] = value + (value < ${PIVOT_YEAR} ? 2000 : 1900);`;
    case "monthName":
      // Several dots after it may be there to skip the rest of a full name.
      return call((next?.skip ?? 0) > 1 ? "readMonthName" : "readFullMonthName");
    case "fraction":
      return `at = readFraction(${step.digits}, at, end, parts);`;
    case "halfOfDay":
      return call("readHalfOfDay");
    case "offset":
      return `at = readOffset(start, at, end, parts); ${failIf(`at === ${MISMATCH}`)}`;
    case "literal":
      return failIf(`at >= end || bytes[at++] !== ${step.least}`);
    case "nothing":
      return failIf("at > end");
  }
}

/** Leaves a number in `value`. Spaces may come first, as in syslog's `Jan  5`. */
function numberSource(step: Step, failIf: (condition: string) => string): string {
  const atDigit = `at < end && (digit = bytes[at] - ${ZERO}) >>> 0 <= 9`;
  return `
    while (!(${atDigit})) ${failIf(`at >= end || bytes[at++] !== ${SPACE}`)}
    value = digit; at++;
    ${`if (${atDigit}) { value = value * 10 + digit; at++; }`.repeat(step.digits - 1)}
    ${failIf(`value < ${step.least} || value > ${step.most}`)}`;
}
