/** Sorting by blocks: sorted runs saved as files, and their merge. */
import { Attributes, type Settings } from "../cli/mod.ts";
import { HIGHEST_RECORD_LIMIT, Input, INPUT_ATTRIBUTES, planSources } from "../formats/mod.ts";
import { type Channels, planOutputSet } from "../formats/writing.ts";
import { destinationOf, refuseOverwrite, TemporaryFiles } from "../io/mod.ts";
import { statOf } from "../io/stat.ts";
import { usageError, warn } from "../messages/mod.ts";
import { type Counts, SMALL_BLOCK_SIZE, withOutputs, type Write } from "../run/mod.ts";
import { Printer } from "../run/printer.ts";
import { type Runs, sortInMemory, type SortPlan } from "./_in_memory.ts";
import { mergeInputs } from "./_merge_inputs.ts";

export interface BlockPlan {
  readonly length: number;
  readonly prefix: string;
}

/** More files than this are merged in several passes. */
const MOST_OPEN_FILES = 200;
/** A row that was read under a raised limit must be read back. */
const READ_BACK = ["bin", `bz=${HIGHEST_RECORD_LIMIT}`];

function isFile(path: string): boolean {
  return statOf(path)?.isFile === true;
}

export class Blocks {
  private readonly paths: string[] = [];

  constructor(
    private readonly input: Input,
    private readonly sort: SortPlan,
    private readonly plan: BlockPlan,
  ) {}

  /** Refuses an input or output that has the name of a block. */
  refuseClashes(outputs: readonly string[]): void {
    for (const path of [...this.input.paths, ...outputs]) {
      const number = path.match(/-([1-9]\d*)\.bin$/)?.[1];
      if (number && destinationOf(this.pathOf(number)) === destinationOf(path)) {
        throw usageError(`a block would overwrite ${path}; choose another prefix for the blocks`);
      }
    }
  }

  /** Sorts the input into the block files. */
  async save(settings: Settings): Promise<Counts> {
    const runs: Runs = {
      channels: this.channelsTo(this.pathOf(1)),
      length: this.plan.length,
      deliver: (writeRun) => {
        this.paths.push(this.pathOf(this.paths.length + 1));
        return this.writeFile(this.paths.at(-1)!, writeRun);
      },
    };
    return await sortInMemory(this.input, this.sort, runs, settings);
  }

  /** Warns of a block from an earlier run, which a later merge of all the files would take in. */
  warnOfLeftovers(): void {
    const next = this.pathOf(this.paths.length + 1);
    if (isFile(next)) warn(`${next} is left from an earlier run; remove it before merging`);
  }

  async merge(printer: Printer, write: Write): Promise<void> {
    await using temporary = new TemporaryFiles(`${this.plan.prefix}-${Deno.pid}-merged-`);
    let { paths } = this;
    for (let count = 0; paths.length > MOST_OPEN_FILES;) {
      const merged: string[] = [];
      for (let from = 0; from < paths.length; from += MOST_OPEN_FILES) {
        const group = paths.slice(from, from + MOST_OPEN_FILES);
        const path = temporary.add(`${++count}.bin`);
        await this.writeFile(path, (write, printer) => this.mergeFiles(group, printer, write));
        merged.push(path);
      }
      paths = merged;
    }
    if (paths.length > 0) await this.mergeFiles(paths, printer, write);
  }

  private pathOf(name: number | string): string {
    return `${this.plan.prefix}-${name}.bin`;
  }

  /** A block names its columns, so it can be read as `aq` as well as `bin`. */
  private channelsTo(path: string): Channels {
    const output = { name: "-o", attributes: ["aq"], args: [path] };
    return [[planOutputSet(output, [], this.input.columns)]];
  }

  private async writeFile(
    path: string,
    fill: (write: Write, printer: Printer) => Promise<void>,
  ): Promise<void> {
    refuseOverwrite(this.input.paths, [path]);
    const printer = new Printer(this.channelsTo(path));
    await withOutputs(printer, { inputs: [], threads: 1 }, (write) => fill(write, printer));
    printer.dispose();
  }

  private async mergeFiles(paths: string[], printer: Printer, write: Write): Promise<void> {
    const attributes = new Attributes(READ_BACK, INPUT_ATTRIBUTES);
    const sources = planSources(paths, attributes, this.input.columns)
      .map((source) => ({ ...source, blockSize: SMALL_BLOCK_SIZE }));
    await mergeInputs(await Input.prepare(sources), this.sort, printer, write);
  }
}
