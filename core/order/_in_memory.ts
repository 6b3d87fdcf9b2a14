/** Sorts an input in memory, whole or in runs of a given length. */
import type { Settings } from "../cli/mod.ts";
import type { Input } from "../formats/mod.ts";
import type { Channels } from "../formats/writing.ts";
import { BACKGROUND_BYTES } from "../io/mod.ts";
import { finish, free, type SortOptions } from "../keys/mod.ts";
import { Arena } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { type Chunk, type Counts, runJob, type Write } from "../run/mod.ts";
import { PrintedRows, RowStore } from "../store/mod.ts";
import { type ColumnType, sliceRows } from "../values/mod.ts";
import { keyType, type SortKey } from "./_by_value.ts";
import { PACKS, SortPacker, unpack } from "./packer.ts";

export interface SortPlan extends SortOptions {
  /** The columns to sort by, the most significant first. */
  readonly keys: readonly SortKey[];
}

/** Where sorted rows go. */
export interface Runs {
  readonly channels: Channels;
  /** The most rows in one run. */
  readonly length: number;
  /** Has `writeRun` write the next run. */
  deliver(writeRun: (write: Write) => Promise<void>): Promise<void>;
}

/** Row numbers are 32-bit integers. */
const MOST_SORTED_ROWS = 2_000_000_000;

/** Writes each chunk while the next is made. */
async function writeAhead<Bytes extends Uint8Array>(
  chunks: Iterable<Bytes>,
  write: (chunk: Bytes) => Promise<void>,
): Promise<void> {
  let writing: Promise<void> | undefined;
  for (const chunk of chunks) {
    await writing;
    writing = write(chunk);
    if (chunk.length < BACKGROUND_BYTES) continue;
    // A turn of the event loop lets the chunk reach the thread that writes it.
    await Promise.race([writing, new Promise((resolve) => setTimeout(resolve))]);
  }
  await writing;
}

class RunSorter {
  private keys: RowStore;
  private readonly printed: readonly PrintedRows[];
  private readonly arena = new Arena();

  constructor(
    private readonly types: readonly ColumnType[],
    private readonly options: SortOptions,
    private readonly runs: Runs,
  ) {
    this.keys = RowStore.empty(types);
    this.printed = runs.channels.map(() => new PrintedRows());
  }

  /** Takes in what a `SortPacker` has made. */
  async add({ channel, bytes }: Chunk): Promise<void> {
    if (channel !== PACKS) return this.printed[channel].addText(bytes);
    const { arena, printed, runs } = this;
    const start = arena.add(bytes);
    for (const { keys, sizes } of unpack(start, arena.top, this.types, printed.length)) {
      for (let from = 0, to = 0; from < keys.count; from = to) {
        to = Math.min(keys.count, from + runs.length - this.keys.count);
        this.keys.append(sliceRows(keys, from, to));
        printed.forEach((rows, index) => rows.addRows(sizes[index].subarray(from, to)));
        if (this.keys.count === runs.length) await this.endRun();
      }
    }
    arena.reset();
    if (this.keys.count > MOST_SORTED_ROWS) {
      throw new ToolError(Exit.memory, `more than ${MOST_SORTED_ROWS} rows at once; use -blk`);
    }
  }

  /** Sorts and delivers the rows so far, if there are any. */
  async endRun(): Promise<void> {
    if (this.keys.count === 0) return;
    const order = finish(this.keys.sorted([...this.types.keys()], this.options));
    this.keys.free();
    this.keys = RowStore.empty(this.types);
    await this.runs.deliver(async (write) => {
      for (const [channel, rows] of this.printed.entries()) {
        await writeAhead(rows.read(order), (bytes) => write({ channel, bytes }));
        rows.dropRows();
      }
    });
    free(order);
  }
}

export async function sortInMemory(
  input: Input,
  sort: SortPlan,
  runs: Runs,
  settings: Settings,
): Promise<Counts> {
  const sorter = new RunSorter(sort.keys.map((key) => keyType(key, input.columns)), sort, runs);
  const plan = { keys: sort.keys, channels: runs.channels };
  const consumer = new SortPacker(plan, input.columns);
  const write = (chunk: Chunk) => sorter.add(chunk);
  const counts = await runJob(input, { consumer, task: "aq_ord", plan, write }, settings);
  await sorter.endRun();
  return counts;
}
