import {
  type Clause,
  type Command,
  type Entry,
  named,
  parseClauses,
  parseSettings,
  SETTING_OPTIONS,
} from "../../core/cli/mod.ts";
import { BLOCK_SIZE } from "../../core/formats/mod.ts";
import { Sinks } from "../../core/formats/writing.ts";
import {
  checkInput,
  inputName,
  openSource,
  refuseOverwrite,
  type Sink,
  Window,
} from "../../core/io/mod.ts";
import { encode } from "../../core/memory/mod.ts";
import { usageError, warn } from "../../core/messages/mod.ts";
import {
  fullColumns,
  inputAttributes,
  mergeProfiles,
  type Profile,
  profileInputs,
  rawBytes,
  readRaw,
  specOf,
  summarize,
  type Summary,
} from "../../core/profile/mod.ts";
import { reportCounts } from "../../core/run/mod.ts";
import { LOG_FORMAT_OPTION } from "../../core/formats/mod.ts";
import { MOST_COLUMNS } from "../../core/values/mod.ts";
import { jsonReport } from "./json_report.ts";
import { ATTRIBUTES, parseMostFields, parseSelection, parseTolerance, planLogs } from "./plan.ts";

const OPTIONS: readonly Entry[] = [
  {
    syntax: "-f[,Attributes] File...",
    help: "The files to analyse, plain or compressed. Default: -, standard input.",
  },
  LOG_FORMAT_OPTION,
  { syntax: "-lim Num", help: "Read only this many records of each file." },
  { syntax: "-d ColId...", help: "Analyse only these columns. The first is 1." },
  { syntax: "-f_raw File...", help: "Merge in the results that -o_raw has saved." },
  { syntax: "-cmax Num", help: "Stop at a record with more fields than this. Default: 4096." },
  {
    syntax: "-pp_eok Percent",
    help: "Let a column's type leave out this share of its values. Default: 0.",
  },
  {
    syntax: "-o File",
    help: "Write the report, in JSON. With no output named, a pipe or a file gets this.",
  },
  { syntax: "-b64", help: "Write the strings of that report in base64." },
  {
    syntax: "-o_txt File",
    help: "Write a table of the columns. With no output named, a terminal gets this.",
  },
  { syntax: "-o_html File", help: "Write a page with a histogram of each column." },
  { syntax: "-o_web File", help: "Write a traffic report on request logs, as one page." },
  { syntax: "-filt Expr", help: "With -o_web, count only the requests for which this is true." },
  { syntax: "-o_pp_col File", help: "Write the column spec for -d, one column to a line." },
  { syntax: "-o_pp_atr File", help: "Write the attributes for -f that go with that spec." },
  { syntax: "-o_typ File", help: "Write the name of the format." },
  { syntax: "-o_raw File", help: "Save the result, for -f_raw." },
  ...SETTING_OPTIONS,
];

type Report = string | Uint8Array;

function columnSpec(summary: Summary): string {
  const columns = fullColumns(summary);
  const partial = summary.columns[columns.length];
  if (partial !== undefined) {
    warn(
      `warning: the spec ends before column ${partial.index + 1}, which only ` +
        `${partial.lengths.count} of ${summary.rows} rows have; -pp_eok lets it keep such columns`,
    );
  }
  if (columns.length > MOST_COLUMNS) {
    warn(`warning: the spec ends at the limit of ${MOST_COLUMNS} columns; choose some with -d`);
  }
  return specOf(summary, columns).map((word) => `${word}\n`).join("");
}

const REPORTS: Readonly<
  Record<string, (summary: Summary, clauses: readonly Clause[]) => Report | Promise<Report>>
> = {
  "-o": (summary, clauses) =>
    jsonReport(summary, performance.now() / 1000, named(clauses, "-b64").length > 0),
  "-o_txt": async (summary) => (await import("./text_report.ts")).textReport(summary),
  "-o_html": async (summary) => (await import("./page.ts")).page(summary),
  "-o_pp_col": columnSpec,
  "-o_pp_atr": (summary) => `${inputAttributes(summary)}\n`,
  "-o_typ": ({ format }) => `${format}\n`,
  "-o_raw": ({ profile }) => rawBytes(profile),
};

