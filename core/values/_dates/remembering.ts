import { kernel } from "../../memory/mod.ts";
import type { Integer } from "../_types.ts";

/** The kernel tells the parsers of a thread apart by their numbers. */
let lastReader = 0;

/** The lines of a log come many to a second, so most dates are the same as the one before. */
export function remembering<Time extends Integer>(
  parse: (start: number, end: number) => Time,
): typeof parse {
  const reader = ++lastReader;
  const last = { isKnown: false, time: 0 as Time };
  return function parseDate(start, end) {
    if (kernel.isRepeat(reader, start, end) && last.isKnown) return last.time;
    // A text that is refused must be refused again.
    last.isKnown = false;
    last.time = parse(start, end);
    last.isKnown = true;
    return last.time;
  };
}
