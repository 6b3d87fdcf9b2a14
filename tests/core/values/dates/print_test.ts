import { bytes } from "../../../../core/memory/_heap.ts";
import { RecordError } from "../../../../core/messages/_errors.ts";
import { compileDatePrinter, LONGEST_DATE } from "../../../../core/values/_dates/print.ts";
import { UTC, zoneFor } from "../../../../core/values/_dates/zone.ts";
import { assert } from "../../../support/assert.ts";
import { check, fc } from "../../../support/property.ts";
import { out, print, thrownBy } from "./helpers.ts";

Deno.test("codes, flags and widths", () => {
  const time = Date.parse("2005-01-02T15:04:09-08:00") / 1000;
  for (
    const [format, expected] of [
      ["", ""],
      ["%F %T %z %Z", "2005-01-02 15:04:09 -0800 PST"],
      ["%c", "Sun Jan  2 15:04:09 2005"],
      ["%D|%x|%X|%R|%r", "01/02/05|01/02/05|15:04:09|15:04|03:04:09 PM"],
      ["%A %B %h %P %C %j %s", "Sunday January Jan pm 20 002 1104707049"],
      ["%G %g %V %U %W %u %w", "2004 04 53 01 00 7 0"],
      ["%-d|%_d|%0e|%k|%l|%-j", "2| 2|02|15| 3|2"],
      ["%5d|%_5d|%-5d|%1d|%12s", "00002|    2|    2|02|  1104707049"],
      ["%^a %#B %#p %#Z %^P", "SUN JANUARY pm pst pm"],
      ["%6a|%06a|%12F|%^26c", "   Sun|000Sun|  2005-01-02|  SUN JAN  2 15:04:09 2005"],
      ["%-z|%_z|%7z", "-800| -800|-000800"],
      ["%EY %Od %OB %Ed %OY", "2005 02 January %Ed %OY"],
      ["%n%t%%", "\n\t%"],
      ["%Q %5Q %", "%Q   %5Q %"],
      ["%Y年%-m月", "2005年1月"],
    ]
  ) assert.equal(print(time, format, zoneFor("PST8")), expected, format);
});

Deno.test("times are floored, and may lie far from 1970", () => {
  for (
    const [time, expected] of [
      [1.9, "1970-01-01 00:00:01 1"],
      [-0.1, "1969-12-31 23:59:59 -1"],
      [-62167219201, "-1-12-31 23:59:59 -62167219201"],
      [253402300800, "10000-01-01 00:00:00 253402300800"],
    ]
  ) assert.equal(print(time, "%F %T %s"), expected);
});

Deno.test("the calendar agrees with the runtime's over the whole range", async () => {
  await check(
    fc.property(fc.integer({ min: -8e12, max: 8e12 }), (time) => {
      const date = Temporal.Instant.fromEpochMilliseconds(time * 1000).toZonedDateTimeISO("UTC");
      const fields = [
        "year",
        "month",
        "day",
        "second",
        "dayOfYear",
        "dayOfWeek",
        "yearOfWeek",
        "weekOfYear",
      ];
      assert.equal(
        print(time, "%Y %-m %-d %-S %-j %u %G %-V"),
        fields.map((field) => date[field]).join(" "),
      );
    }),
    2000,
  );
});

Deno.test("a time that is no date is a record error", () => {
  for (const time of [NaN, Infinity, -Infinity, 1.7e15, -1e300]) {
    const error = thrownBy(() => print(time, "%F"));
    assert.ok(error instanceof RecordError);
    assert.match(error.message, /out of range/);
  }
});

Deno.test("a long date is cut", () => {
  assert.equal(print(0, "%F ".repeat(20)), "1970-01-01 ".repeat(20).slice(0, LONGEST_DATE));
  assert.equal(print(0, "%129Y"), "0".repeat(125) + "19");
  assert.equal(print(0, "%129F"), " ".repeat(119) + "1970-01-");
  assert.equal(print(0, "%99999999999999999999a"), " ".repeat(LONGEST_DATE));
});

Deno.test("no format writes outside its room", async () => {
  const zone = zoneFor(`${"Z".repeat(200)}3`);
  const piece = fc.constantFrom(
    ..."%%%%%cZszYAE0_^9",
    "60",
    "126",
    "x".repeat(63),
    "%" + "_".repeat(99),
  );
  await check(
    fc.property(fc.string({ unit: piece, maxLength: 30, size: "max" }), (format) => {
      const room = out + LONGEST_DATE + 64;
      bytes.fill(0, out, out + 1024);
      const text = print(-8e12, format, zone);
      assert.ok(text.length <= LONGEST_DATE && !text.includes("\0"));
      assert.ok(bytes.subarray(room, out + 1024).every((byte) => byte === 0));
    }),
    2000,
  );
});

Deno.test("bytes that are not UTF-8 pass through", () => {
  const end = compileDatePrinter(Uint8Array.of(0xff, 0x25, 0x75, 0x80), UTC)(0, out);
  assert.deepEqual([...bytes.subarray(out, end)], [0xff, 0x34, 0x80]);
});
