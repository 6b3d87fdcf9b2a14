/** Prints the same rows for several outputs, on whichever thread it is. */
import type { Writer } from "../formats/mod.ts";
import { type Channels, createWriter } from "../formats/writing.ts";
import { Arena, OutputBuffer } from "../memory/mod.ts";
import { pickColumns, type Rows } from "../values/mod.ts";
import type { Chunk, Consumer } from "./_task.ts";

interface Channel {
  readonly buffer: OutputBuffer;
  readonly outputs: readonly { writer: Writer; picks: readonly number[] }[];
}

/** Making one checks the plans and touches no file. */
export class Printer implements Consumer<undefined> {
  readonly ordered = false;
  readonly used: ReadonlySet<number>;
  private readonly channels: readonly Channel[];
  private readonly arena = new Arena();

  constructor(readonly plans: Channels) {
    this.used = new Set(plans.flat().flatMap(({ picks }) => picks));
    this.channels = plans.map((sets) => ({
      buffer: new OutputBuffer(),
      outputs: sets.map((set) => ({ writer: createWriter(set), picks: set.picks })),
    }));
  }

  /** Whether it holds enough to be worth writing out. */
  get hasFilled(): boolean {
    return this.channels.some(({ buffer }) => buffer.hasFilled);
  }

  /** Prints what comes before the first row. */
  begin(): void {
    for (const { buffer, outputs } of this.channels) {
      for (const { writer } of outputs) writer.begin(buffer);
    }
  }

  consume(rows: Rows): undefined {
    this.channels.forEach(({ buffer, outputs: [first, second] }, channel) => {
      if (second !== undefined) this.printEach(channel, rows);
      else first.writer.write(pickColumns(rows, first.picks, this.arena), buffer);
    });
    this.arena.reset();
  }

  /** Prints rows for one channel, and notes the size of each in `sizes`, which is on the heap. */
  printMeasured(channel: number, rows: Rows, sizes: Int32Array): void {
    const { buffer, outputs: [{ writer, picks }, second] } = this.channels[channel];
    if (second !== undefined || !writer.measures) return this.printEach(channel, rows, sizes);
    writer.write(pickColumns(rows, picks, this.arena), buffer, sizes);
    this.arena.reset();
  }

  /** Prints rows one by one, with the outputs of a channel taking turns. */
  private printEach(channel: number, rows: Rows, sizes?: Int32Array): void {
    const { buffer, outputs } = this.channels[channel];
    const cursors = outputs.map(({ picks }) => {
      const { start, stride } = pickColumns(rows, picks, this.arena);
      return { start, stride, count: 1 };
    });
    for (let row = 0; row < rows.count; row++) {
      const before = buffer.written;
      for (let index = 0; index < outputs.length; index++) {
        outputs[index].writer.write(cursors[index], buffer);
        cursors[index].start += cursors[index].stride;
      }
      if (sizes !== undefined) sizes[row] = buffer.written - before;
    }
    this.arena.reset();
  }

  take(): Chunk[] {
    return this.channels.flatMap(({ buffer }, channel) =>
      buffer.take().map((bytes) => ({ channel, bytes }))
    );
  }

  summarize(): undefined {}

  dispose(): void {
    for (const { buffer } of this.channels) buffer.dispose();
  }
}

export function task(plans: Channels): Printer {
  return new Printer(plans);
}
