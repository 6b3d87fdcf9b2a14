import { UTF8_MARK } from "../io/encoding.ts";
import { destinationOf, hasContents, openSink, type Sink } from "../io/sink.ts";
import { OutputBuffer } from "../memory/output_buffer.ts";
import type { Rows } from "../values/rows.ts";
import type { Writer } from "./format.ts";
import { OUTPUT_FORMATS } from "./output_formats.ts";
import { createWriter, type Destination, type OutputPlan } from "./output_plan.ts";
import { SharedSink } from "./shared_sink.ts";

/** The sinks of one command. Outputs with the same destination take turns at it. */
export class Sinks {
  private readonly opened = new Map<string, SharedSink>();

  /** Open all outputs before writing to any: if one fails, the others are left as they were. */
  async open({ path, options, columns }: OutputPlan): Promise<Sink> {
    const shared = this.opened.get(destinationOf(path)) ?? await this.openNew({ path, options });
    const finisher = await OUTPUT_FORMATS[options.format].createFinisher?.(columns, options);
    return shared.viewFor(finisher, options.isPrompt || (path === "-" && Deno.stdout.isTerminal()));
  }

  async close(): Promise<void> {
    // Streams are closed together, since their readers may come in any order.
    await Promise.all([...this.opened.values()].map((sink) => sink.close()));
    this.opened.clear();
  }

  private async openNew({ path, options }: Destination): Promise<SharedSink> {
    const isMarked = options.excel && !((options.append || path === "-") && hasContents(path));
    const sink = await openSink(path, options.append).catch((error) => {
      for (const other of this.opened.values()) other.abandon();
      throw error;
    });
    const shared = new SharedSink(sink, isMarked ? Uint8Array.from(UTF8_MARK) : undefined);
    this.opened.set(destinationOf(path), shared);
    return shared;
  }
}

/** An output that is written from one thread. Making it checks the plan and touches no file. */
export class Output {
  private readonly writer: Writer;
  private readonly buffer = new OutputBuffer();
  private sink?: Sink;

  constructor(readonly plan: OutputPlan) {
    this.writer = createWriter(plan);
  }

  async open(sinks: Sinks): Promise<void> {
    this.sink = await sinks.open(this.plan);
    this.writer.begin(this.buffer);
  }

  /** Prints rows, and writes them out once enough have come together. */
  async write(rows: Rows): Promise<void> {
    this.writer.write(rows, this.buffer);
    if (this.buffer.hasFilled) await this.flush();
  }

  async writeAll(batches: Iterable<Rows>): Promise<void> {
    for (const rows of batches) await this.write(rows);
    await this.flush();
  }

  /** Writes out the buffer. */
  async flush(): Promise<void> {
    for (const chunk of this.buffer.take()) await this.sink!.write(chunk);
  }
}
