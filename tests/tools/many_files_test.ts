import { gzipSync } from "node:zlib";
import { assert } from "../support/assert.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = 40;
const ROWS = 400;

function rowsOf(file) {
  return Array.from(
    { length: ROWS },
    (_, row) => `k${(file * ROWS + row) * 7 % 501},${file * ROWS + row}`,
  );
}

Deno.test("threads that take whole files keep the order, and stop at the first fault", async () => {
  const files = Array.from({ length: FILES }, (_, file) => `key,n\n${rowsOf(file).join("\n")}\n`);
  const named = files.map((text, file) => [`f${100 + file}`, file % 3 ? gzipSync(text) : text]);
  await using dir = new Workdir({
    ...Object.fromEntries(named),
    cut: gzipSync(files[0]).subarray(0, 900),
  });
  const run = (command) => dir.bash(`${command} -threads 3`, { env: { AQ_BLOCK_SIZE: "1024" } });
  const all = files.flatMap((_, file) => rowsOf(file));

  const numbered = await run(
    "aq_pp -f f1* -eval l:row '$RowNum - 1' -filt 'row != n' -o,notitle -",
  );
  assert.deepEqual([numbered.stdout, numbered.stderr], ["", ""]);

  const groups = Map.groupBy(all.map((line) => line.split(",")), ([key]) => key);
  const lasts = [...groups].map(([key, rows]) => `${key},${rows.length},${rows.at(-1)[1]}\n`);
  assert.equal((await run("aq_cnt -f f1* -by,noq,notitle key LAST:n")).stdout, lasts.join(""));

  const failed = await run("aq_pp -f,+1 f1* cut f100 f101 -d s:key i:n -o,noq,notitle -");
  assert.equal(failed.code, 12);
  assert.match(failed.stderr, /cannot read cut/);
  const lines = failed.stdout.trimEnd().split("\n");
  assert.deepEqual(lines, [...all, ...rowsOf(0)].slice(0, Math.max(lines.length, all.length)));
});
