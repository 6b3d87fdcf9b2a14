import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs } from "../support/commands.ts";
import { Workdir } from "../support/workdir.ts";

/** All are 08:00 UTC, where the local zone is two hours ahead. */
const SAME_TIMES = [
  ...["2024-03-03T08:00:00Z", "2024-03-03t10:00:00.123456789+02:00", "2024-03-03 10:00:00,5"],
  ...["2024-03-03T02:30-0530", "20240303T090000+01", "2024/03/03 10:00:00", "2024-03-03T10"],
  ...["2024-03-03 08:00:00 +0000 UTC", "2024-03-03T09:00:00+01:00[Europe/Paris]"],
  ...["03/Mar/2024:08:00:00 +0000", "[03/Mar/2024:00:00:00 -0800]", "3 Mar 24 03:00 EST"],
  ...["Sun, 03 Mar 2024 09:00:00 +0100 (CET)", "Sun Mar  3 08:00:00 UTC 2024"],
];
const NOT_TIMES = [
  ...["2023-02-29", "2024-13-01", "2024-03-03T25:00", "2024-03-03 10:00 PM", "03/04/2024"],
  ...["2024-03-03 10:00:00 IST", "2024-03-03T", "20240303", "Mar 32 10:00:00", "2024-03-03 10:61"],
];
const TO_TIME = "aq_pp -f,sep=';',eok,qui - -d s:date -eval ls:time 'DateToTime(date)'";

Deno.test("dates are read with no format, and durations with a unit", async () => {
  await using dir = new Workdir({ dates: [...SAME_TIMES, ...NOT_TIMES].join("\n") });
  const isRecent = 'TimeToDate(time, "%b %e %T") == date && time > $CurSec - (366 * 86400) && ' +
    "time <= $CurSec + 86400";
  await checkOutputs(dir, [
    [`TZ=EET-2 ${TO_TIME} -notitle -c time < dates`, ...SAME_TIMES.map(() => "1709452800")],
    [
      `printf 'Jan  3 10:00:00\\nDec 31 23:00:00' | ${TO_TIME} -filt '${isRecent}' -notitle -c date`,
      '"Jan  3 10:00:00"',
      '"Dec 31 23:00:00"',
    ],
    [
      `printf '%s\\n' -1 0 0.25 0.5 | TZ=EET-2 aq_pp -d f:t -notitle -filt '"1970-01-01 02:00" <= t && t < "1970-01-01T00:00:00.5Z"'`,
      ...["0", "0.25"],
    ],
    [
      "printf '0,a\\n5400,a\\n10801,a' | aq_sess -d i:t s:k -t t -k k -tout 1.5h -ttol 2w -notitle -c PV",
      "2",
      "1",
    ],
  ]);
  await checkFailures(dir, [
    [`aq_pp -d i:t -filt 't > "2015-02-30"'`, 2, '"2015-02-30" is not a valid date'],
    [`echo 3/4/24 | aq_pp -d s:d -filt 'DateToTime(d)'`, 13, "give its format"],
  ]);
});

const filter = (spec) => (expression) => `aq_pp -d ${spec} -filt '${expression}'`;
const onText = filter("s:v");

/** Values that should all come out, a command, its wrong words, and the place and form of their remedy. */
const TRAPS = [
  ["01/Jun/2015:00:00:00", onText('v >= "2015-05-18"'), "v >=", /write (\S+) in its place/, "$ >="],
  ["2015-05-18T09:00", onText('v < "2015-05-18 10:00"'), "v <", /write (\S+) in its place/, "$ <"],
  ["1400000000", filter("i:v")("v < 2015-05-19"), "2015-05-19", /write (\S+)/, "$"],
  ["spider", onText('RxCmp(v, "bot|spider")'), "|", /write (\S+) for/, "$"],
  ["aa", onText('v ## "^a+$"'), "+", /write (\S+) for/, "$"],
  ["9\n10", "aq_ord -d s:v -sort v", "s:v", /write (\S+) in -d/, "$"],
];

Deno.test("each trap has a warning, whose remedy gives the right answer", async () => {
  await using dir = new Workdir();
  await Promise.all(TRAPS.map(async ([values, command, wrong, offer, form]) => {
    const run = (line) => dir.bash(`${line} -o,notitle,noq -`, { stdin: values });
    const trapped = await run(command);
    assert.notEqual(trapped.stdout, `${values}\n`, command);
    const remedy = form.replace("$", () => trapped.stderr.match(offer)[1]);
    const { stdout, stderr } = await run(command.replace(wrong, () => remedy));
    assert.deepEqual({ command, stdout, stderr }, { command, stdout: `${values}\n`, stderr: "" });
  }));
});

Deno.test("what is no trap has no warning", async () => {
  await using dir = new Workdir();
  const filters = 'v > "2015-05-18" && !RxCmp(v, "a[|+]b") && RxCmp(v, "x|5+", rx_extended)';
  await checkOutputs(dir, [
    [`echo 2015-05-18T09:00 | ${onText(filters)} -notitle`, '"2015-05-18T09:00"'],
    ["printf '10\\n09' | aq_ord -d s:v -sort v -notitle", '"09"', '"10"'],
  ]);
});
