import { Exit } from "../../../../core/messages/_errors.ts";
import { zoneFor } from "../../../../core/values/_dates/zone.ts";
import { assert } from "../../../support/assert.ts";
import { check, fc } from "../../../support/property.ts";
import { hasZoneFile, parse, print, thrownBy, ZONE_FOLDER } from "./helpers.ts";

/** With this as the folder of zone files, the runtime's own data is used. */
const NO_FILES = import.meta.dirname;

for (const [source, folder] of [["the system's files", ZONE_FOLDER], ["no files", NO_FILES]]) {
  Deno.test(`settings of TZ, with ${source}`, () => {
    for (
      const [setting, expected] of [
        ["", "+0000 UTC"],
        [":", "+0000 UTC"],
        ["UTC", "+0000 UTC"],
        ["America/New_York", "-0400 EDT"],
        [":Asia/Kathmandu", "+0545 +0545"],
        ["JST-9", "+0900 JST"],
        ["<+03>-3", "+0300 +03"],
        ["GMT+2", "-0200 GMT"],
        ["AAA3BBB", "-0200 BBB"],
        ["EST5EDT,0/0,J365/25", "-0400 EDT"],
      ]
    ) assert.equal(print(1593561600, "%z %Z", zoneFor(setting, folder)), expected, setting);
  });

  Deno.test(`skipped and repeated hours take the offset from before, with ${source}`, () => {
    for (
      const [setting, text, expected] of [
        ["America/New_York", "2021-03-14 02:30", "14 03:30 -0400"],
        ["America/New_York", "2021-03-14 03:00", "14 03:00 -0400"],
        ["America/New_York", "2021-11-07 01:30", "07 01:30 -0400"],
        ["America/New_York", "2021-11-07 02:00", "07 02:00 -0500"],
        ["Europe/Berlin", "2021-10-31 02:30", "31 02:30 +0200"],
        ["Pacific/Apia", "2011-12-30 12:00", "31 12:00 +1400"],
        ["EST5EDT,M3.2.0,M11.1.0", "2021-03-14 02:00", "14 03:00 -0400"],
      ]
    ) {
      const zone = zoneFor(setting, folder);
      assert.equal(
        print(parse(text, "Y.m.d.H.M", zone), "%d %R %z", zone),
        expected,
        `${text} ${setting}`,
      );
    }
  });

  Deno.test(`clock times agree with Temporal around changes, with ${source}`, async () => {
    const names = ["America/Los_Angeles", "Europe/Dublin", "Australia/Lord_Howe"];
    const zones = fc.constantFrom(...names.map((name) => [name, zoneFor(name, folder)]));
    const quarters = fc.integer({ min: -12, max: 12 });
    await check(
      fc.property(
        zones,
        fc.integer({ min: 1985, max: 2100 }),
        fc.constantFrom(1, 7),
        quarters,
        ([timeZone, zone], year, month, quarter) => {
          const change = Temporal.ZonedDateTime.from({ year, month, day: 1, timeZone })
            .getTimeZoneTransition("next");
          const clock = change.toPlainDateTime().add({ minutes: quarter * 15 });
          assert.equal(
            parse(clock.toString(), "Y.m.d.H.M", zone),
            clock.toZonedDateTime(timeZone).epochMilliseconds / 1000,
          );
        },
      ),
    );
  });
}

Deno.test("an unknown zone is refused by name", () => {
  for (
    const setting of [
      "Asia/Tokio",
      "Asia",
      "BST",
      "JST",
      "+09:00",
      "JST-99",
      "EST5EDT,M13.1.0,M1.1.0",
      "zone.tab",
    ]
  ) {
    const error = thrownBy(() => zoneFor(setting));
    assert.equal(error.exitCode, Exit.initialization);
    assert.ok(error.message.startsWith(`unknown time zone "${setting}"`), error.message);
  }
});

Deno.test("a zone file may be named by its path, and is refused if cut short", {
  ignore: !hasZoneFile("Asia/Tokyo"),
}, () => {
  const content = Deno.readFileSync(`${ZONE_FOLDER}/Asia/Tokyo`);
  const path = Deno.makeTempFileSync();
  try {
    Deno.writeFileSync(path, content);
    assert.equal(print(0, "%H %Z", zoneFor(`:${path}`)), "09 JST");
    for (const length of [10, 50, content.length - 20]) {
      Deno.writeFileSync(path, content.subarray(0, length));
      assert.match(thrownBy(() => zoneFor(path)).message, /is damaged/);
    }
  } finally {
    Deno.removeSync(path);
  }
});
