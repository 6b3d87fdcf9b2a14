import { destinationOf, openSink, type Sink } from "../io/sink.ts";
import { OutputBuffer } from "../memory/output_buffer.ts";
import type { Rows } from "../values/rows.ts";
import type { Writer } from "./format.ts";
import { createWriter, type OutputPlan } from "./output_plan.ts";

/** The sinks of one command. Outputs with the same destination get the same one. */
export class Sinks {
  private readonly opened = new Map<string, Sink>();

  async open({ path, options }: OutputPlan): Promise<Sink> {
    let sink = this.opened.get(destinationOf(path));
    if (sink === undefined) {
      sink = await openSink(path, options.append).catch((error) => {
        for (const other of this.opened.values()) other.abandon?.();
        throw error;
      });
      this.opened.set(destinationOf(path), sink);
    }
    return sink;
  }

  async close(): Promise<void> {
    // Streams are closed together, since their readers may come in any order.
    await Promise.all([...this.opened.values()].map((sink) => sink.close()));
    this.opened.clear();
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
