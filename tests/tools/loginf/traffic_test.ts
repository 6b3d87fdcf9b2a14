import { gzipSync } from "node:zlib";
import { assert } from "../../support/assert.ts";
import { Browser, CHROMIUM } from "../../support/browser.ts";
import { testCommands } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const SCRIPT = "</script><script>document.title='ran'</script>";
const PATH = `/${SCRIPT}`;
const IMAGE = "'><img/src=x/onerror=alert(1)>";
const FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:121.0) Gecko/20100101 Firefox/121.0";
const GOOGLEBOT = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)";

function line(ip, time, path, status, referrer = "-", agent = FIREFOX) {
  return `${ip} - - [01/Mar/2024:${time}:00 +0000] "GET ${path} HTTP/1.1" ${status} 1000 ` +
    `"${referrer}" "${agent}"\n`;
}

const FIRST = [
  line("8.8.8.8", "09:00", "/?from=ad", 200, "https://www.Example.com/a"),
  line("8.8.8.8", "09:10", "/", 304, "http://example.com/b"),
  line("8.8.8.8", "09:20", "/site.css", 200),
  line("10.0.0.1", "09:30", PATH, 200, IMAGE, `${SCRIPT} ${FIREFOX}`),
].join("");
const SECOND = [
  line("10.0.0.2", "13:00", "/gone", 404, "-", GOOGLEBOT),
  line("10.0.0.2", "13:01", "/", 500, "-", GOOGLEBOT),
  '10.0.0.2 - - [01/Mar/2024:13:02:00 +0000] "GET /cut\n',
].join("");
const LOGS = { "a.log": FIRST, "b.log.gz": gzipSync(FIRST + SECOND) };

const TOTALS = "grep -o '<dd>[^<]*' r.html | cut -c5- | paste -sd' '";

testCommands("the traffic report", [
  [
    `loginf -f,qui a.log b.log.gz -filt 'bot == 0' -filt 'path == "/"' -o_web r.html; ${TOTALS}`,
    "4 1 4 kB 0 0 0\n",
  ],
  [`printf 'status\\n404\\n200\\n' | loginf -o_web r.html; ${TOTALS}`, "2 1 0\n"],
  [
    `for n in $(seq 50); do cat a.log; done > many.log
    for t in 1 3; do AQ_BLOCK_SIZE=200 loginf -f many.log -threads $t -o_web $t.html; done
    cmp 1.html 3.html`,
    "",
  ],
  ["printf 'a,b\\n1,2\\n' | loginf -o_web r.html", "", /not a log of requests/, 13],
  [": | loginf -o_web r.html", "", /empty, so there is nothing to report$/, 13],
  ["loginf -f a.log -o_web r.html -o -", "", /-o does not go with -o_web/, 2],
  ["loginf -f a.log -filt 'bot == 0'", "", /-filt belongs to -o_web/, 2],
], LOGS);

const RESULTS = {
  "funnel.csv": "step,keys,share\n1,200,1\n2,50,0.25\n",
  "cohorts.csv": "cohort,period,keys\n2024-03-01,0,10\n2024-03-01,2,4\n2024-03-02,0,5\n",
};

Deno.test("the pages in a browser", { ignore: CHROMIUM === undefined }, async (test) => {
  await using dir = new Workdir({ ...LOGS, ...RESULTS });
  const { stderr } = await dir.bash(`
    loginf -f a.log b.log.gz -o_web report.html
    sed s/:09:/:10:/ a.log | cat a.log - | aq_cnt -by hour agent -o,html lines.html
    aq_cnt -f a.log -by path agent -o,html bars.html
    for name in funnel cohorts; do aq_pp -f $name.csv -o,html $name.html; done`);
  assert.match(stderr, /^loginf: b.log.gz line 7: .*\nloginf: skipped 1 broken line\n$/);
  await using browser = await Browser.start();
  const opened = [];
  const open = async (name, options) => {
    opened.push(`file://${dir.path}/${name}.html`);
    await browser.open(`${dir.path}/${name}.html`, options);
    assert.notEqual(await browser.evaluate("document.title"), "ran");
    assert.deepEqual(await each("main script, img, link, [src], [href]", "node.tagName"), []);
  };
  const each = (selector, value = "node.textContent") =>
    browser.evaluate(`[...document.querySelectorAll("${selector}")].map((node) => ${value})`);

  await test.step("the report has its totals, lists and charts", async () => {
    await open("report");
    assert.deepEqual(await each("dd"), ["10", "3", "10 kB", "4", "1", "1"]);
    assert.deepEqual(await each(".warning"), ["1 broken line skipped"]);
    const rows = "[...node.querySelectorAll('tbody tr')]" +
      ".map(({ cells }) => cells[0].textContent + ' ' + cells[1].textContent)";
    const lists = Object.fromEntries(
      await each("section", `[node.firstChild.textContent, ${rows}]`),
    );
    const wanted = {
      "Pages": ["/ 4", `${PATH} 2`],
      "Images, scripts and styles": ["/site.css 2"],
      "Not found": ["/gone 1"],
      "Other errors": ["500  / 1"],
      "Referring sites": ["example.com 4"],
      "Referrers": ["https://www.Example.com/a 2", "http://example.com/b 2", `${IMAGE} 2`],
      "Countries": ["United States 6", "Unknown 4"],
      "Browsers of people": ["Firefox 6"],
    };
    for (const [title, items] of Object.entries(wanted)) assert.deepEqual(lists[title], items);
    const [hits, visitors] = await browser.evaluate("charts.map(({ data }) => data.slice(1))");
    assert.deepEqual([hits, visitors], [[[6, 0, 0, 0], [2, 0, 0, 2]], [[2, 0, 0, 1]]]);
  });

  await test.step("a result gets the chart that suits it, and its values stay text", async () => {
    await open("lines");
    assert.ok((await each(".u-legend .u-label")).includes(`${SCRIPT} ${FIREFOX}`));
    await open("bars");
    assert.ok((await each(".bars bdi")).includes(`${PATH} · ${SCRIPT} ${FIREFOX}`));
    assert.ok((await each(".rows td")).includes(PATH));
    await open("funnel");
    assert.deepEqual(await each(".stage i", "node.style.width"), ["100%", "25%"]);
    await open("cohorts");
    assert.deepEqual(await each(".cohorts td"), ["10", "0%", "40%", "5", "", ""]);
  });

  await test.step("they fit a narrow, dark window", async () => {
    const background = () => browser.evaluate("getComputedStyle(document.body).backgroundColor");
    const light = await background();
    for (const name of ["report", "lines", "funnel"]) {
      await open(name, { width: 320, scheme: "dark" });
      assert.ok(await browser.evaluate("document.documentElement.scrollWidth") <= 320, name);
    }
    assert.notEqual(await background(), light);
  });

  await test.step("they load nothing, and their script runs cleanly", () => {
    assert.deepEqual([browser.requests, browser.errors], [opened, []]);
  });
});
