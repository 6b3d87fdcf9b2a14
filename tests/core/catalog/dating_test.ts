import { datingByRegex, regexOfFormat, stampText } from "../../../core/catalog/_dating.ts";
import { rangeTest } from "../../../core/catalog/_range.ts";
import { assert } from "../../support/assert.ts";

const ZIP = "file_2014-06-09_out.zip";
const ACCOUNT = "account12345678_20140609.csv";

function checkStamps(toRegex, cases) {
  for (const [pattern, path, expected] of cases) {
    const stamp = datingByRegex(toRegex(pattern)).stampOf(path);
    assert.equal(stamp === undefined ? stamp : stampText(stamp), expected, `${pattern} ${path}`);
  }
}

Deno.test("a date regex finds the date or the number", () => {
  checkStamps((regex) => regex, [
    ["none", ZIP, "1970-01-01"],
    [".*[:%Y:]-[:%m:]-[:%d:].*", ZIP, "2014-06-09"],
    [".*[:%Y:][:%m:][:%d:].csv", ACCOUNT, "2014-06-09"],
    ["_[:%Y:][:%m:][:%d:]", ACCOUNT, "2014-06-09"],
    ["[:%f:{8,}]_", ACCOUNT, "12345678"],
    ["account[:%f:{8,}]", ACCOUNT, "12345678"],
    ["account[:%f:{4,4}]", ACCOUNT, "1234"],
    [".*[:%f:{1}]", "/run9/part-18446744073709551617", "18446744073709551617"],
    ["[:%y:][:%m:][:%d:].zip", "a/990102.zip", "1999-01-02"],
    ["[:%d:][:%b:][:%y:]", "x09JUN14", "2014-06-09"],
    ["[:%B:]-[:%Y:]", "September-2014", "2014-09-01"],
    [
      "[:%Y:]-[:%m:]-[:%d:]-[:%H:]-[:%M:]-[:%S:]-.*",
      "2015-04-30-00-05-22-63C",
      "2015-04-30 00:05:22",
    ],
    ["[:%Y:][:%m:][:%d:]_[:%H:][:%p:]", "20140609_12am", "2014-06-09"],
    ["[:%Y:][:%m:][:%d:]_[:%H:][:%p:]", "20140609_01PM", "2014-06-09 13:00:00"],
    ["[:%Y:][:%m:][:%d:]T[:%H:][:%z:]", "20140609T03+0930", "2014-06-08 17:30:00"],
    ["[:%Y:][:%m:][:%d:]T[:%H:][:%z:]", "20140609T03PDT", "2014-06-09 10:00:00"],
    ["^/logs/[:%Y:]/(a|b)/[:%m:]", "/logs/2014/b/06/x", "2014-06-01"],
    ["[:%Y:][:%m:][:%d:]", "20140230", undefined],
  ]);
});

Deno.test("auto knows the usual dates, and looks at the name first", () => {
  checkStamps(
    () => "auto",
    [
      [ZIP, "2014-06-09"],
      [ACCOUNT, "2014-06-09"],
      ["/backup-2020-01-01/125-access_log-20141207", "2014-12-07"],
      ["pagecounts-20090101-010000.gz", "2009-01-01 01:00:00"],
      ["app.2014-06-09T23:59.log", "2014-06-09 23:59:00"],
      ["a_20140609_123.csv", "2014-06-09"],
      ["logs/2014/06/09/part-0", "2014-06-09"],
      ["year=2014/month=06/day=09/a", "2014-06-09"],
      ["09Jun2014.log", "2014-06-09"],
      ["2014-Jun-09.log", "2014-06-09"],
      ["sales_2014-06.csv", "2014-06-01"],
      ["gift_nodate.csv", undefined],
      ["id9920140609", undefined],
    ].map((entry) => ["auto", ...entry]),
  );
});

Deno.test("the older date format finds the same", () => {
  checkStamps(regexOfFormat, [
    ["auto", ZIP, "2014-06-09"],
    ["none", ZIP, "1970-01-01"],
    ["*Y-M-D*", ZIP, "2014-06-09"],
    ["*YMD.csv", ACCOUNT, "2014-06-09"],
    ["*YMD.", ACCOUNT, "2014-06-09"],
    ["_YMD", ACCOUNT, "2014-06-09"],
    ["#_", ACCOUNT, "12345678"],
    ["account#", ACCOUNT, "12345678"],
    ["*-d-YMD-*", "log-d-20140613-7.gz", "2014-06-13"],
    ["*-Y", "climate/105-99999-1940.op", "1940-01-01"],
    ["Data_D.M.y_h:m:sP_Z", "Data_09.june.14_01:02:03pm_-0100", "2014-06-09 14:02:03"],
    ["accessYMDh", "access2014060923", "2014-06-09 23:00:00"],
  ]);
});

Deno.test("a wrong date regex is refused", () => {
  assert.throws(() => datingByRegex("[:%Q:]"), /no token \[:%Q:\]/);
  assert.throws(() => datingByRegex("[:%f:]"), /give a number's digits/);
  assert.throws(() => datingByRegex("([:%Y:]"), /not a regular expression/);
  assert.throws(() => datingByRegex("YMD"), /marks no date/);
});

Deno.test("a range holds all of both its ends", () => {
  const cases = [
    ["2014-09-01", "2014-09-15", "2014-09-01T00:00:00", "2014-09-15T23:59:59"],
    ["2014", "2016-02", "2014-01-01T00:00:00", "2016-02-29T23:59:59"],
    ["20140901", "2016", "2014-09-01T00:00:00", "2016-12-31T23:59:59"],
    ["2014-09-01 05", "2014-09-01 07:30", "2014-09-01T05:00:00", "2014-09-01T07:30:59"],
  ];
  for (const [from, to, ...ends] of cases) {
    const [first, last] = ends.map((text) => Date.parse(`${text}Z`) / 1000);
    const found = [first - 1, first, last, last + 1].map(rangeTest(from, to, false));
    assert.deepEqual(found, [false, true, true, false]);
  }
  assert.deepEqual([8n, 9n, 10n ** 30n].map(rangeTest("9", "*", true)), [false, true, true]);
  assert.throws(() => rangeTest("2014-09-31", "*", false), /is not a date/);
  assert.throws(() => rangeTest("2014-09-01", "*", true), /is not a number/);
  assert.throws(() => rangeTest("2015", "2014", false), /swap them/);
});
