/** What the record tools have in common: older options, help, and the steps around their work. */
import { OLDER_SETTINGS, type Settings } from "../cli/mod.ts";
import { type Input, INPUT_TABLES, OLDER_INPUT_OPTIONS } from "../formats/mod.ts";
import { NOTITLE_OPTION, OUTPUT_ATTRIBUTES, SELECTION_FORMS, Sinks } from "../formats/writing.ts";
import { refuseOverwrite, type Sink } from "../io/mod.ts";
import { printCounts } from "../messages/mod.ts";
import type { Printer } from "./printer.ts";
import type { Chunk } from "./_task.ts";

export const OLDER_RECORD_OPTIONS = [...OLDER_SETTINGS, ...OLDER_INPUT_OPTIONS, NOTITLE_OPTION];

/** The reference tables of a tool with `-f`, `-d`, `-o` and `-c`. */
export const RECORD_TABLES = {
  ...INPUT_TABLES,
  "Output attributes": OUTPUT_ATTRIBUTES,
  "Forms in -c": SELECTION_FORMS,
};

/** The records read, good and bad, and the bad ones. */
export interface Counts {
  readonly records: number;
  readonly errors: number;
}

/** Makes the checks that precede the opening of any output. False if `-test` asks for no more. */
export function isClearToRun(
  input: Input,
  outputs: readonly { path: string }[],
  { test }: Settings,
): boolean {
  refuseOverwrite(input.paths, outputs.map(({ path }) => path));
  if (test !== 1) input.check();
  return test === 0;
}

/** Prints the line that `-stat` asks for. */
export function reportCounts(settings: Settings, { records, errors }: Counts, out?: number): void {
  const counts = { rec: records, err: errors };
  if (settings.stat) printCounts(settings.tag, out === undefined ? counts : { ...counts, out });
}

/** Writes chunks together, after those of earlier calls. */
export type Write = (...chunks: Chunk[]) => Promise<void>;

/**
 * Opens the outputs of a printer, writes their titles, and does the work. Whatever happens, the rows
 * left in the printer are written and the outputs are closed. `inputs` are the names that it reads.
 */
export async function withOutputs<Result>(
  printer: Printer,
  { inputs, threads }: { inputs: readonly string[]; threads: number },
  work: (write: Write) => Promise<Result>,
): Promise<Result> {
  await using files = new Sinks(inputs, threads);
  const sinks: Sink[] = [];
  for (const [first] of printer.plans) sinks.push(await files.open(first));
  let queue = Promise.resolve();
  const write: Write = (...chunks) =>
    queue = queue.then(async () => {
      for (const { channel, bytes } of chunks) await sinks[channel].write(bytes);
    });
  printer.begin();
  const titles = files.writeTitles(() => write(...printer.take()));
  const result = await titles.then(() => work(write)).catch(async (error) => {
    await write(...printer.take()).catch(() => {});
    await Promise.allSettled(sinks.map((sink) => sink.close()));
    throw error;
  });
  await write(...printer.take());
  await files.close();
  return result;
}
