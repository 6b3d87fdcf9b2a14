/** The speed of each log format, per byte, against that of the combined log. */
import { GENERATED_LOGS, type GeneratedLog, writeLog } from "./data/logs.ts";
import { median, outputOf, spawn } from "./measure.ts";
import type { Bench } from "./runner.ts";
import { ResultTable, times, wholeUnits } from "./table.ts";

export const LOGS_JOB = { name: "logs in each format" };

/** The size of each log, for each row of the benchmark. */
const BYTES_PER_ROW = 100;
const FILE = "format.log";

/** In megabytes a second. Every line must have been counted. */
async function speedOf(log: GeneratedLog, { shell, rows, repeats }: Bench): Promise<number> {
  const path = `${shell.cwd}/${FILE}`;
  const lines = writeLog(path, log, rows * BYTES_PER_ROW);
  const milliseconds: number[] = [];
  for (let run = 0; run < repeats; run++) {
    const start = performance.now();
    const printed = await outputOf(spawn(`aq_cnt -f ${FILE} -kX - - ${log.key}`, shell));
    milliseconds.push(performance.now() - start);
    const counted = [...printed.matchAll(/,(\d+)$/gm)].reduce((sum, [, n]) => sum + Number(n), 0);
    if (counted !== lines) {
      throw new Error(`${log.name}: ${counted} of ${lines} lines were counted`);
    }
  }
  const { size } = Deno.statSync(path);
  Deno.removeSync(path);
  return size / 1000 / median(milliseconds);
}

export async function logFormatsTable(bench: Bench): Promise<ResultTable> {
  const size = wholeUnits(bench.rows * BYTES_PER_ROW / 1e6, "MB");
  const table = new ResultTable(
    `A count by one column of ${size} in each format, with no \`-d\`. The ratio is to the combined log.`,
    "format",
    [{ title: "speed", width: 13 }, { title: "ratio" }],
  );
  let reference: number | undefined;
  for (const log of GENERATED_LOGS) {
    const speed = await speedOf(log, bench);
    reference ??= speed;
    table.add(log.name, [wholeUnits(speed, "MB/s"), times(speed / reference)]);
  }
  return table;
}
