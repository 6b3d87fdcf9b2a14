/** Profiles inputs, in one pass and on all threads. */
import type { Settings } from "../cli/mod.ts";
import { runJob } from "../run/mod.ts";
import { ByteReader } from "./_byte_stream.ts";
import { type OpenInput, openInput, type ProfiledSource } from "./_open_input.ts";
import { unpackStatistics } from "./_packing.ts";
import { mergeOrigins, type Profile } from "./_profile.ts";
import { type ProfilePlan, Profiler } from "./profiler.ts";
import { mergeStatistics } from "./_statistics.ts";

const DEFAULT_MOST_FIELDS = 4096;

export async function profileInputs(
  sources: readonly ProfiledSource[],
  settings: Pick<Settings, "threads" | "verbose">,
  { mostFields = DEFAULT_MOST_FIELDS, selected }: ProfilePlan & { mostFields?: number } = {},
): Promise<Profile> {
  const plan = { selected };
  // A limit on records must be counted in order.
  const profiler = new Profiler(plan, sources.some(({ limit }) => limit < Infinity));
  const origins: OpenInput["origin"][] = [];
  const read = async (index: number) => {
    const { reader, titles, origin } = await openInput(sources[index], mostFields);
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
