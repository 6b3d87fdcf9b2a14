/** Outputs with `fvar`, whose file is named by a variable. They run on the main thread alone. */
import type { Writer } from "../formats/mod.ts";
import { impliedFormat, isFinished, type OutputPlan, type Sinks } from "../formats/writing.ts";
import { asFileName, refuseOverwrite, type Sink } from "../io/mod.ts";
import {
  allocate,
  copyText,
  enlarge,
  equalText,
  joinBytes,
  OutputBuffer,
  textOf,
} from "../memory/mod.ts";
import { RecordError, usageError } from "../messages/mod.ts";
import type { Rows } from "../values/mod.ts";
import type { Channel } from "./_rule.ts";

interface File {
  readonly plan: OutputPlan;
  /** The title rows that it has been given, each as its labels. */
  readonly titles: Set<string>;
  /** How many outputs point to it now. With none, it is closed after its bytes are written. */
  users: number;
}

/** Sorts what is written by file, so that a block of input opens each file at most once. */
class SortingBuffer extends OutputBuffer {
  /** The file of each chunk that `take` has given. */
  readonly addressees = new WeakMap<Uint8Array, File>();
  private readonly waiting = new Map<File, Uint8Array[]>();
  private current?: File;

  /** Says whose the next bytes are. The file gets a chunk even if none follow. */
  select(file: File): void {
    this.setAside();
    this.current = file;
    this.waiting.getOrInsert(file, []);
  }

  override take(): Uint8Array<ArrayBuffer>[] {
    this.setAside();
    const chunks = [...this.waiting].map(([file, parts]) => {
      const chunk = joinBytes(parts);
      this.addressees.set(chunk, file);
      return chunk;
    });
    this.waiting.clear();
    return chunks;
  }

  private setAside(): void {
    for (const part of super.take()) this.waiting.get(this.current!)!.push(part);
  }
}

/** The one channel of all the outputs with `fvar`. */
export class SwitchingChannel implements Channel {
  readonly buffer = new SortingBuffer();
  readonly files = new Map<string, File>();
  private readonly sinks = new Map<File, Sink>();

  static among(channels: Channel[]): SwitchingChannel {
    const known = channels.find((channel) => channel instanceof SwitchingChannel);
    if (known !== undefined) return known;
    const channel = new SwitchingChannel();
    channels.push(channel);
    return channel;
  }

  open(sinks: Sinks, inputs: readonly string[]): Promise<Sink> {
    const write = async (chunk: Uint8Array) => {
      const file = this.buffer.addressees.get(chunk)!;
      if (!this.sinks.has(file)) {
        refuseOverwrite(inputs, [file.plan.path]);
        this.sinks.set(file, await sinks.open(file.plan));
      }
      await this.sinks.get(file)!.write(chunk);
      if (file.users === 0) await this.closeFile(file);
    };
    const close = async () => {
      for (const file of this.sinks.keys()) await this.closeFile(file);
    };
    return Promise.resolve({ write, close });
  }

  private async closeFile(file: File): Promise<void> {
    const sink = this.sinks.get(file)!;
    this.sinks.delete(file);
    await sink.close();
  }
}

/** One output with `fvar`. The path of its plan is the name of the variable. */
export class SwitchingOutput {
  private file?: File;
  private name = allocate(0);
  private nameEnd = this.name.start;
  private readonly title: string;
  /** The variable's first value. It alone may name a stream, since any other may come from the data. */
  private firstValue = "";

  /** `flush` hands over the rows that have been gathered. */
  constructor(
    private readonly plan: OutputPlan,
    private readonly writer: Writer,
    private readonly channel: SwitchingChannel,
    private readonly flush: () => void,
  ) {
    if (isFinished(plan)) throw usageError(`fvar and ${plan.options.format} exclude each other`);
    this.title = plan.columns.map(({ label }) => label).join();
  }

  readonly noteFirstValue = (start: number, end: number): void => {
    this.firstValue = textOf(start, end);
  };

  /** Before the first row: opens the file of the variable's first value, if it has one. */
  readonly begin = (start: number, end: number): void => {
    if (start < end) this.follow(start, end);
  };

  /** Before each row: goes on to the file that the variable now names. */
  readonly follow = (start: number, end: number): void => {
    if (start === end) throw new RecordError(`${this.plan.path} is empty, and so names no output`);
    if (equalText(start, end, this.name.start, this.nameEnd)) return;
    this.flush();
    this.name = enlarge(this.name, end - start);
    this.nameEnd = copyText(start, end, this.name.start);
    const value = textOf(start, end);
    this.turnTo(value === this.firstValue ? value : asFileName(value));
  };

  write(rows: Rows): void {
    this.channel.buffer.select(this.file!);
    this.writer.write(rows, this.channel.buffer);
  }

  private turnTo(path: string): void {
    const { buffer, files } = this.channel;
    const implied = this.plan.options.isFormatGiven ? undefined : impliedFormat(path);
    if (implied !== undefined) {
      throw usageError(`${path}: fvar cannot write ${implied}; use another name, or add csv`);
    }
    if (this.file !== undefined) {
      this.file.users--;
      buffer.select(this.file);
    }
    const create = () => ({ plan: { ...this.plan, path }, titles: new Set<string>(), users: 0 });
    const file = this.file = files.getOrInsertComputed(path, create);
    file.users++;
    buffer.select(file);
    if (!file.titles.has(this.title)) this.writer.begin(buffer);
    file.titles.add(this.title);
  }
}
