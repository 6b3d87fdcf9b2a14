/** The threads that encode row groups. */
import { ToolError } from "../../../messages/mod.ts";
import { RequestWorker } from "../../../process/request_worker.ts";
import type { OutputColumn } from "../../_format.ts";
import type { RowGroup } from "./_cutter.ts";
import type { EncodingReply, EncodingRequest } from "./encoder_side.ts";
import { type EncodedGroup, encodeGroup } from "./_row_group.ts";

/** Starting a thread and warming it up costs as much as encoding about this many groups. */
const GROUPS_PER_WORKER = 3;
/** The main thread cannot cut and write groups faster than this many encode them. */
const MOST_WORKERS = 8;

export class EncoderPool {
  private readonly encoders: RequestWorker<EncodingRequest, EncodingReply>[] = [];
  private readonly mostEncoders: number;
  private groups = 0;

  constructor(private readonly columns: readonly OutputColumn[], threads: number) {
    // Encoding is most of the work. The threads that read wait whenever it falls behind.
    this.mostEncoders = threads === 1 ? 0 : Math.min(threads, MOST_WORKERS);
  }

  /** How many groups may be in work while the next is gathered: one more than there are threads. */
  get capacity(): number {
    return this.encoders.length === 0 ? 0 : this.encoders.length + 1;
  }

  /** The first groups are encoded on this thread, so a small file starts no other. */
  async encode(group: RowGroup): Promise<EncodedGroup> {
    const { encoders, columns } = this;
    const isWorthAnother = ++this.groups > GROUPS_PER_WORKER * (encoders.length + 1);
    if (isWorthAnother && encoders.length < this.mostEncoders) {
      encoders.push(new RequestWorker("parquet"));
    }
    if (encoders.length === 0) return encodeGroup(columns, group);
    // Threads take turns, so that the groups come back in about the order of their writing.
    encoders.unshift(encoders.pop()!);
    const reply = await encoders[0].ask({ columns, group }, [group.records.buffer]);
    if ("group" in reply) return reply.group;
    throw new ToolError(reply.exitCode, reply.message);
  }

  terminate(): void {
    for (const encoder of this.encoders) encoder.terminate();
  }
}
