/** Profiles inputs on all threads. */
import type { Settings } from "../cli/mod.ts";
import { isRegularFile, LATE_KEY } from "../formats/detection.ts";
import { ToolError } from "../messages/mod.ts";
import { runJob } from "../run/mod.ts";
import { ByteReader } from "./_byte_stream.ts";
import { type OpenInput, openInput, type ProfiledSource } from "./_open_input.ts";
import { unpackStatistics } from "./_packing.ts";
import { mergeOrigins, type Profile } from "./_profile.ts";
import { type ProfilePlan, Profiler } from "./profiler.ts";
import { mergeStatistics } from "./_statistics.ts";

const DEFAULT_MOST_FIELDS = 4096;

type Plan = ProfilePlan & { mostFields?: number };

/** Few files of JSON have late keys, so they are searched for only once one has been met. */
export async function profileInputs(
  sources: readonly ProfiledSource[],
  settings: Pick<Settings, "threads" | "verbose">,
  plan: Plan = {},
): Promise<Profile> {
  if (!sources.every(isRegularFile)) return await profileOnce(sources, settings, plan, true);
  try {
    return await profileOnce(sources, settings, plan, false);
  } catch (error) {
    if (!(error instanceof ToolError && error.message.endsWith(LATE_KEY))) throw error;
    return await profileOnce(sources, settings, plan, true);
  }
}

async function profileOnce(
  sources: readonly ProfiledSource[],
  settings: Pick<Settings, "threads" | "verbose">,
  { mostFields = DEFAULT_MOST_FIELDS, selected }: Plan,
  searchesKeys: boolean,
): Promise<Profile> {
  const plan = { selected };
  // A limit on records must be counted in order.
  const profiler = new Profiler(plan, sources.some(({ limit }) => limit < Infinity));
  const origins: OpenInput["origin"][] = [];
  const read = async (index: number) => {
    const { reader, titles, origin } = await openInput(sources[index], mostFields, searchesKeys);
    origins.push(origin);
    profiler.widen(titles.length);
    return reader;
  };
  const input = { sources, paths: sources.map(({ path }) => path), columns: [], read };
  try {
    const outcome = await runJob(input, { consumer: profiler, task: "loginf", plan }, settings);
    const { totals, ...origin } = origins.map((origin) => origin()).reduce(mergeOrigins);
    return {
      ...origin,
      totals: { ...totals, badRows: outcome.errors },
      statistics: outcome.summaries.reduce(
        (all, packed) => mergeStatistics(all, unpackStatistics(new ByteReader(packed))),
        profiler.statistics(),
      ),
    };
  } finally {
    profiler.dispose();
  }
}
