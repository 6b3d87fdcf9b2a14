/** Time zones. A *time* is in UNIX seconds; a *clock time* is a time plus the zone's offset. */
import { Exit, ToolError } from "../../messages/mod.ts";
import { builtinRules } from "./builtin_rules.ts";
import { HOUR } from "./calendar.ts";
import { fixedRules, type Period, type ZoneRules } from "./period.ts";
import { posixRules } from "./posix_rules.ts";
import { fileRules } from "./zone_file.ts";

export interface Zone {
  periodAt(time: number): Period;
  /**
   * The time at which the zone's clocks show `clockTime`. Where they skip it or show it twice, the
   * offset from before the change holds: a skipped 02:30 is 03:30, and a repeated one is the first.
   */
  timeOf(clockTime: number): number;
}

/** Each slot of the period cache covers about half a year, and all of them 2,000 years. */
const STRETCH = 2 ** 24;
const CACHED_STRETCHES = 4096;
const BEYOND_ANY_OFFSET = 26 * HOUR;

interface Stretch {
  readonly number: number;
  readonly periods: Period[];
}

class CachedZone implements Zone {
  private readonly stretches = new Array<Stretch | undefined>(CACHED_STRETCHES);

  constructor(private readonly rules: ZoneRules) {}

  periodAt(time: number): Period {
    const number = Math.floor(time / STRETCH);
    const slot = number & (CACHED_STRETCHES - 1);
    let stretch = this.stretches[slot];
    if (stretch === undefined || stretch.number !== number) {
      stretch = this.stretches[slot] = this.load(number);
    }
    let index = 0;
    while (time >= stretch.periods[index].until) index++;
    return stretch.periods[index];
  }

  timeOf(clockTime: number): number {
    let period = this.periodAt(clockTime - BEYOND_ANY_OFFSET);
    while (clockTime - period.offset >= period.until) {
      const next = this.periodAt(period.until);
      const skipped = clockTime - next.offset < period.until;
      if (skipped) break;
      period = next;
    }
    return clockTime - period.offset;
  }

  private load(number: number): Stretch {
    const periods: Period[] = [];
    let time = number * STRETCH;
    while (time < (number + 1) * STRETCH) {
      const period = this.rules(time);
      periods.push(period);
      time = period.until;
    }
    return { number, periods };
  }
}

export const UTC: Zone = new CachedZone(fixedRules(0, "UTC"));
/** The same zone, under the name that C's `gmtime` gives it. */
export const GMT: Zone = new CachedZone(fixedRules(0, "GMT"));

const SYSTEM_ZONE_FILE = "/etc/localtime";
const ZONE_FOLDER = "/usr/share/zoneinfo";

let local: Zone | undefined;

/** The zone that the environment variable TZ names, or else the system's. */
export function localZone(): Zone {
  return local ??= zoneFor(Deno.env.get("TZ"));
}

/** The zone for a value of TZ: a zone's name, the path of its file, or a POSIX rule. */
export function zoneFor(
  setting: string | undefined,
  folder = Deno.env.get("TZDIR") || ZONE_FOLDER,
): Zone {
  const name = setting?.replace(/^:/, "");
  if (name === "") return UTC;
  if (name === undefined || name === SYSTEM_ZONE_FILE) {
    const system = fileRules(SYSTEM_ZONE_FILE) ?? builtinRules(Temporal.Now.timeZoneId());
    return system === undefined ? UTC : new CachedZone(system);
  }
  const path = name.startsWith("/") ? name : `${folder}/${name}`;
  const rules = fileRules(path) ?? posixRules(name) ?? builtinRules(name);
  if (rules === undefined) {
    throw new ToolError(
      Exit.initialization,
      `unknown time zone ${JSON.stringify(setting)} in TZ; ` +
        "use a name such as Asia/Tokyo or UTC, or a POSIX rule such as JST-9",
    );
  }
  return new CachedZone(rules);
}
