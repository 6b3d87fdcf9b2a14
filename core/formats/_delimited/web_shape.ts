/** Tells whether some fields are those of the usual web log, for which the kernel has a short cut. */
import { LINE_FEED } from "../../memory/mod.ts";

const COMMON = [" ", " ", " [", '] "', '" ', " "];
const SHAPES = [[""], [' "', '" "', '"'], [' "', '" "', '" ', ""]]
  .map((tail) => [...COMMON, ...tail].join("\n"));

export function isWebShape(
  steps: readonly { readonly separator: string; readonly width?: number }[],
  newline: number,
): boolean {
  return newline === LINE_FEED && steps.every(({ width }) => width === undefined) &&
    SHAPES.includes(steps.map(({ separator }) => separator).join("\n"));
}
