import { assert } from "../../support/assert.ts";
import { Browser, CHROMIUM } from "../../support/browser.ts";
import { Workdir } from "../../support/workdir.ts";

const SCRIPT = "<script>document.title='ran'</script>";
const IMAGE = `"><img src=x onerror=alert(1)>`;
const FILE = "it's <b>.csv";
const NOTES = [SCRIPT, SCRIPT, SCRIPT, IMAGE, IMAGE, "a\x1b\u202eb", "a\x1b\u202eb", ""];

function table() {
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const rows = Array.from(
    { length: 10_000 },
    (_, row) => `${row},${quoted(NOTES[row % NOTES.length])},${"w".repeat(500)}\n`,
  );
  return `id,</h2><i>note,wide\n${rows.join("")}`;
}

Deno.test("the page in a browser", { ignore: CHROMIUM === undefined }, async (test) => {
  await using dir = new Workdir({ [FILE]: table() });
  assert.equal((await dir.run("loginf", ["-f", FILE, "-o_html", "page.html"])).stderr, "");
  await using browser = await Browser.start();
  const open = (options) => browser.open(`${dir.path}/page.html`, options);
  const texts = (selector) =>
    browser.evaluate(
      `[...document.querySelectorAll("${selector}")].map((node) => node.textContent)`,
    );
  await open();

  await test.step("cells, titles and file names stay text", async () => {
    assert.equal(await browser.evaluate("document.title"), `${FILE} · loginf`);
    assert.deepEqual(await texts("script, img, b, link, [src], [href]"), []);
    assert.deepEqual(
      await texts("section:nth-child(2) li"),
      [`${SCRIPT}37.5%`, `${IMAGE}25%`, "a\\x1b\\u202eb25%", "empty12.5%"],
    );
    assert.deepEqual(
      await texts("section:nth-child(2) dd"),
      ["</h2><i>note", "1,250 (12.5%)", "4", "0 to 37 bytes"],
    );
  });

  await test.step("estimates, and only those, say so", async () => {
    const [sampled, , exact] = await texts("section h3");
    assert.match(sampled, /^Values · sample of \d,\d{3}$/);
    assert.equal(exact, "Length");
    assert.match((await texts("section dd"))[1], /^~(9,9|10,0)\d\d$/);
  });

  await test.step("its command runs", async () => {
    const [command] = await texts("pre");
    assert.equal((await dir.bash(`${command} -filt 'id == 7' -c id`)).stdout, '"id"\n7\n');
  });

  await test.step("it fits wide and narrow windows, light and dark", async () => {
    const backgrounds = new Set();
    for (const [width, scheme] of [[1400, "light"], [700, "light"], [320, "dark"]]) {
      await open({ width, scheme });
      assert.ok(await browser.evaluate("document.documentElement.scrollWidth") <= width);
      backgrounds.add(await browser.evaluate("getComputedStyle(document.body).backgroundColor"));
    }
    assert.equal(backgrounds.size, 2);
  });
});
