/** `deno task bench:ess`: what ess costs to list many files, and to stream many small ones. */
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { causeOf } from "../core/messages/mod.ts";
import { machine } from "./bench/machine.ts";
import { median, outputOf, spawn } from "./bench/measure.ts";
import { wholeNumber } from "./bench/options.ts";
import { inScratchFolder, type Shell } from "./bench/shell.ts";
import { ResultTable, times, wholeUnits } from "./bench/table.ts";

const USAGE = `Usage: deno task bench:ess [Option ...]

  --listed N     files in the largest category that is listed (100000)
  --streamed N   files streamed into aq_pp (1000)
  --repeats N    timed runs of each command, of which the median counts (3)`;

const SHARES = [0.01, 0.1, 0.5, 1];
const ROWS_PER_FILE = 100;
const HOUR_MS = 3_600_000;
const READER = "aq_pp -f,+1 - -d s:user i:amount -o,notitle -";

/** Writes a file for each hour, in a folder for each month, and adds them as a category. */
async function addCategory(name: string, count: number, content: Uint8Array, shell: Shell) {
  for (let hour = 0; hour < count; hour++) {
    const date = new Date(Date.UTC(2010, 0) + hour * HOUR_MS).toISOString();
    const folder = `${shell.cwd}/${name}/${date.slice(0, 7)}`;
    Deno.mkdirSync(folder, { recursive: true });
    Deno.writeFileSync(`${folder}/sales-${date.slice(0, 13)}.csv.gz`, content);
  }
  await outputOf(spawn(`ess category add ${name} '${name}/*.gz' --noprobe`, shell));
}

/** The median milliseconds of a command, which must print `lines` lines. */
async function timeOf(command: string, lines: number, repeats: number, shell: Shell) {
  const durations = [];
  for (let run = 0; run < repeats; run++) {
    const start = performance.now();
    const found = Number(await outputOf(spawn(`${command} | wc -l`, shell)));
    durations.push(performance.now() - start);
    if (found !== lines) throw new Error(`${command} prints ${found} lines, not ${lines}`);
  }
  return median(durations);
}

async function listing(most: number, repeats: number, shell: Shell): Promise<void> {
  const table = new ResultTable("ess ls --cat, with its start-up.", "files", [
    { title: "time" },
    { title: "per file" },
  ]);
  for (const [index, share] of SHARES.entries()) {
    const count = Math.ceil(most * share);
    await addCategory(`listed${index}`, count, new Uint8Array(0), shell);
    const time = await timeOf(`ess ls --cat listed${index}`, count, repeats, shell);
    const cells = [wholeUnits(time, "ms"), wholeUnits(time * 1000 / count, "µs")];
    table.add(wholeUnits(count, "files"), cells);
  }
}

async function streaming(count: number, repeats: number, shell: Shell): Promise<void> {
  const rows = Array.from({ length: ROWS_PER_FILE }, (_, row) => `user${row},${row}\n`);
  const text = `user,amount\n${rows.join("")}`;
  Deno.writeTextFileSync(`${shell.cwd}/plain.csv`, text);
  await addCategory("small", count, gzipSync(text), shell);
  const commands = {
    "a shell loop, on a plain file": `for ((n = ${count}; n--;)); do ${READER} < plain.csv; done`,
    "ess stream": `ess stream small '*' '*' '${READER}'`,
    "ess stream --threads 2": `ess stream small '*' '*' '${READER}' --threads 2`,
  };
  const about = `${wholeUnits(count, "gzipped files")} of ${ROWS_PER_FILE} rows, each into aq_pp.`;
  const table = new ResultTable(about, "way", [{ title: "time" }, { title: "to the loop" }]);
  let floor: number | undefined;
  for (const [name, command] of Object.entries(commands)) {
    const time = await timeOf(command, count * ROWS_PER_FILE, repeats, shell);
    floor ??= time;
    table.add(name, [wholeUnits(time, "ms"), times(time / floor)]);
  }
}

async function bench(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      listed: { type: "string", default: "100000" },
      streamed: { type: "string", default: "1000" },
      repeats: { type: "string", default: "3" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return console.log(USAGE);
  const [listed, streamed, repeats] = (["listed", "streamed", "repeats"] as const)
    .map((option) => wholeNumber(option, values[option]));
  console.log(`Machine: ${machine()}.`);
  await inScratchFolder(undefined, async (shell) => {
    await listing(listed, repeats, shell);
    await streaming(streamed, repeats, shell);
  });
}

try {
  await bench(Deno.args);
} catch (error) {
  console.error(`bench:ess: ${causeOf(error)}`);
  Deno.exit(1);
}
