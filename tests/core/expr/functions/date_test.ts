import { checkExpressions, fails, refused } from "../../../support/rules.ts";

Deno.test("dates to times", () =>
  checkExpressions([
    ['GmDateToTime("2001-09-09 01:46:40", "%Y.%m.%d.%H.%M.%S")', 1_000_000_000n],
    ['DateToTime("09/Sep/2001:03:46:40 +0200", "%d.%b.%Y.%H.%M.%S.%z")', 1_000_000_000n],
    ['DateToTime("09/Sep/2001:03:46:40 +0200", "d.b.Y.H.M.S.z")', 1_000_000_000n],
    ['DateToTime("1970-01-01 00:00:01.5 +0100", "%Y.%m.%d.%H.%M.%S...%z")', -3599n],
    ['GmDateToTime("1/2/70 12:30 AM", "%m.%d.%y.%I.%M.%p")', 88_200n],
    ['GmDateToTime("", "%Y")', 0n],
    ['GmDateToTime("2001-02-30", "%Y.%m.%d")', fails("February 2001 has no day 30")],
    ['GmDateToTime("soon", "%Y")', fails('date "soon" does not fit the format "%Y"')],
    ['GmDateToTime("1", "%Q")', refused("GmDateToTime: ")],
    ['DateToTime(1, "%Y")', refused("argument 1 of DateToTime(Date [, Format]) must be a string")],
    ['DateToTime("1", "%" + "Y")', refused("must be a string in quotes")],
  ]));

Deno.test("times to dates", () =>
  checkExpressions([
    ['TimeToGmDate(1000000000, "%F %T %z")', "2001-09-09 01:46:40 +0000"],
    ['TimeToGmDate(0, "%T %Z")', "00:00:00 GMT"],
    ['TimeToGmDate(-1, "%a %d %b %Y")', "Wed 31 Dec 1969"],
    ['TimeToGmDate(59.9, "%S") + TimeToGmDate(0, "年%Y")', "59年1970"],
    ['DateToTime(TimeToDate(1000000000, "%F %T"), "%Y.%m.%d.%H.%M.%S")', 1_000_000_000n],
    ['TimeToGmDate(1.0 / 0, "%Y")', fails("time")],
    ['TimeToDate("0", "%Y")', refused("must be a number, not a string")],
  ]));
