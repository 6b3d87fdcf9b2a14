import { Exit, RecordError } from "../../../../core/messages/_errors.ts";
import { compileDateParser } from "../../../../core/values/_dates/parse.ts";
import { UTC, zoneFor } from "../../../../core/values/_dates/zone.ts";
import { assert } from "../../../support/assert.ts";
import { onHeap } from "../../../support/heap.ts";
import { check, fc } from "../../../support/property.ts";
import { parse, print, thrownBy } from "./helpers.ts";

const seconds = (iso) => Date.parse(iso) / 1000;

Deno.test("dates are read by their formats", () => {
  for (
    const [text, format, expected] of [
      ["17/May/2015:10:05:03 +0000", "d.b.Y.H.M.S.z", "2015-05-17T10:05:03Z"],
      ["17/mAY/2015:10:05:03 -0730", "%d/%b/%Y:%H:%M:%S %z", "2015-05-17T17:35:03Z"],
      ["2001-02-03 04:05:06.789 +0100", "%Y.%m.%d.%H.%M.%S.....%z", "2001-02-03T03:05:06Z"],
      ["2001-02-03T04:05:06", "Y-m-dTH:M:S", "2001-02-03T04:05:06Z"],
      ["20010203040506", "%Y%m%d%H%M%S", "2001-02-03T04:05:06Z"],
      ["2001/2/3 4:5:6 pm", "Y.m.d.H.M.S.p", "2001-02-03T16:05:06Z"],
      ["2001年2月3日", "%Y年%m月%d日", "2001-02-03"],
      ["2000-02-29 and more", "%Y-%m-%d", "2000-02-29"],
      ["Jan  5", "%b %d", "1970-01-05"],
      ["0", "%Y", "0000-01-01"],
      ["68", "%y", "2068-01-01"],
      ["69", "%y", "1969-01-01"],
      ["5%", "%d%%", "1970-01-05"],
      ["12 AM", "%I %p", "1970-01-01T00:00Z"],
      ["PM 12", "%p %I", "1970-01-01T12:00Z"],
      ["13 PM", "%H %p", "1970-01-01T13:00Z"],
      ["12", "%I", "1970-01-01T12:00Z"],
      ["10Z", "%H%z", "1970-01-01T10:00Z"],
      ["10 0930", "%H.%z", "1970-01-01T00:30Z"],
      ["0100", "%z", "1969-12-31T23:00Z"],
      ["10+09", "%H%z", "1970-01-01T01:00Z"],
      ["10-09:30", "%H%z", "1970-01-01T19:30Z"],
      ["+09:x", "%z:x", "1969-12-31T15:00Z"],
    ]
  ) assert.equal(parse(text, format), seconds(expected), `${text} as ${format}`);
});

Deno.test("fractions are exact, and a bigint only where they must be", () => {
  for (
    const [text, format, expected] of [
      ["01.987 Z", "%S0 %z", 1],
      ["01.987", "%S1", 19],
      ["01.5", "S3", 1500],
      ["01", "%S3", 1000],
      ["01.Z", "%S3.%z", 1000],
      ["01.12345678912345 Z", "%S9 %z", 1123456789],
      ["1969-12-31 23:59:59.25", "Y.m.d.H.M.S2", -75],
      ["2023-11-14 22:13:20.123456", "Y.m.d.H.M.S6", 1700000000123456],
      ["2023-11-14 22:13:20.123456789", "Y.m.d.H.M.S9", 1700000000123456789n],
      ["04-15 05:59:59.254740991", "m.d.H.M.S9", Number.MAX_SAFE_INTEGER],
      ["04-15 05:59:59.254740992", "m.d.H.M.S9", 2n ** 53n],
    ]
  ) assert.equal(parse(text, format), expected, `${text} as ${format}`);
});

Deno.test("the zone applies only without an offset, and never to a missing date", () => {
  const tokyo = zoneFor("JST-9");
  assert.equal(parse("10", "%H", tokyo), 3600);
  assert.equal(parse("10 +0000", "%H %z", tokyo), 36000);
  assert.equal(parse("", "%H", tokyo), 0);
  assert.equal(parse("-", "%H", tokyo), 0);
});

