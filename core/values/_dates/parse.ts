/** Reads dates from heap strings, for DateToTime and GmDateToTime. */
import { bytes, MINUS, shown } from "../../memory/mod.ts";
import { RecordError } from "../../messages/mod.ts";
import type { Integer } from "../_types.ts";
import { DAY, dayNumber, daysInMonth, HOUR, MINUTE, MONTH_NAMES } from "./calendar.ts";
import { compileLeftoverCheck } from "./leftover.ts";
import { Part, stepsOf } from "./parse_format.ts";
import { compileScanner } from "./parse_scanner.ts";
import type { Zone } from "./zone.ts";

/**
 * Makes a function from a heap string to its UNIX time: in seconds, or in the fractions that `%S1`
 * to `%S9` ask for. `zone` applies where the format has no `%z`. Text after the last part is ignored;
 * `warn` is told once if that is likely to be a mistake.
 */
export function compileDateParser(
  format: string,
  zone: Zone,
  warn?: (message: string) => void,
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

  const checkLeftover = compileLeftoverCheck(steps);
  function noteLeftover(at: number, end: number, offset: number): void {
    const ignored = checkLeftover(at, end, offset);
    if (ignored === undefined) return;
    warn!(`warning: the date format ${JSON.stringify(format)} ignores ${ignored}`);
    warn = undefined;
  }

  return (start, end) => {
    if (start === end || (end - start === 1 && bytes[start] === MINUS)) return 0;
    const rest = scan(start, end);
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
    if (rest < end && warn !== undefined) noteLeftover(rest, end, clockTime - time);
    return scale === 1 ? time : scaled(time, scale, parts[Part.fraction]);
  };
}

/** `time * scale + fraction`, exactly. */
function scaled(time: number, scale: number, fraction: number): Integer {
  if ((Math.abs(time) + 1) * scale <= Number.MAX_SAFE_INTEGER) return time * scale + fraction;
  const exact = BigInt(time) * BigInt(scale) + BigInt(fraction);
  return Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
}
