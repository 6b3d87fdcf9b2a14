/** `deno task bench:scale`: how one Udb server's time and memory grow with its rows and keys. */
import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { causeOf } from "../core/messages/mod.ts";
import { writeLines } from "./bench/data/data_set.ts";
import { Hits } from "./bench/data/hits.ts";
import { machine } from "./bench/machine.ts";
import { outputOf, spawn } from "./bench/measure.ts";
import { peakMegabytes, residentMegabytes } from "./bench/memory.ts";
import { DEFAULT_CACHE, wholeNumber } from "./bench/options.ts";
import { startServer } from "./bench/server.ts";
import { inScratchFolder, type Shell } from "./bench/shell.ts";
import { ResultTable, wholeUnits } from "./bench/table.ts";
import { USER_FOLDER } from "./paths.ts";

const USAGE = `Usage: deno task bench:scale [Option ...]

  --rows N      rows at the full size (50000000)
  --keys N      keys at the full size (two for every five rows)
  --rest N      milliseconds for which the server idles before its resting memory is read (10000)
  --cache DIR   where the rows are written, about 50 bytes each, until loaded (~/.cache/aq-bench)`;

const SHARES = [0.1, 0.5, 1];
const KEYS_PER_ROW = 0.4;
const INPUT = "hits.csv";

const TIMED_STEPS = {
  load: `aq_pp -f ${INPUT} -d s:user i:time s:page i:status i:bytes f:price -imp web:hit`,
  order: "aq_udb -ord web:hit time",
  scan: `aq_udb -scn web:hit -bvar previous 0 -eval total 'total + bytes' \
    -if -filt 'time < previous' -eval unordered 'unordered + 1' -endif -eval previous time`,
};

async function expectOutput(command: string, lines: string[], shell: Shell): Promise<void> {
  const found = (await outputOf(spawn(command, shell))).trim().replaceAll("\n", " ");
  const expected = lines.join(" ");
  if (found !== expected) throw new Error(`${command} gives ${found}, not ${expected}`);
}

async function cellsFor(hits: Hits, restMs: number, shell: Shell): Promise<string[]> {
  writeLines(`${shell.cwd}/${INPUT}`, hits.lines());
  await using server = await startServer(shell);
  const durations = [];
  for (const command of Object.values(TIMED_STEPS)) {
    const start = performance.now();
    await outputOf(spawn(command, shell));
    durations.push(wholeUnits(performance.now() - start, "ms"));
  }
  const counts = [`"pkey",${hits.keys}`, `"row",${hits.rows}`];
  await expectOutput("aq_udb -cnt web:hit -o,notitle -", counts, shell);
  const sums = [`${hits.totalBytes},0`];
  await expectOutput("aq_udb -exp web:var -o,notitle - -c total unordered", sums, shell);
  await setTimeout(restMs, undefined, { signal: shell.signal });
  const [peak, resting] = [peakMegabytes(server.pid), residentMegabytes(server.pid)];
  const perRow = wholeUnits(resting * 1e6 / hits.rows, "B");
  return [...durations, wholeUnits(peak, "MB"), wholeUnits(resting, "MB"), perRow];
}

async function scale(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      rows: { type: "string", default: "50000000" },
      keys: { type: "string" },
      rest: { type: "string", default: "10000" },
      cache: { type: "string", default: DEFAULT_CACHE },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return console.log(USAGE);
  const rows = wholeNumber("rows", values.rows);
  const keys = values.keys ? wholeNumber("keys", values.keys) : Math.ceil(rows * KEYS_PER_ROW);
  if (keys > rows) throw new Error(`${rows} rows cannot have ${keys} keys; lower --keys`);
  const restMs = wholeNumber("rest", values.rest);
  const cache = resolve(USER_FOLDER, values.cache);
  Deno.mkdirSync(cache, { recursive: true });

  console.log(`Machine: ${machine()}.`);
  const table = new ResultTable(
    "One server at each size. Memory is the server's. A line appears once its counts are right.",
    "size",
    [...Object.keys(TIMED_STEPS), "peak", "resting", "per row"].map((title) => ({ title })),
  );
  await inScratchFolder(cache, async (shell) => {
    for (const share of SHARES) {
      const hits = new Hits(Math.ceil(rows * share), Math.ceil(keys * share));
      const size = `${wholeUnits(hits.rows, "rows")}, ${wholeUnits(hits.keys, "keys")}`;
      table.add(size, await cellsFor(hits, restMs, shell));
    }
  });
}

try {
  await scale(Deno.args);
} catch (error) {
  console.error(`bench:scale: ${causeOf(error)}`);
  Deno.exit(1);
}
