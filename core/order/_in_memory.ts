/** Sorts an input in memory, whole or in runs of a given length. */
import type { Settings } from "../cli/mod.ts";
import type { Input } from "../formats/mod.ts";
import type { Channels } from "../formats/writing.ts";
import { finish, free, type SortOptions } from "../keys/mod.ts";
import { Arena } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { type Chunk, type Counts, runJob, type Write } from "../run/mod.ts";
import { PrintedRows, ranksOf, RowStore, sortWords } from "../store/mod.ts";
import { type ColumnType, sliceRows } from "../values/mod.ts";
import { keyType, type SortKey } from "./_by_value.ts";
import { SortPool } from "./_sort_pool.ts";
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

/** Turns the sort columns into words that all threads can read, and frees the columns. */
function intoWords({ columns, count }: RowStore, options: SortOptions): Uint32Array[] {
  return columns.flatMap((column) => {
    const ranks = finish(ranksOf(column, options));
    const words = sortWords(column, count, ranks, options, { shared: true });
    if (ranks !== undefined) free(ranks);
    column.free();
    return words;
  });
}

class RunSorter {
  private keys: RowStore;
  private readonly printed: readonly PrintedRows[];
  private readonly arena = new Arena();

  constructor(
    private readonly types: readonly ColumnType[],
    private readonly options: SortOptions,
    private readonly runs: Runs,
    private readonly pool: SortPool,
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
    const { keys, printed, pool } = this;
    // The workers start while this thread ranks the strings.
    pool.prepare(printed.reduce((sum, rows) => sum + rows.size, 0));
    const words = intoWords(keys, this.options);
    this.keys = RowStore.empty(this.types);
    await this.runs.deliver((write) => pool.writeSorted(keys.count, words, printed, write));
    for (const rows of printed) rows.dropRows();
    words.forEach(free);
  }
}

export async function sortInMemory(
  input: Input,
  sort: SortPlan,
  runs: Runs,
  settings: Settings,
): Promise<Counts> {
  using pool = new SortPool(settings.threads);
  const types = sort.keys.map((key) => keyType(key, input.columns));
  const sorter = new RunSorter(types, sort, runs, pool);
  const plan = { keys: sort.keys, channels: runs.channels };
  const consumer = new SortPacker(plan, input.columns);
  const write = (chunk: Chunk) => sorter.add(chunk);
  const counts = await runJob(input, { consumer, task: "aq_ord", plan, write }, settings);
  await sorter.endRun();
  return counts;
}
