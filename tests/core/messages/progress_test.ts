import { progressLine } from "../../../core/messages/progress.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

Deno.test("the progress line fits its width, with or without a total", () => {
  const quarter = { done: 250e6, total: 1e9, unit: "B", seconds: 30 };
  const cases = [
    [quarter, 52, "██░░░░░░  25%  250 MB of 1.0 GB  8.3 MB/s  1:30 left"],
    [quarter, 21, "25%  250 MB of 1.0 GB"],
    [{ ...quarter, total: 1e6 }, 80, "250 MB  8.3 MB/s  0:30 so far"],
    [{ done: 999_700, unit: "rows", seconds: 3725 }, 80, "1.0M rows  268 rows/s  1:02:05 so far"],
  ];
  for (const [figures, width, line] of cases) {
    assert.equal(progressLine(figures, width, false), line);
  }
  assert.ok(progressLine(quarter, 80, true).includes("\x1b[36m"));
});

const ERASE = "\r\x1b[K";

/** What a terminal receives from a script. `react` gets all of it so far, and may return keys to type. */
async function onTerminal(script, react = () => {}) {
  await using dir = new Workdir();
  const child = dir.spawn("script", ["-qec", script, "/dev/null"], {
    stdin: "piped",
    env: { TERM: "xterm", SHELL: "/bin/bash" },
  });
  const timer = setTimeout(() => child.kill("SIGKILL"), 60_000);
  const keys = child.stdin.getWriter();
  let seen = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    seen += text;
    const typed = react(seen, dir);
    if (typed) await keys.write(new TextEncoder().encode(typed));
  }
  clearTimeout(timer);
  await Promise.all([keys.close(), child.stderr.cancel()]);
  return { seen, code: (await child.status).code };
}

Deno.test("the bar gives way to output, messages and Ctrl-C, and needs a terminal", async () => {
  const keys = ["\x03"];
  const interrupt = (seen, dir) => {
    if (seen.includes("so far")) dir.write("shown", "");
    return seen.includes("stalled") && keys.pop();
  };
  const [ended, interrupted, piped] = await Promise.all([
    onTerminal(
      "(for next in 7 x; do until [ -e $next ]; do echo 0; sleep 0.05; done; echo $next; done) |" +
        "aq_pp -d i:n -filt 'n > 0' -notitle",
      (seen, dir) => {
        if (seen.includes("so far")) dir.write("7", "");
        if (/7\r\n.*so far/s.test(seen)) dir.write("x", "");
      },
    ),
    // Once the bar shows, the merge is made to wait on a pipe that stays open and silent.
    onTerminal(
      "mkfifo side; exec 3<>side; seq 5 >&3; exec aq_pp -d i:n -cmb,mrg side i:n -o /dev/null " +
        "< <(until [ -e shown ]; do echo 1; sleep 0.05; done; echo 9; sleep 0.3; echo stalled >&2)",
      interrupt,
    ),
    onTerminal("(echo 1; sleep 1.5; echo 2) | aq_cnt -d i:n -o /dev/null 2>&1 | cat"),
  ]);
  assert.ok(ended.seen.includes(`${ERASE}7\r\n`), ended.seen);
  assert.match(ended.seen, /\r.\[Kaq_pp: standard input line \d+: [^\r]*\r\n$/);
  assert.deepEqual([interrupted.code, piped.seen], [130, ""]);
});
