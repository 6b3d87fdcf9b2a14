import { assert } from "../../support/assert.ts";
import { sameOnThreads } from "../../support/commands.ts";
import { fc, seed } from "../../support/property.ts";
import { Workdir } from "../../support/workdir.ts";

/** Enough rows that workers are up and busy well before the end. */
const ROWS = 20_000;
const TEXTS = ["plain", '"a,b"', '"two\n7,lines"', '"say ""x"""', '5" pipe', '"\n\n"', ""];
const FAULTS = ["x,not a number", "9", '9,"open', ""];

const picks = await fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: ROWS });
const goodLine = (pick, row) =>
  `${row},${pick < 3 ? `"${"long\n".repeat(3000)}"` : TEXTS[pick % TEXTS.length]}`;
const good = picks.map(goodLine).join("\n");
const mixed = picks.map((pick, row) => pick > 9950 ? FAULTS[pick % 4] : goodLine(pick, row))
  .join("\r\n");

const SPEC = "-d i:n s:text";
const NUMBERED = `${SPEC} -eval l:row '$RowNum' -stat`;

/** Each command and its exit code. */
const COMMANDS = [
  [`aq_pp -f good ${NUMBERED}`, 0],
  [`aq_pp -f,eok,+2 mixed tiny good ${NUMBERED} -eval n '100 / (n % 2500)'`, 0],
  [`cat mixed | aq_pp -f,eok,qui=100 - ${NUMBERED}`, 0],
  [`aq_pp -f,eok mixed.gz good ${NUMBERED}`, 0],
  [`aq_pp -f late ${NUMBERED}`, 13],
  [`cat late | aq_pp ${NUMBERED}`, 13],
  [`aq_pp -f,eok=50 mixed ${NUMBERED}`, 13],
  [`head -c -5000 mixed.gz | aq_pp -f,eok - ${NUMBERED}`, 12],
  [`aq_pp -f,eok good -d i:n sep:, s:text -eval l:row '$RowNum'`, 0],
  [`aq_pp -f,aq cut.aq -eval l:row '$RowNum'`, 12],
  [`aq_cnt -f,eok mixed good ${SPEC} -kX - k n text -o -`, 0],
];

Deno.test("many threads give what one gives, on stdout and stderr and in the exit code", async () => {
  const late = `${good}\nx,y\n${good}`;
  await using dir = new Workdir({ good, mixed, late, tiny: "1,a\n2,b\n3,c" });
  await dir.bash(`gzip -k mixed; aq_pp -f good good good ${SPEC} -o,aq - | head -c -3 >cut.aq`);
  for (const [command, code] of COMMANDS) {
    const result = await sameOnThreads(dir, command, 251);
    assert.equal(result.code, code, command);
    assert.ok(result.stdout.length > ROWS, command);
  }
});

Deno.test("line and row numbers are right far into a shared file", async () => {
  await using dir = new Workdir({ late: `${good}\nx,y\n1,z\n${good}` });
  const { stdout, stderr } = await dir.bash(
    `aq_pp -f,eok late ${SPEC} -filt 'text == "z"' -eval l:row '$RowNum' -notitle -threads 4`,
    { env: { AQ_BLOCK_SIZE: "300" } },
  );
  assert.equal(stdout, `1,"z",${ROWS + 2}\n`);
  assert.match(stderr, new RegExp(`^aq_pp: late line ${good.split("\n").length + 1}: `));
});

Deno.test("short lines under a wide column spec do not use up the memory", async () => {
  await using dir = new Workdir({ f: "1\n".repeat(1_100_000) });
  const columns = Array.from({ length: 2048 }, (_, index) => `s:c${index}`);
  const { code, stderr } = await dir.run("aq_pp", ["-f", "f", "-d", ...columns, "-c", "c0"], {
    env: { AQ_THREADS: "2", AQ_BLOCK_SIZE: "32768" },
  });
  assert.equal(code, 13);
  assert.match(stderr, /^aq_pp: f line 1: 1 field where the column spec has 2048/);
});