/** Merges all the raw results in some files, each of which may hold several. */
async function loadRaw(paths: readonly string[]): Promise<Profile | undefined> {
  let merged: Profile | undefined;
  for (const path of paths) {
    const window = new Window(await openSource(path), inputName(path), BLOCK_SIZE);
    do {
      const profile = await readRaw(window, inputName(path));
      merged = merged === undefined ? profile : mergeProfiles(merged, profile);
    } while (await window.require(1));
    window.close();
  }
  return merged;
}

/** Leaves out the columns that `-d` does not select, which raw results may hold. */
function narrowed(profile: Profile, selected: readonly number[] | undefined): Profile {
  if (selected === undefined) return profile;
  const { statistics } = profile;
  const absent = selected.find((index) => statistics.columns[index] === undefined);
  if (absent !== undefined) warn(`warning: -d names column ${absent + 1}, which was not found`);
  const columns = statistics.columns.map((column, index) =>
    selected.includes(index) ? column : undefined
  );
  return { ...profile, statistics: { ...statistics, columns } };
}

async function run(args: string[]): Promise<void> {
  const clauses = parseClauses(args, OPTIONS);
  const settings = parseSettings(clauses);
  if (named(clauses, "-o_web").length > 0) {
    return (await import("./traffic/mod.ts")).writeTraffic(clauses, settings);
  }
  if (named(clauses, "-filt").length > 0) {
    throw usageError(
      "-filt belongs to -o_web; for the other outputs, pipe aq_pp -filt into loginf",
    );
  }
  const outputs = named(clauses, ...Object.keys(REPORTS))
    .map(({ name, args: [path] }) => ({ name, path }));
  if (outputs.length === 0) {
    const isWatched = Deno.stdout.isTerminal() && named(clauses, "-b64").length === 0;
    outputs.push({ name: isWatched ? "-o_txt" : "-o", path: "-" });
  }
  // The name of the format needs no records.
  const logs = planLogs(clauses, outputs.every(({ name }) => name === "-o_typ") ? 0 : Infinity);
  const rawPaths = named(clauses, "-f_raw").flatMap(({ args }) => args);
  const plan = { mostFields: parseMostFields(clauses), selected: parseSelection(clauses) };
  const tolerance = parseTolerance(clauses);
  const inputs = [...rawPaths, ...logs.map(({ path }) => path)];
  refuseOverwrite(inputs, outputs.map(({ path }) => path));
  if (settings.test !== 1) inputs.forEach(checkInput);
  if (settings.test > 0) return;

  await using files = new Sinks(inputs);
  const sinks: Sink[] = [];
  for (const { path } of outputs) sinks.push(await files.openPlain(path));
  const profiles = [
    await loadRaw(rawPaths),
    logs.length === 0 ? undefined : await profileInputs(logs, settings, plan),
  ].filter((profile) => profile !== undefined);
  const summary = summarize(narrowed(profiles.reduce(mergeProfiles), plan.selected), tolerance);
  for (const [index, { name }] of outputs.entries()) {
    const report = await REPORTS[name](summary, clauses);
    await sinks[index].write(typeof report === "string" ? encode(report) : report);
  }
  await files.close();
  const errors = summary.profile.totals.badRows;
  reportCounts(settings, { records: summary.rows + errors, errors });
}

export const command: Command = {
  synopsis: [
    "[-f File...] [-f_raw File...] [-o|-o_txt|-o_html|-o_pp_col|-o_typ|-o_raw File]...",
    "[-f File...] [-filt Expr]... -o_web File",
  ],
  options: OPTIONS,
  tables: { "Input attributes": ATTRIBUTES },
  examples: [
    { about: "What is in this file?", command: "loginf -f,auto sales.csv -o_txt -" },
    { about: "The same as a page", command: "loginf -f,auto sales.csv -o_html sales.html" },
    {
      about: "A report on the traffic of a web site, without bots",
      command: "loginf -f access.log access.log.*.gz -filt 'bot == 0' -o_web report.html",
    },
    {
      about: "Make a column spec from the first 1,000 records",
      command: "loginf -f sales.csv -lim 1000 -o_pp_col -",
    },
    {
      about: "Analyse each day's file, then merge the results",
      command:
        "loginf -f mon.csv -o_raw mon.raw\nloginf -f tue.csv -o_raw tue.raw\nloginf -f_raw mon.raw tue.raw",
    },
  ],
  common: {
    "Options": ["-f", "-lim", "-o_txt", "-o_html", "-o_web", "-filt", "-o_pp_col"],
    "Input attributes": ["auto", "notitle", "eok"],
  },
  run,
};
