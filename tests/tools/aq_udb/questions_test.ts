import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs, printedBy, runSilently } from "../../support/commands.ts";
import { fc, seed } from "../../support/property.ts";
import { startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";

const SPEC = "@PKey:\n s:user\n@Table:hit\n ls,tkey:time\n s:page\n i:size\n" +
  "@Table:note\n s:text\n@Vector:profile\n s:land\n@Var:\n i:least";
const ZONE = "America/New_York";
const HOUR = 3600;
/** Two days before the clocks of `ZONE` go back, at the end of a month and of a week. */
const START = Date.UTC(2021, 9, 30) / 1000;

/** Times are whole hours, so that there are ties, and gaps of exactly the limits. One key is long. */
const HIT = fc.noBias(fc.record({
  user: fc.oneof(
    fc.nat(250).map((id) => id === 0 ? "" : `u${id}`),
    fc.nat(40).map((id) => `v${id}`),
  ),
  time: fc.nat(240).map((hours) => START + hours * HOUR),
  page: fc.constantFrom("a", "b", "c", ""),
  size: fc.nat(9),
}));

const sum = (values) => values.reduce((total, value) => total + value, 0);
const line = (cells) => cells.join(",");

function byUser(hits) {
  return [...Map.groupBy(hits, ({ user }) => user).values()]
    .map((own) => own.toSorted((one, other) => one.time - other.time));
}

function visitsOf(hits, gap) {
  return byUser(hits).flatMap((own) =>
    own.reduce((visits, hit, at) => {
      if (at === 0 || hit.time - own[at - 1].time > gap) visits.push([]);
      visits.at(-1).push(hit);
      return visits;
    }, [])
  );
}

/** Tries every row as the start. */
function stepsReached(own, pages, within) {
  return Math.max(...own.map((first, start) => {
    let reached = 0;
    for (const { page, time } of first.page === pages[0] ? own.slice(start) : []) {
      if (page === pages[reached] && time - first.time <= within) reached++;
    }
    return reached;
  }));
}

function funnel(hits, pages, within = Infinity, splitOf = () => []) {
  const entered = byUser(hits).filter((own) => own.some(({ page }) => page === pages[0]));
  const splits = Map.groupBy(
    entered,
    (own) => line(splitOf(own.find(({ page }) => page === pages[0]))),
  );
  return [...splits].flatMap(([name, keys]) =>
    pages.map((_, step) => {
      const count = keys.filter((own) => stepsReached(own, pages, within) > step).length;
      return line([...name === "" ? [] : [name], step + 1, count]);
    })
  );
}

function periodStart(time, every) {
  const day = Temporal.Instant.fromEpochMilliseconds(time * 1000).toZonedDateTimeISO(ZONE)
    .toPlainDate();
  if (every === "month") return day.with({ day: 1 });
  return every === "week" ? day.subtract({ days: day.dayOfWeek - 1 }) : day;
}

function counted(lines) {
  return [...Map.groupBy(lines, (text) => text)].map(([text, same]) => `${text},${same.length}`);
}

function retention(hits, every, isFirst = () => true, isAgain = () => true) {
  return counted(
    byUser(hits).filter((own) => own.some(isFirst)).flatMap((own) => {
      const cohort = periodStart(own.find(isFirst).time, every);
      const periods = own.filter(isAgain).map(({ time }) =>
        cohort.until(periodStart(time, every), { largestUnit: every })[`${every}s`]
      );
      const name = `${cohort}`.slice(0, every === "month" ? 7 : 10);
      return [...new Set([0, ...periods.filter((period) => period > 0)])].map((period) =>
        line([name, period])
      );
    }),
  );
}

function paths(hits, column, depth, gap) {
  return counted(
    visitsOf(hits, gap).flatMap((visit) =>
      visit.slice(depth - 1).map((_, at) =>
        line(visit.slice(at, at + depth).map((hit) => hit[column]))
      )
    ),
  );
}

function median(values) {
  const sorted = values.toSorted((one, other) => one - other);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function casesFor(hits) {
  const steps = (pages) => pages.map((page) => `-step 'page == "${page}"'`).join(" ");
  const large = hits.filter(({ size }) => size > 2);
  const sizes = (rows) => rows.map(({ size }) => size);
  const visitLine = (
    visit,
  ) => [visit[0].user, visit[0].time, visit.at(-1).time - visit[0].time, visit.length];
  return [
    [`-funnel w:hit ${steps(["a", "b", "a", "c"])} -c ~share`, funnel(hits, ["a", "b", "a", "c"])],
    [
      `-funnel w:hit ${steps(["a", "a", "b"])} -within 12h -c ~share`,
      funnel(hits, ["a", "a", "b"], 12 * HOUR),
    ],
    [
      `-filt 'size > least' -funnel w:hit ${steps(["c", ""])} -within 0 -by size -c ~share`,
      funnel(large, ["c", ""], 0, ({ size }) => [size]),
    ],
    ...["day", "week", "month"].map((
      every,
    ) => [`-retain w:hit -every ${every} -c ~share`, retention(hits, every)]),
    [
      `-retain w:hit -every day -first 'page == "a"' -again 'size > 5' -c ~share`,
      retention(hits, "day", ({ page }) => page === "a", ({ size }) => size > 5),
    ],
    ["-visits w:hit -gap 5h", visitsOf(hits, 5 * HOUR).map(visitLine).map(line)],
    [
      "-visits w:hit -gap 9h SUM:size LAST:page -filt 'size > 2'",
      visitsOf(large, 9 * HOUR).map((visit) =>
        line([...visitLine(visit), sum(sizes(visit)), visit.at(-1).page])
      ),
    ],
    [
      "-visits w:hit -gap 1d -by hits",
      counted(visitsOf(hits, 24 * HOUR).map(({ length }) => `${length}`)),
    ],
    ["-paths w:hit page -gap 8h", paths(hits, "page", 3, 8 * HOUR)],
    ["-paths w:hit size -depth 2 -gap 1h", paths(hits, "size", 2, HOUR)],
    [
      "-exp w:hit -by page SUM:size MEDIAN:size UNIQ:user",
      [...Map.groupBy(hits, ({ page }) => page)].map(([page, rows]) =>
        line([
          page,
          rows.length,
          sum(sizes(rows)),
          median(sizes(rows)),
          new Set(rows.map(({ user }) => user)).size,
        ])
      ),
    ],
    ["-exp w:hit -filt 'size > 99' -by SUM:size", ["0,"]],
  ];
}

for (const [servers, threads, order] of [[1, 1, ""], [1, 3, "aq_udb -ord w:hit"], [3, 2, ""]]) {
  Deno.test(`questions agree with a model on ${servers} servers of ${threads} threads`, async () => {
    const hits = await fc.sample(HIT, { seed: seed + servers + threads, numRuns: 4000 });
    await using dir = new Workdir({
      "hits.csv": hits.map((hit) => `${line(Object.values(hit))}\n`).join(""),
    });
    const options = { args: ["-threads", `${threads}`], env: { AQ_DEBUG: "parts" } };
    await startServers(dir, servers, { w: SPEC }, options);
    await runSilently(
      dir,
      `aq_pp -f hits.csv -d s:user ls:time s:page i:size -imp w:hit\naq_udb -scn w -var least 2\n${order}`,
    );
    const before = await printedBy(dir, "aq_udb -exp w:hit");
    await Promise.all(
      casesFor(hits).map(async ([words, expected]) => {
        const printed = await printedBy(dir, `TZ=${ZONE} aq_udb ${words} -o,notitle -`);
        assert.deepEqual(
          printed.replaceAll('"', "").trimEnd().split("\n").sort(),
          expected.sort(),
          words,
        );
      }),
    );
    assert.ok(
      await printedBy(dir, "aq_udb -exp w:hit") === before,
      "the rows have kept their order",
    );
  });
}

Deno.test("questions have their titles and order, and a mistake gets its remedy", async () => {
  await using dir = new Workdir({ "hits.csv": "x,20,b,1\nx,10,a,2\ny,5,a,3\nz,1,b,4\nz,2,b,5\n" });
  await startServers(dir, 2, { w: SPEC });
  await runSilently(dir, "aq_pp -f hits.csv -d s:user ls:time s:page i:size -imp w:hit");
  const steps = `-step 'page == "a"' 'page == "b"'`;
  await checkOutputs(dir, [
    [`aq_udb -funnel w:hit ${steps}`, '"step","keys","share"', "1,2,1", "2,1,0.5"],
    [`aq_udb -funnel w:hit ${steps} -time size -c keys`, '"keys"', "2", "0"],
    [`aq_udb -funnel w:hit ${steps} -filt 0 -c keys share`, '"keys","share"', "0,0", "0,0"],
    ["aq_udb -paths w:hit page -depth 1", '"step_1","Count"', '"b",3', '"a",2'],
    [
      "aq_udb -exp w:hit -by user MAX:size -sort size.max -top 1",
      '"user","Count","size.max"',
      '"x",2,2',
    ],
    ["aq_udb -exp w:profile -by land", '"land","Count"', ",3"],
    ["aq_pp -exp w:hit -by page -top 1 -- -notitle", '"b",3'],
    [
      "aq_udb -visits w:hit -sort,dec seconds -top 1",
      '"user","start","seconds","hits"',
      '"x",10,10,2',
    ],
  ]);
  await checkFailures(dir, [
    ["aq_udb -visits w:note", 2, "has no tkey column; name its time with -time"],
    ["aq_udb -visits w:hit -time page", 2, "must be a column of seconds"],
    ["aq_udb -visits w:profile", 2, "needs a table"],
    ["aq_udb -funnel w:hit -step 1", 2, "needs from 2 to 32 steps"],
    [`aq_udb -funnel w:hit ${steps} -within 1y`, 2, "a duration such as 90s"],
    ["aq_udb -retain w:hit", 2, "-every day"],
    ["aq_udb -exp w:hit -by SUM:page", 2, "needs a numeric column"],
    ["aq_udb -paths w:hit page -within 5", 2, "-within goes with -funnel"],
    ["aq_udb -visits w:hit -eval size 1", 2, "run it with -scn first"],
    [`aq_udb -visits w:hit -filt 'Set("size", 1)'`, 2, "a question changes nothing"],
    ["aq_udb -funnel w:hit -step '1 / (size - size)' 1 >/dev/null", 13, "division by zero"],
  ]);
});

Deno.test("one key's strings may be more than the scratch area holds", async () => {
  const rows = Array.from({ length: 30_000 }, (_, at) => `x,${at},${"p".repeat(400)}${at},1\n`);
  await using dir = new Workdir({ "hits.csv": rows.join("") });
  await startServers(dir, 1, { w: SPEC });
  await runSilently(dir, "aq_pp -f hits.csv -d s:user ls:time s:page i:size -imp w:hit");
  await checkOutputs(dir, [
    ["aq_udb -exp w:hit -by user UNIQ:page -notitle", '"x",30000,30000'],
    ["aq_udb -visits w:hit UNIQ:page -notitle", '"x",0,29999,30000,30000'],
    [`aq_udb -visits w:hit -filt 'page + "a" != "b"' -gap 0 -by user -notitle`, '"x",30000'],
  ]);
});
