/** Passes on the records of many streams as they arrive, so that no stream waits for another. */
import type { Settings } from "../cli/mod.ts";
import { Input, type SourcePlan } from "../formats/mod.ts";
import { findScheme, isS3Name, openSource } from "../io/mod.ts";
import { statOf } from "../io/stat.ts";
import type { Printer } from "./printer.ts";
import { runJob } from "./_run.ts";
import { SideBySide, SMALL_BLOCK_SIZE } from "./_side_by_side.ts";
import type { Counts, Write } from "./_tool.ts";

function isFile(path: string): boolean {
  if (findScheme(path) !== undefined) return isS3Name(path);
  // What is missing counts as a file, so that the check of the files reports it.
  const info = statOf(path === "-" ? "/dev/stdin" : path);
  return info === undefined || info.isFile || info.isDirectory;
}

/** Groups the sources that are read in turn: all the files, and each stream that is named twice. */
function lanesOf(sources: readonly SourcePlan[]): number[][] {
  const laneOf = ({ path }: SourcePlan) => isFile(path) ? undefined : path;
  return [...Map.groupBy(sources.keys(), (index) => laneOf(sources[index])).values()];
}

/**
 * The index of a source that can tell its columns now: the first file, or else the first stream to
 * start. The streams that it opens to find out are left in `sources`.
 */
function firstToSpeak(sources: SourcePlan[]): number | Promise<number> {
  const file = sources.findIndex(({ path }) => isFile(path));
  if (file >= 0) return file;
  return Promise.race(
    lanesOf(sources).map(([index]) => {
      const opening = openSource(sources[index].path);
      sources[index] = { ...sources[index], open: () => opening };
      return opening.then(() => index);
    }),
  );
}

/** Like `Input.prepare`, for `multiplex`. */
export async function prepareStreams(given: readonly SourcePlan[]): Promise<Input> {
  if (lanesOf(given).length === 1) return await Input.prepare(given);
  const sources: SourcePlan[] = given.map((source) => ({ ...source, blockSize: SMALL_BLOCK_SIZE }));
  if (sources[0].fields.length === 0) {
    sources.unshift(...sources.splice(await firstToSpeak(sources), 1));
  }
  return await Input.prepare(sources);
}

export async function multiplex(
  input: Input,
  printer: Printer,
  write: Write,
  settings: Settings,
): Promise<Counts> {
  const lanes = lanesOf(input.sources);
  if (lanes.length === 1) {
    const job = { consumer: printer, task: "aq_cat", plan: printer.plans, write };
    return await runJob(input, job, settings);
  }
  const drain = async (sources: SideBySide, lane: readonly number[]) => {
    for (const index of lane) {
      for await (const chunks of sources.read(index, printer)) await write(...chunks);
    }
  };
  return await SideBySide.run(
    input,
    settings.verbose,
    (sources) => Promise.all(lanes.map((lane) => drain(sources, lane))),
  );
}
