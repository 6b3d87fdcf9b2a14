/** The life of a worker thread: it handles the requests of `WorkerPool`, one after another. */
import { type Batch, INPUT_FORMATS, type Place, RowParser } from "../formats/mod.ts";
import type { Piece } from "../io/unpacker_thread.ts";
import { allocate, bytes, enlarge } from "../memory/mod.ts";
import { asToolError, divertWarnings } from "../messages/mod.ts";
import { type BlockResult, BlockRunner } from "./block_runner.ts";
import { BlockScheduler } from "./_block_scheduler.ts";
import { buffersIn, type WorkerReply, type WorkerRequest } from "./_messages.ts";
import { RangeReader } from "./_range_reader.ts";
import type { Consumer, Task } from "./_task.ts";
import { reopen, runWhole } from "./_whole_files.ts";

interface Port {
  onmessage: ((event: MessageEvent<WorkerRequest>) => void) | null;
  postMessage(reply: WorkerReply | Piece, transfer: ArrayBuffer[]): void;
}

class WorkerSide {
  private replies?: Int32Array;
  private consumer!: Consumer;
  private input?: { runner: BlockRunner; batch: Batch };
  private region = allocate(0);

  constructor(
    private readonly port: Port,
    private readonly loadTask: (name: string) => Promise<Task>,
  ) {}

  reply(reply: WorkerReply): void {
    this.port.postMessage(reply, buffersIn(reply));
    if (this.replies !== undefined) Atomics.add(this.replies, 0, 1);
  }

  async handle(request: WorkerRequest): Promise<void> {
    switch (request.kind) {
      case "start":
        this.replies = request.replies;
        this.consumer = await (await this.loadTask(request.task))(
          request.plan as never,
          request.columns,
        );
        return this.reply({ kind: "ready" });
      case "input": {
        this.input?.runner.parser.dispose();
        this.input?.batch.dispose();
        const format = INPUT_FORMATS[request.layout.options.format];
        if (!format.text) await format.load?.();
        const parser = new RowParser(request.layout);
        this.input = {
          runner: new BlockRunner(parser, this.consumer, request.recordsBefore),
          batch: parser.createBatch(),
        };
        return;
      }
      case "block":
        this.runBlock(request.bytes, request.place);
        return this.reply({
          kind: "results",
          results: [[request.sequence, this.input!.runner.finishBlock()]],
        });
      case "file": {
        const { file, sequence } = request;
        const result = await runWhole(() => reopen(file), this.consumer, file.recordsBefore);
        return this.reply({ kind: "results", results: [[sequence, result]] });
      }
      case "range":
        return this.runRange(request);
      case "unpack": {
        const { unpack } = await import("../io/unpacker_side.ts");
        return await unpack(request, (piece) => this.port.postMessage(piece, []));
      }
      case "finish":
        return this.reply({ kind: "summary", summary: this.consumer.summarize() });
    }
  }

  private runBlock(content: Uint8Array, { line, record }: Place): void {
    const { runner, batch } = this.input!;
    this.region = enlarge(this.region, content.length);
    bytes.set(content, this.region.start);
    const end = this.region.start + content.length;
    (content.buffer as ArrayBuffer).transfer(0);
    let from = this.region.start;
    while (from < end && runner.ending === undefined) {
      runner.parser.split({ from, stop: end, end, final: true }, batch);
      runner.parser.convert(batch);
      runner.run(batch, { line, record });
      line += runner.parser.linesOf(batch);
      record += batch.count;
      from = batch.textEnd;
    }
  }

  private runRange(request: Extract<WorkerRequest, { kind: "range" }>): void {
    const scheduler = new BlockScheduler(request.scheduler);
    let reader: RangeReader | undefined;
    try {
      reader = new RangeReader(request.range, scheduler, this.input!.runner);
      const results: [number, BlockResult][] = [];
      for (let isDone = false; !isDone;) {
        const done = reader.runBlock();
        isDone = done === undefined;
        if (done !== undefined) results.push([request.sequence + done.block, done.result]);
        // A message costs both threads time, so results without output wait while they safely can.
        const isUrgent = done === undefined || done.result.chunks.length > 0 ||
          done.result.ending !== undefined;
        if (!isUrgent && scheduler.backlog < request.backlog / 2) continue;
        this.reply({ kind: "results", results: results.splice(0) });
        if (!isDone) scheduler.awaitBacklog(request.backlog);
      }
    } catch (error) {
      scheduler.stop();
      throw error;
    } finally {
      reader?.close();
    }
  }
}

/** Makes this thread a worker. */
export function serve(loadTask: (name: string) => Promise<Task>): void {
  const port = self as unknown as Port;
  const side = new WorkerSide(port, loadTask);
  divertWarnings((text) => side.reply({ kind: "warning", text }));
  let queue = Promise.resolve();
  port.onmessage = ({ data }) => {
    queue = queue.then(() => side.handle(data))
      .catch((error) => {
        const { exitCode, message } = asToolError(error);
        side.reply({ kind: "failure", exitCode, message });
      });
  };
}
