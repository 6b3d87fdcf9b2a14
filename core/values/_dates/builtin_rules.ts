/** The runtime's own zone data, for systems without zone files. */
import { HOUR, MINUTE } from "./calendar.ts";
import type { ZoneRules } from "./period.ts";

/**
 * The runtime also takes offsets, whose sign is the opposite of TZ's, and ambiguous abbreviations
 * (its BST is Bangladesh). Neither is a zone's name.
 */
const NOT_A_NAME = /^[+-]|^(?!UTC|GMT)[A-Z]{3}$/i;

/** The rules of the IANA zone `name`, if the runtime knows it. */
export function builtinRules(name: string): ZoneRules | undefined {
  if (NOT_A_NAME.test(name)) return undefined;
  try {
    new Temporal.ZonedDateTime(0n, name);
  } catch {
    return undefined;
  }
  const names = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "short" });
  return (time) => {
    const moment = Temporal.Instant.fromEpochMilliseconds(time * 1000).toZonedDateTimeISO(name);
    const offset = moment.offsetNanoseconds / 1e9;
    const known =
      names.formatToParts(time * 1000).find((part) => part.type === "timeZoneName")?.value ?? "";
    return {
      offset,
      abbreviation: /^[A-Z]+$/.test(known) ? known : numericAbbreviation(offset),
      until: (moment.getTimeZoneTransition("next")?.epochMilliseconds ?? Infinity) / 1000,
    };
  };
}

/** What the zone files call a time that has no letters: `+09` or `+0545`. */
function numericAbbreviation(offset: number): string {
  const hours = String(Math.floor(Math.abs(offset) / HOUR)).padStart(2, "0");
  const minutes = String(Math.floor(Math.abs(offset) % HOUR / MINUTE)).padStart(2, "0");
  return (offset < 0 ? "-" : "+") + hours + (minutes === "00" ? "" : minutes);
}
