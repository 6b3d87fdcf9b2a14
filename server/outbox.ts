/**
 * What a server has yet to send to one client. Sending never waits: what does not fit in memory goes
 * to a temporary file. So a scan can always finish and let go of its database, however slow its
 * client is, and an export can feed an import into the same database.
 */
import { openSpool } from "../core/io/mod.ts";
import { free } from "../core/keys/mod.ts";
import { causeOf, Exit, ToolError, writeFully } from "../core/messages/mod.ts";
import { type Greeting, messageFrame, type Reply, sendAll } from "../core/udb/mod.ts";

/** A sender who can wait does so past this backlog. */
const COMFORTABLE_BYTES = 8 * 1024 * 1024;
const MOST_IN_MEMORY = 32 * 1024 * 1024;
const SPOOL_READ_SIZE = 1024 * 1024;

/** A client's connection, with or without TLS. */
export type Socket = Pick<Deno.TcpConn, "read" | "write" | "closeWrite" | "close" | "remoteAddr">;

/** A piece of the spool file, or bytes in memory. */
type Parcel = Uint8Array<ArrayBuffer> | { offset: number; length: number };

export class Outbox {
  /** Whether the client has gone. What is sent from then on is dropped. */
  isBroken = false;
  private readonly parcels: Parcel[] = [];
  private backlog = 0;
  private spool?: Deno.FsFile;
  private spoolSize = 0;
  private pumping?: Promise<void>;
  private wake?: () => void;

  constructor(private readonly socket: Socket, private readonly folder: string) {}

  get isEmpty(): boolean {
    return this.backlog === 0;
  }

  /** Queues frames, and takes over their memory. */
  send(frames: Uint8Array<ArrayBuffer>): void {
    this.queue(this.backlog > MOST_IN_MEMORY && !this.isBroken ? this.spooled(frames) : frames);
  }

  say(message: Reply | Greeting): void {
    this.queue(messageFrame(message));
  }

  /** Waits until the backlog is comfortable, or `hurry` resolves. */
  async room(hurry?: Promise<void>): Promise<void> {
    if (this.backlog <= COMFORTABLE_BYTES) return;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      hurry?.then(resolve);
    });
  }

  /** Waits until all has been sent, or the client has gone. */
  async drain(): Promise<void> {
    await this.pumping;
  }

  private queue(parcel: Parcel): void {
    if (this.isBroken) return;
    this.parcels.push(parcel);
    this.backlog += parcel.length;
    this.pumping ??= this.pump();
  }

  private spooled(frames: Uint8Array<ArrayBuffer>): Parcel {
    const parcel = { offset: this.spoolSize, length: frames.length };
    try {
      this.spool ??= openSpool({ dir: this.folder, prefix: "spool-" });
      this.spool.seekSync(parcel.offset, Deno.SeekMode.Start);
      writeFully(this.spool, frames);
    } catch (error) {
      throw new ToolError(
        Exit.system,
        `cannot keep the export in ${this.folder} until it is read: ${causeOf(error)}`,
      );
    }
    this.spoolSize += parcel.length;
    free(frames);
    return parcel;
  }

  private async deliver(parcel: Parcel): Promise<void> {
    if (parcel instanceof Uint8Array) {
      await sendAll(this.socket, parcel);
      return free(parcel);
    }
    const buffer = new Uint8Array(Math.min(parcel.length, SPOOL_READ_SIZE));
    for (let done = 0; done < parcel.length;) {
      this.spool!.seekSync(parcel.offset + done, Deno.SeekMode.Start);
      const count = this.spool!.readSync(buffer.subarray(0, parcel.length - done))!;
      await sendAll(this.socket, buffer.subarray(0, count));
      done += count;
    }
    free(buffer);
  }

  private async pump(): Promise<void> {
    try {
      for (let parcel = this.parcels.shift(); parcel !== undefined; parcel = this.parcels.shift()) {
        const { length } = parcel;
        await this.deliver(parcel);
        this.backlog -= length;
        if (this.backlog <= COMFORTABLE_BYTES) this.wake?.();
      }
    } catch {
      this.isBroken = true;
      this.parcels.length = this.backlog = 0;
      this.wake?.();
    }
    this.spool?.close();
    this.spool = this.pumping = undefined;
    this.spoolSize = 0;
  }
}
