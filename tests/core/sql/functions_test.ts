import { openDatabase } from "../../../core/sql/_database.ts";
import { Results } from "../../../core/sql/_results.ts";
import { defineLogFunctions } from "../../../core/sql/log_functions.ts";
import { assert } from "../../support/assert.ts";

/** The value of each expression over the numbers 1 to 20 and a NULL, or the problem with it. */
async function check(cases) {
  const database = openDatabase("");
  const results = new Results(database);
  let problem;
  await defineLogFunctions(database, (text) => problem ??= text);
  database.exec(`CREATE TABLE t AS WITH n(x) AS (SELECT 1 UNION SELECT x % 20 + 1 FROM n)
    SELECT x FROM n UNION ALL SELECT NULL`);
  for (const [expression, expected] of cases) {
    problem = undefined;
    let value;
    try {
      [[[value]]] = results.run(`SELECT ${expression} FROM t LIMIT 1`, true).batches();
    } catch (error) {
      if (problem === undefined) throw error;
    }
    if (expected instanceof RegExp) assert.match(problem ?? `${value}`, expected, expression);
    else assert.deepEqual([expression, problem ?? value], [expression, expected]);
  }
  database.close();
}

Deno.test("percentiles", () =>
  check([
    ["median(x)", 10.5],
    ["median(x || '')", 10.5],
    ["median(x) FILTER (WHERE x > 20)", null],
    ["percentile(x, 0.95)", 19.05],
    ["percentile(x, 0)", 1],
    ["percentile(x, 1.0)", 20],
    ["percentile(x, NULL)", null],
    ["percentile(x, 95)", /^percentile: 95 is not a fraction from 0 to 1; write 0.95 for 95%/],
    ["percentile(x, 99.9)", /write 0.999 for/],
    ["percentile(x, 1)", /0.01 for the first percentile, or 1.0/],
    ["percentile(x, x / 100.0)", /differs between rows/],
    ["stddev_pop(x) FILTER (WHERE x = 1)", 0],
    ["stddev_samp(x) FILTER (WHERE x < 4)", 1],
    ["median('NA')", /"NA" is not a number/],
    ["median(x, 1)", /write it as median\(Number\)/],
  ]));

Deno.test("dates", () =>
  check([
    ["date_to_time('17/May/2015:10:05:03 +0000')", 1431857103n],
    ["date_to_time('2015-05-17 19:05:03', '', 'Asia/Tokyo')", 1431857103n],
    ["date_to_time(20150517, '%Y%m%d', 'UTC')", 1431820800n],
    ["date_to_time('-')", null],
    ["date_to_time(NULL)", null],
    ["date_to_time('soon')", /"soon" is not a date.*date_to_time\(date, /],
    ["time_to_date(1431857103, '%a %H:%M é', 'America/New_York')", "Sun 06:05 é"],
    ["time_to_date('17/May/2015:10:05:03 +0200', '%T', 'UTC')", "08:05:03"],
    ["time_to_date(0, NULL)", null],
    ["time_to_date(0, '%F', 'Mars/Base')", /unknown time zone "Mars\/Base"; use/],
    ["date_trunc('hour', 1431857103.5, 'UTC')", "2015-05-17 10:00"],
    ["date_trunc('week', 1431857103, 'UTC')", "2015-05-11"],
    ["date_trunc('WEEK', 1431857103, 'Pacific/Kiritimati')", "2015-05-18"],
    ["date_trunc('month', '2015-05-17', 'UTC')", "2015-05-01"],
    ["date_trunc('week', 1e300)", /out of range/],
    ["date_trunc(1431857103, 'day')", /is not a unit/],
  ]));

Deno.test("URLs", () =>
  check([
    ["url_host('https://example.com:8443/a?b=1')", "example.com"],
    ["url_host('https://example.com#top')", "example.com"],
    ["url_host('-')", ""],
    ["url_path('GET /a/b?c=1 HTTP/1.1')", "/a/b"],
    ["url_path('https://example.com')", "/"],
    ["url_query('/a?c=1&d#top')", "c=1&d"],
    ["url_param('GET /?xq=1&q=caf%C3%A9+noir HTTP/1.1', 'q')", "café noir"],
    ["url_param('to=/a?b&q=2', 'to')", "/a?b"],
    ["url_param('/a?q', 'q')", ""],
    ["url_param('/q=1', 'q')", null],
    ["url_decode(url_encode('a b/é'))", "a b/é"],
    ["url_encode('a b')", "a%20b"],
    ["url_path(NULL)", null],
  ]));

Deno.test("patterns, and SQLite's own powers", () =>
  check([
    ["'Bot/2' REGEXP '(?i)^bot'", 1n],
    ["NULL REGEXP 'a'", null],
    ["regexp_matches(404, '^5')", 0n],
    [String.raw`regexp_extract('/u/42/é', '\d+/.')`, "42/é"],
    [String.raw`regexp_extract('/u/42', '(\w)/(?<id>\d+)', 1)`, "u"],
    [String.raw`regexp_extract('/u/42', '(\w)/(?<id>\d+)', 'id')`, "42"],
    ["regexp_extract('b', '(a)?b', 1)", null],
    ["regexp_extract('b', 'a')", null],
    ["regexp_extract('b', 'a', 1)", /no group 1/],
    ["regexp_matches('b', '(')", /^regexp_matches: /],
    [String.raw`regexp_replace('/1/22', '\d+', ':id')`, "/:id/22"],
    [String.raw`regexp_replace('/1/22', '/(\d+)(x)?', '\1\2\\', 'g')`, "1\\22\\"],
    ["regexp_replace('a', 'a', 'b', 'i')", /only flag/],
    ["sqrt(-1)", null],
    ["power('2', 3)", 8],
  ]));
