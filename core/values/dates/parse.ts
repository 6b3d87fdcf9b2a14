/** Reads dates from heap strings, for DateToTime and GmDateToTime. */
import { RecordError } from "../../cli/errors.ts";
import { MINUS } from "../../memory/ascii.ts";
import { bytes } from "../../memory/heap.ts";
import { shown } from "../../memory/text.ts";
import type { Integer } from "../types.ts";
import { DAY, dayNumber, daysInMonth, HOUR, MINUTE, MONTH_NAMES } from "./calendar.ts";
import { Part, stepsOf } from "./parse_format.ts";
import { compileScanner } from "./parse_scanner.ts";
import type { Zone } from "./zone.ts";

/**
 * Makes a function from a heap string to its UNIX time: in seconds, or in the fractions that `%S1`
 * to `%S9` ask for. `zone` applies where the format has no `%z`.
 */
export function compileDateParser(
  format: string,
  zone: Zone,
): (start: number, end: number) => Integer {
  const steps = stepsOf(format);
  const stepFor = (part: number) => steps.find((step) => step.part === part);
  const hasOffset = stepFor(Part.offset) !== undefined;
  const hasHalfOfDay = stepFor(Part.halfOfDay) !== undefined;
  const scale = 10 ** (stepFor(Part.fraction)?.digits ?? 0);
  // Every row sets the same parts, so the others keep these defaults.
  const parts = Int32Array.of(1970, 1, 1, 0, 0, 0, 0, 0, 0);

  function failure(start: number, end: number, cause: string): RecordError {
    return new RecordError(
      `date ${shown(start, end)} does not fit the format ${JSON.stringify(format)}: ${cause}`,
    );
  }

  const scan = compileScanner(steps, parts, (step, start, at, end) => {
    const place = at < end ? shown(at, end) : "the end";
    return failure(start, end, `expected ${step.expected} at ${place}`);
  });

  return (start, end) => {
    if (start === end || (end - start === 1 && bytes[start] === MINUS)) return 0;
    scan(start, end);
    const year = parts[Part.year];
    const month = parts[Part.month];
    const day = parts[Part.day];
    if (day > daysInMonth(year, month)) {
      throw failure(start, end, `${MONTH_NAMES[month - 1]} ${year} has no day ${day}`);
    }
    let hour = parts[Part.hour];
    if (hasHalfOfDay) {
      if (hour > 12 && parts[Part.halfOfDay] === 0) {
        throw failure(start, end, `there is no hour ${hour} AM`);
      }
      hour = hour % 12 + parts[Part.halfOfDay];
    }
    const clockTime = dayNumber(year, month, day) * DAY + hour * HOUR +
      parts[Part.minute] * MINUTE + parts[Part.second];
    const time = hasOffset ? clockTime - parts[Part.offset] : zone.timeOf(clockTime);
    return scale === 1 ? time : scaled(time, scale, parts[Part.fraction]);
  };
}

/** `time * scale + fraction`, exactly. */
function scaled(time: number, scale: number, fraction: number): Integer {
  if ((Math.abs(time) + 1) * scale <= Number.MAX_SAFE_INTEGER) return time * scale + fraction;
  const exact = BigInt(time) * BigInt(scale) + BigInt(fraction);
  return Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
}
