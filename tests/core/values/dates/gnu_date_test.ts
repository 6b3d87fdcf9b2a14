import { localZone, zoneFor } from "../../../../core/values/_dates/zone.ts";
import { assert } from "../../../support/assert.ts";
import { fc, seed } from "../../../support/property.ts";
import { hasZoneFile, parse, print } from "./helpers.ts";

function hasGnuDate() {
  try {
    const { stdout } = new Deno.Command("date", { args: ["--version"] }).outputSync();
    return new TextDecoder().decode(stdout).includes("GNU coreutils");
  } catch {
    return false;
  }
}

/** What `date` prints for each line. */
function gnuDate(lines, format, setting) {
  const path = Deno.makeTempFileSync();
  try {
    Deno.writeTextFileSync(path, lines.join("\n"));
    const env = setting === undefined ? { LC_ALL: "C" } : { LC_ALL: "C", TZ: setting };
    const { stdout } = new Deno.Command("date", { args: ["-f", path, `+${format}`], env })
      .outputSync();
    return new TextDecoder().decode(stdout).split("\n").slice(0, -1);
  } finally {
    Deno.removeSync(path);
  }
}

/** Without `%s`, which `date` gets wrong where clock times repeat. */
const FORMAT = [
  ..."aAbBcCdDeFgGhHIjklmMpPrRStTuUVwWxXyYzZ%",
  "-d",
  "_m",
  "0e",
  "^a",
  "#Z",
  "9B",
  "_5j",
  "EY",
  "OH",
].map((code) => `%${code}`).join("|");
/** Each part is short enough not to be cut. */
const FORMAT_PARTS = FORMAT.match(/(?:[^|]+\|?){1,8}/g);

const NAMES = [
  "America/New_York",
  "Europe/Dublin",
  "Australia/Lord_Howe",
  "Asia/Tokyo",
  "Africa/Casablanca",
  "America/Nuuk",
  "Pacific/Apia",
];
const RULES = [
  "",
  "<+03>-3",
  "EST5EDT,M3.2.0,M11.1.0",
  "NZST-12NZDT,M9.5.0,M4.1.0/3",
  "AAA3:30BBB1,J60/-1,300/26:30",
];

/** Random times from `firstYear` on, and the seconds around the changes that follow them. */
async function sampleTimes(zone, firstYear) {
  const range = fc.noBias(
    fc.integer({ min: Date.UTC(firstYear) / 1000, max: Date.UTC(2100) / 1000 }),
  );
  const times = await fc.sample(range, { seed, numRuns: 100 });
  return times.flatMap((time) => {
    const { until } = zone.periodAt(time);
    return until === Infinity ? [time] : [time, until - 1, until];
  });
}

const available = hasGnuDate();

for (const setting of [...NAMES, ...RULES, undefined]) {
  const isName = NAMES.includes(setting);
  const ignore = !available || (isName && !hasZoneFile(setting));
  Deno.test(`agrees with GNU date for TZ=${setting ?? "(inherited)"}`, { ignore }, async () => {
    const zone = setting === undefined ? localZone() : zoneFor(setting);
    // glibc applies no POSIX rule before 1970.
    const times = await sampleTimes(zone, isName ? 1850 : 1971);
    assert.deepEqual(
      times.map((time) => FORMAT_PARTS.map((part) => print(time, part, zone)).join("")),
      gnuDate(times.map((time) => `@${time}`), FORMAT, setting),
    );

    // What glibc makes of a repeated hour depends on the date that it read before.
    const offsetAt = (time) => zone.periodAt(time).offset;
    const clear = times.filter((time) => offsetAt(time - 86400) === offsetAt(time + 86400));
    const texts = clear.map((time) => print(time, "%F %T", zone));
    assert.deepEqual(
      texts.map((text) => parse(text, "Y.m.d.H.M.S", zone)),
      gnuDate(texts, "%s", setting).map(Number),
    );
  });
}
