import {
  destinationOf,
  findScheme,
  hasContents,
  isS3Name,
  openSink,
  type PendingSink,
  type Sink,
  UTF8_MARK,
} from "../io/mod.ts";
import type { PendingFiles } from "../io/pending_files.ts";
import { OutputBuffer } from "../memory/mod.ts";
import { usageError, warn } from "../messages/mod.ts";
import type { Rows } from "../values/mod.ts";
import type { Assembler, Writer } from "./_format.ts";
import { OUTPUT_FORMATS } from "./_output_formats.ts";
import { impliedFormat, suggestedFormat } from "./_output_names.ts";
import {
  createWriter,
  type Destination,
  isAssembled,
  type OutputPlan,
  planDestination,
  sharingError,
} from "./_output_plan.ts";
import { SharedSink } from "./_shared_sink.ts";
import { forTerminal } from "./_terminal.ts";

/** A destination that has been opened. Once closed, it can be opened again to take more. */
interface Opened {
  readonly shared: SharedSink;
  readonly draft?: string;
}

/**
 * The sinks of one command. Outputs with the same destination take turns at it. `close` marks the
 * command's success; disposal without it leaves the files that were to be replaced as they were,
 * and makes no object in S3.
 */
export class Sinks implements AsyncDisposable {
  private readonly opened = new Map<string, Opened>();
  /** The first output of rows at each destination. */
  private readonly firstUsers = new Map<string, Destination>();
  private readonly assemblers = new Map<string, Assembler>();
  private hasWarnedOfName = false;
  private readonly uploads = new Map<string, PendingSink>();
  private pending?: PendingFiles;
  private stage: "opening" | "titles" | "rows" = "opening";

  /**
   * `inputs` are the names of the files and streams that the rows come from. `threads` is how many
   * the command may use.
   */
  constructor(private readonly inputs: readonly string[] = [], private readonly threads = 1) {}

  /** Open all outputs before writing to any: if one fails, the others are left as they were. */
  async open({ path, options, columns }: OutputPlan): Promise<Sink> {
    const isOnTerminal = path === "-" && Deno.stdout.isTerminal();
    if (isAssembled({ path, options }) && isOnTerminal) {
      const { format } = options;
      const name = `out.${format}`;
      const example = impliedFormat(name) === undefined ? `-o,${format} ${name}` : `-o ${name}`;
      throw usageError(`${format} is not text for a terminal; name a file, as in ${example}`);
    }
    const shared = await this.share({ path, options });
    this.refuseSharing({ path, options });
    this.warnOfName({ path, options });
    const format = OUTPUT_FORMATS[options.format];
    if (format.createAssembler !== undefined) {
      const sink = shared.viewFor(undefined, false);
      const assembler = await format.createAssembler(columns, sink, this.threads, options);
      this.assemblers.set(destinationOf(path), assembler);
      // Sinks are closed after a failure too, so only this class's own `close` ends the file.
      return { write: (chunk) => assembler.add(chunk), close() {} };
    }
    const finisher = await format.createFinisher?.(columns, options, isOnTerminal);
    return shared.viewFor(finisher, options.isPrompt || isOnTerminal);
  }

  /** Opens an output for bytes that are not rows. */
  async openPlain(path: string): Promise<Sink> {
    return (await this.share(planDestination(path))).viewFor(undefined, false);
  }

  /** Runs `write`, which writes titles. Titles alone do not make an existing file be replaced. */
  async writeTitles(write: () => Promise<void>): Promise<void> {
    this.stage = "titles";
    await write();
    this.stage = "rows";
  }

  async close(): Promise<void> {
    // Streams are closed together, since their readers may come in any order.
    await Promise.all([...this.opened].map(async ([destination, { shared }]) => {
      await this.assemblers.get(destination)?.finish();
      await shared.close();
    }));
    this.opened.clear();
    for (const upload of this.uploads.values()) await upload.commit();
    this.pending?.commit();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const assembler of this.assemblers.values()) assembler[Symbol.dispose]();
    for (const [destination, { shared }] of this.opened) {
      shared.abandon(this.assemblers.has(destination));
    }
    await Promise.allSettled(this.all.map((shared) => shared.close()));
    await Promise.all([...this.uploads.values()].map((upload) => upload.discard()));
    this.pending?.discard();
  }

  private get all(): SharedSink[] {
    return [...this.opened.values()].map(({ shared }) => shared);
  }

  private refuseSharing(output: Destination): void {
    const first = this.firstUsers.getOrInsert(destinationOf(output.path), output);
    const assembled = [first, output].find(isAssembled);
    if (first === output || assembled === undefined) return;
    if (this.stage === "opening") this.all.forEach((shared) => shared.abandon());
    throw sharingError(assembled);
  }

  /** It warns once, since `fvar` may name thousands of files alike. */
  private warnOfName({ path, options }: Destination): void {
    const suggested = options.isFormatGiven ? undefined : suggestedFormat(path);
    if (suggested === undefined || this.hasWarnedOfName) return;
    this.hasWarnedOfName = true;
    warn(
      `${path} gets CSV, whatever its name; add the attribute ${suggested}, or csv to keep it so`,
    );
  }

  private async share(destination: Destination): Promise<SharedSink> {
    const known = this.opened.get(destinationOf(destination.path));
    if (known?.shared.isClosed === false) return known.shared;
    try {
      const opened = await (known ? this.reopen(destination, known) : this.openNew(destination));
      this.opened.set(destinationOf(destination.path), opened);
      return opened.shared;
    } catch (error) {
      if (this.stage === "opening") this.all.forEach((shared) => shared.abandon());
      throw error;
    }
  }

  private async openNew({ path, options }: Destination): Promise<Opened> {
    const { append, excel, isPrompt } = options;
    const isOld = path !== "-" && findScheme(path) === undefined && hasContents(path);
    const isMarked = excel && !((append || path === "-") && hasContents(path));
    const lineEnd = isOld && append
      ? await (await import("./_output_tail.ts")).checkTail({ path, options })
      : undefined;
    let draft: string | undefined;
    const findDraft = async () => {
      if (!isOld || append || isPrompt) return undefined;
      this.pending ??= new (await import("../io/pending_files.ts")).PendingFiles(this.inputs);
      return draft = await this.pending.add(path, !isAssembled({ path, options }));
    };
    const upload = isS3Name(path) ? await this.startUpload(path) : undefined;
    const shared = new SharedSink(await openSink(path, { append, findDraft, upload }), {
      mark: isMarked ? Uint8Array.from(UTF8_MARK) : lineEnd,
      hasContents: isOld,
      isTitle: () => this.stage === "titles",
    });
    return { shared, draft };
  }

  private async startUpload(path: string): Promise<Sink> {
    const upload = await (await import("../io/s3/upload.ts")).Upload.start(path);
    this.uploads.set(path, upload);
    return upload;
  }

  private async reopen({ path }: Destination, { shared, draft }: Opened): Promise<Opened> {
    await shared.close();
    const findDraft = () => Promise.resolve(draft);
    const sink = await openSink(path, { append: true, findDraft, upload: this.uploads.get(path) });
    return { shared: new SharedSink(sink, { hasContents: false, isTitle: () => false }), draft };
  }
}

/** An output that is written from one thread. Making it checks the plan and touches no file. */
export class Output {
  readonly plan: OutputPlan;
  private readonly writer: Writer;
  private readonly buffer = new OutputBuffer();
  private sink?: Sink;

  constructor(plan: OutputPlan) {
    this.plan = forTerminal(plan);
    this.writer = createWriter(this.plan);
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
