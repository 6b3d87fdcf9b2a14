/** `deno task bench`: aq beside its peers, on the same files, with the answers checked. */
import { causeOf } from "../core/messages/mod.ts";
import { CLICKS } from "./bench/data/clicks.ts";
import { cachedFile, type DataSet } from "./bench/data/data_set.ts";
import { EVENTS, EVENTS_PER_CLICK } from "./bench/data/events.ts";
import { ROWS_PER_LINE, TRAFFIC } from "./bench/data/traffic.ts";
import { DURABLE_JOB, durableTable } from "./bench/durable.ts";
import { EVENT_JOBS, eventTables } from "./bench/events/tables.ts";
import { FLOORS, VARIANTS } from "./bench/extra_jobs.ts";
import { logFormatsTable, LOGS_JOB } from "./bench/log_formats.ts";
import { machine, watchHost } from "./bench/machine.ts";
import { MAIN_JOBS } from "./bench/main_jobs.ts";
import { type Options, parseOptions } from "./bench/options.ts";
import { recordChart, recordPart } from "./bench/page.ts";
import { PARQUET_JOBS, parquetTables } from "./bench/parquet/tables.ts";
import { PARQUET_OUT_JOBS, parquetOutTable } from "./bench/parquet_out.ts";
import { findPeers } from "./bench/peers.ts";
import { QUESTION_JOBS, questionTable } from "./bench/questions/table.ts";
import { REPORT_JOB, reportTable } from "./bench/report.ts";
import type { Bench } from "./bench/runner.ts";
import { extraTables, mainTable } from "./bench/sections.ts";
import { inScratchFolder } from "./bench/shell.ts";
import { SQL_JOBS, sqlTable } from "./bench/sql.ts";
import { wholeUnits } from "./bench/table.ts";
import { THREAD_JOBS, threadTable } from "./bench/threads.ts";

/** A marked part of docs/performance.md. */
interface Part {
  readonly name: string;
  readonly isChosen: (options: Options) => boolean;
  readonly log?: { readonly title: string; readonly data: DataSet; readonly rowFactor: number };
  /** How many times `--rows` its data has. */
  readonly scale?: number;
  /** Runs its jobs, and returns its paragraphs. */
  readonly run: (bench: Bench) => Promise<string[]>;
}

const CLICK_LOG = { title: "Click log", data: CLICKS, rowFactor: 1 };
const EVENT_LOG = { title: "Event log", data: EVENTS, rowFactor: EVENTS_PER_CLICK };

/** By default that makes a click log of 2 GB. */
const LARGE = 4;

const PARTS: readonly Part[] = [
  {
    name: "results",
    isChosen: ({ isChosen }) => MAIN_JOBS.some(isChosen),
    log: CLICK_LOG,
    scale: LARGE,
    async run(bench) {
      const { table, bars } = await mainTable(bench);
      return [...bench.writes ? [await recordChart(bars)] : [], table.markdown()];
    },
  },
  {
    name: "threads",
    isChosen: ({ isChosen }) => THREAD_JOBS.some(isChosen),
    log: CLICK_LOG,
    scale: LARGE,
    run: async (bench) => [(await threadTable(bench)).markdown()],
  },
  {
    name: "events",
    isChosen: ({ isChosen }) => EVENT_JOBS.some(isChosen),
    log: EVENT_LOG,
    run: async (bench) => (await eventTables(bench)).map((table) => table.markdown()),
  },
  {
    name: "questions",
    isChosen: ({ isChosen }) => QUESTION_JOBS.some(isChosen),
    log: EVENT_LOG,
    run: async (bench) => [(await questionTable(bench)).markdown()],
  },
  {
    name: "durable",
    isChosen: ({ isChosen }) => isChosen(DURABLE_JOB),
    log: EVENT_LOG,
    run: async (bench) => [(await durableTable(bench)).markdown()],
  },
  {
    name: "logs",
    isChosen: ({ isChosen }) => isChosen(LOGS_JOB),
    run: async (bench) => [(await logFormatsTable(bench)).markdown()],
  },
  {
    name: "parquet",
    isChosen: ({ isChosen }) => PARQUET_JOBS.some(isChosen),
    log: CLICK_LOG,
    scale: LARGE,
    run: async (bench) => (await parquetTables(bench)).map((table) => table.markdown()),
  },
  {
    name: "to-parquet",
    isChosen: ({ isChosen }) => PARQUET_OUT_JOBS.some(isChosen),
    run: async (bench) => [(await parquetOutTable(bench)).markdown()],
  },
  {
    name: "report",
    isChosen: ({ isChosen }) => isChosen(REPORT_JOB),
    log: { title: "Web log", data: TRAFFIC, rowFactor: 1 / ROWS_PER_LINE },
    run: async (bench) => [(await reportTable(bench)).markdown()],
  },
  {
    name: "sql",
    isChosen: ({ isChosen }) => SQL_JOBS.some(isChosen),
    log: EVENT_LOG,
    run: async (bench) => [(await sqlTable(bench)).markdown()],
  },
  {
    name: "extras",
    isChosen: ({ withExtras, isChosen }) =>
      withExtras && [...MAIN_JOBS, ...FLOORS, ...VARIANTS].some(isChosen),
    log: CLICK_LOG,
    run: async (bench) => (await extraTables(bench)).map((table) => table.markdown()),
  },
];

async function sizeOf(
  { title, data, rowFactor }: NonNullable<Part["log"]>,
  { rows, cache }: Options,
): Promise<string> {
  const { size } = Deno.statSync(await cachedFile(data, rows, cache));
  return `${title}: ${wholeUnits(rows * rowFactor, "rows")}, ${wholeUnits(size / 1e6, "MB")}.`;
}

async function bench(options: Options): Promise<void> {
  Deno.mkdirSync(options.cache, { recursive: true });
  const peers = options.withPeers ? await findPeers(options.cache, options.withExtras) : [];
  const conditions = [
    `Machine: ${machine()}.`,
    `Peers: ${peers.map(({ version }) => version).join(", ") || "none"}.`,
    `Times are medians, with --repeats ${options.repeats}.`,
  ].join("\n");
  console.log(conditions);
  await inScratchFolder(options.cache, async (shell) => {
    const env = Object.assign({}, shell.env, ...peers.map(({ environment }) => environment));
    const bench = { ...options, shell: { ...shell, env }, peers: peers.map(({ side }) => side) };
    const parts = PARTS.filter(({ name }) => !options.onlyExtras || name === "extras");
    for (const part of parts.filter(({ isChosen }) => isChosen(options))) {
      // Parts have files of one name and different sizes.
      const cwd = `${shell.cwd}/${part.name}`;
      Deno.mkdirSync(cwd);
      const own = {
        ...bench,
        shell: { ...bench.shell, cwd },
        rows: options.rows * (part.scale ?? 1),
      };
      const size = part.log ? await sizeOf(part.log, own) : "";
      const withheld = watchHost();
      const paragraphs = await part.run(own);
      const remarks = `${size} ${withheld()}`.trim();
      console.log(`\n${remarks}`);
      if (options.writes) await recordPart(part.name, [...paragraphs, `${conditions} ${remarks}`]);
    }
  });
}

try {
  await bench(parseOptions(Deno.args));
} catch (error) {
  console.error(`bench: ${causeOf(error)}`);
  Deno.exit(1);
}
