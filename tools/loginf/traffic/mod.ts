/** `-o_web`: one pass of aq_cnt's counters over request logs, and the page of their groups. */
import { attributeName, type Clause, named, type Settings } from "../../../core/cli/mod.ts";
import { Input, planInput } from "../../../core/formats/mod.ts";
import { Sinks } from "../../../core/formats/writing.ts";
import { inputName } from "../../../core/io/mod.ts";
import { encode } from "../../../core/memory/mod.ts";
import { Exit, ToolError, usageError, warn } from "../../../core/messages/mod.ts";
import { counted } from "../../../core/pages/wording.ts";
import { isClearToRun, reportCounts } from "../../../core/run/mod.ts";
import { planCount, runCount } from "../../aq_cnt/count.ts";
import { type Plan, planGroupings } from "./groupings.ts";
import { Groups } from "./groups.ts";
import { trafficPage } from "./page.ts";
import { summarize } from "./summary.ts";

const OWN_OPTIONS = ["-f", "-log_format", "-filt", "-o_web", "-verb", "-stat", "-test", "-threads"];
/** Unless `-f` says otherwise, all broken lines are skipped, and the first few are shown. */
const DEFAULT_ATTRIBUTES = ["eok", "qui=3"];

function refuseOthers(clauses: readonly Clause[]): void {
  const other = clauses.find(({ name }) => !OWN_OPTIONS.includes(name));
  if (other !== undefined) {
    throw usageError(`${other.name} does not go with -o_web; give it to a loginf of its own`);
  }
  if (named(clauses, "-o_web").length > 1) throw usageError("give one -o_web");
}

function inputClauses(clauses: readonly Clause[]): Clause[] {
  const given = named(clauses, "-f");
  const files = given.length > 0 ? given : [{ name: "-f", attributes: [], args: ["-"] }];
  const tolerant = files.map((clause) => {
    const names = clause.attributes.map(attributeName);
    if (names.includes("lim")) throw usageError("lim= does not go with -o_web; use -filt");
    const added = DEFAULT_ATTRIBUTES.filter((text) => !names.includes(attributeName(text)));
    return { ...clause, attributes: [...clause.attributes, ...added] };
  });
  return [...tolerant, ...named(clauses, "-log_format")];
}

/** An empty log is refused with the advice to give `-d`, which this report does not take. */
function withoutSpecAdvice(error: unknown): never {
  if (!(error instanceof ToolError)) throw error;
  const message = error.message.replace(
    /it names no columns; give -d$/,
    "there is nothing to report",
  );
  throw new ToolError(error.exitCode, message);
}

function planFor(input: Input): Plan {
  const plan = planGroupings(input);
  if (plan.has("paths") || plan.has("statuses")) return plan;
  throw new ToolError(
    Exit.inputProcessing,
    `${inputName(input.sources[0].path)}: it is not a log of requests, as it has no path or ` +
      "status; -o_txt shows its columns, and -log_format reads a format of your own",
  );
}

export async function writeTraffic(clauses: readonly Clause[], settings: Settings): Promise<void> {
  refuseOthers(clauses);
  const [path] = named(clauses, "-o_web")[0].args;
  const filters = named(clauses, "-filt");
  const sources = planInput(inputClauses(clauses));
  // The groupings depend on the columns, so only the filters can ask for a late key of JSON.
  const bindFilters = async (keys: readonly Clause[]) =>
    filters.length === 0
      ? undefined
      : (await import("../../aq_cnt/rules.ts")).loadRules([...filters, ...keys], sources, false);
  const filtersAlone = await bindFilters([]);
  const check = (input: Input) => planCount(filters, input, filtersAlone);
  const found = await Input.prepare(sources, { printsAll: false, check }).catch(withoutSpecAdvice);
  const plan = planFor(found);
  const keys = [...plan.values()];
  const planned = planCount([...filters, ...keys], found, await bindFilters(keys), warn);
  if (!isClearToRun(planned.input, [{ path }], settings)) return;

  await using files = new Sinks(found.paths);
  const sink = await files.openPlain(path);
  const { counting, outcome } = await runCount(planned, settings);
  const tallies = [...plan.keys()].map((grouping, place) =>
    [grouping, new Groups(counting.counters[place], planned.keys[place].output)] as const
  );
  const page = await trafficPage(summarize(Object.fromEntries(tallies)), {
    paths: found.paths,
    filters: filters.map(({ args }) => args[0]),
    brokenLines: outcome.errors,
  });
  await sink.write(encode(page));
  await files.close();
  const isQuiet = sources.every(({ options }) => options.messageLimit === 0);
  if (outcome.errors > 0 && !isQuiet) warn(`skipped ${counted(outcome.errors, "broken line")}`);
  reportCounts(settings, outcome);
}