Deno.test("text that does not fit is a record error that says where", () => {
  for (
    const [text, format, cause] of [
      ["2015-13-01", "%Y-%m-%d", 'expected a month (1-12) at "13-01"'],
      ["2015/12/01", "%Y-%m-%d", 'expected "-" at "/12/01"'],
      ["2015-12", "Y.m.d", "expected a day (1-31) at the end"],
      ["2015-12-00", "Y.m.d", 'expected a day (1-31) at "00"'],
      ["2015", "%Y.", "expected more text at the end"],
      ["2016-02-30", "Y.m.d", "February 2016 has no day 30"],
      ["1900-02-29", "Y.m.d", "February 1900 has no day 29"],
      ["Mai", "%b", 'expected a month (Jan-Dec) at "Mai"'],
      ["24", "%H", 'expected an hour (0-23) at "24"'],
      ["61", "%S", 'expected a second (0-60) at "61"'],
      ["1 XM", "%I %p", 'expected AM or PM at "XM"'],
      ["13 AM", "%H %p", "there is no hour 13 AM"],
      ["01-0800", "%S.%z", 'expected an offset (+HHMM, -HHMM or Z) at "0800"'],
      ["01.1234", "%S.%z", 'expected an offset (+HHMM, -HHMM or Z) at "1234"'],
      ["01 09", "%S.%z", 'expected an offset (+HHMM, -HHMM or Z) at "09"'],
      ["+093", "%z", 'expected an offset (+HHMM, -HHMM or Z) at "+093"'],
      ["+0960", "%z", 'expected an offset (+HHMM, -HHMM or Z) at "+0960"'],
    ]
  ) {
    const error = thrownBy(() => parse(text, format));
    assert.ok(error instanceof RecordError);
    assert.equal(error.message, `date "${text}" does not fit the format "${format}": ${cause}`);
  }
});

Deno.test("a bad format is a usage error", () => {
  for (
    const [format, cause] of [
      ["", "it has no conversion code"],
      ["...", "it has no conversion code"],
      ["%Y.%Q", "%Q is no conversion code"],
      ["%Y%", "% is no conversion code"],
      ["YYYY-MM-DD", "the year is given twice"],
      ["%Y-%M-%d %H:%M", "the minute is given twice"],
    ]
  ) {
    const error = thrownBy(() => compileDateParser(format, UTC));
    assert.equal(error.exitCode, Exit.usage);
    assert.ok(error.message.includes(cause), error.message);
  }
});

Deno.test("bytes past the end of the text never count", async () => {
  const outcome = (parser, start, end) => {
    try {
      return parser(start, end);
    } catch (error) {
      assert.ok(error instanceof RecordError);
      return error.message;
    }
  };
  const fields = [
    ["%Y", "2015"],
    ["%b", "May"],
    ["%d", " 7"],
    ["%p", "PM"],
    ["%z", "+09:30"],
    ["%S3", "01.25"],
    ["..", "ab"],
    ["/", "/"],
  ];
  await check(fc.property(fc.shuffledSubarray(fields, { minLength: 3 }), (chosen) => {
    const parser = compileDateParser(chosen.map(([code]) => code).join(""), UTC);
    const text = chosen.map(([, sample]) => sample).join("");
    const [start] = onHeap(text);
    for (let length = 0; length <= text.length; length++) {
      const [other] = onHeap(text.slice(0, length) + "\0\0\0\0");
      assert.equal(outcome(parser, start, start + length), outcome(parser, other, other + length));
    }
  }));
});

const times = fc.noBias(fc.integer({ min: seconds("0001-01-01"), max: seconds("9999-12-30") }));

Deno.test("the runtime's ISO dates are read to the nanosecond", async () => {
  await check(
    fc.property(times, fc.nat(999_999_999), (time, fraction) => {
      const nanoseconds = BigInt(time) * 10n ** 9n + BigInt(fraction);
      const text = new Temporal.Instant(nanoseconds).toString();
      assert.equal(BigInt(parse(text, "%Y-%m-%dT%H:%M:%S9%z")), nanoseconds);
    }),
    2000,
  );
});

Deno.test("printed dates read back", async () => {
  const cases = fc.constantFrom(
    ["%d/%b/%Y:%H:%M:%S %z", zoneFor("NST3:30NDT,M3.2.0,M11.1.0")],
    ["%m/%d/%Y %I:%M:%S %p", zoneFor("<+0545>-5:45")],
  );
  await check(
    fc.property(times, cases, (time, [format, zone]) => {
      assert.equal(parse(print(time, format, zone), format, zone), time);
    }),
    1000,
  );
});
