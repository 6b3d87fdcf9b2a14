/** Lengths of time, as options take them. */
import { usageError } from "../messages/mod.ts";

const UNIT_SECONDS: Readonly<Record<string, number>> = {
  s: 1,
  m: 60,
  h: 3600,
  d: 86_400,
  w: 604_800,
};

/** The whole seconds of `90`, `90s`, `30m`, `1.5h`, `7d` or `2w`. `what` names the option. */
export function parseDuration(text: string, what: string): number {
  const [, whole, fraction = "", unit] = text.match(/^(\d{1,15})(?:\.(\d{1,6}))?([smhdw]?)$/) ?? [];
  const seconds = Number(whole + fraction) * UNIT_SECONDS[unit || "s"] / 10 ** fraction.length;
  if (Number.isSafeInteger(seconds)) return seconds;
  throw usageError(
    `${what} takes a whole number of seconds, or a duration such as 90s, 30m, 12h, 7d or 2w, not "${text}"`,
  );
}
