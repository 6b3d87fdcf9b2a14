/** The bytes of an object as they are stored. A broken download goes on from where it was. */
import { copySome, type RemoteObject, type Source } from "../_source.ts";
import { parseObjectName } from "./_address.ts";
import { S3Error } from "./answers.ts";
import { Bucket } from "./bucket.ts";
import { type Exchange, TransientError } from "./_http.ts";

interface Span {
  readonly offset?: number;
  readonly length?: number;
  /** The ETag that the object must have. Default: the one that it is found with. */
  readonly version?: string;
}

const CHANGED = "the object was changed or removed while it was being read; run again";

export class Download implements Source {
  version?: string;
  remote?: RemoteObject;
  /** The offsets in the object of the next byte to arrive, and of the end. */
  private offset: number;
  private end: number;
  private exchange?: Exchange;
  private rest: Uint8Array = new Uint8Array(0);

  private constructor(private readonly bucket: Bucket, private readonly key: string, span: Span) {
    this.offset = span.offset ?? 0;
    this.end = this.offset + (span.length ?? Infinity);
    this.version = span.version;
  }

  /** Opens `s3://Bucket/Key`, or a span of it. */
  static async open(name: string, span: Span = {}): Promise<Download> {
    const { bucket, key } = parseObjectName(name);
    if (/(^|\/)$/.test(key)) throw new Error("it is a folder; name an object, or use ess select");
    const download = new Download(Bucket.named(bucket), key, span);
    if (span.length !== 0) await download.bucket.persist(() => download.connect());
    const { version, end: size } = download;
    if (span.offset === undefined && span.length === undefined && size < Infinity) {
      const openRange = (offset: number, length: number) =>
        Download.open(name, { offset, length, version });
      download.remote = { size, openRange };
    }
    return download;
  }

  async read(into: Uint8Array): Promise<number> {
    // Each piece has its own count of attempts, so only failures in a row end a long download.
    while (this.rest.length === 0 && this.offset < this.end) {
      await this.bucket.persist(() => this.receive());
    }
    const count = copySome(this.rest, into);
    this.rest = this.rest.subarray(count);
    return count;
  }

  close(): void {
    this.end = this.offset;
    this.disconnect();
  }

  private disconnect(): void {
    this.exchange?.close();
    this.exchange = undefined;
  }

  private async receive(): Promise<void> {
    if (this.offset >= this.end) return;
    try {
      if (this.exchange === undefined) await this.connect();
      const piece = await this.exchange?.next();
      if (piece !== undefined) {
        this.rest = piece;
        this.offset += piece.length;
      } else if (this.end === Infinity) this.end = this.offset;
      else if (this.offset < this.end) throw new TransientError("the answer was cut short");
      if (this.offset >= this.end) this.disconnect();
    } catch (error) {
      this.disconnect();
      if (!(error instanceof TransientError) || this.version !== undefined || this.offset === 0) {
        throw error;
      }
      throw new Error(`${error.message}, and the store gives no ETag to resume by`);
    }
  }

  private async connect(): Promise<void> {
    const { key, offset, end, version } = this;
    const headers: Record<string, string> = version === undefined ? {} : { "If-Match": version };
    if (offset > 0 || end < Infinity) {
      headers.Range = `bytes=${offset}-${end < Infinity ? end - 1 : ""}`;
    }
    const exchange = await this.bucket.get({ key, headers }).catch((error) => {
      const isGone = error instanceof S3Error && [404, 412, 416].includes(error.status);
      throw isGone && version !== undefined ? new Error(CHANGED) : error;
    });
    // Some stores ignore the condition or the range, so the answer is checked too.
    const start = Number(exchange.header("content-range")?.match(/^bytes (\d+)-/)?.[1] ?? 0);
    const length = Number(exchange.header("content-length") ?? Infinity);
    const hasChanged = version !== undefined && exchange.header("etag") !== version;
    if (hasChanged || start !== offset || (length < Infinity && start + length > end)) {
      exchange.close();
      throw new Error(hasChanged ? CHANGED : "the store does not send the range that is asked for");
    }
    this.version = exchange.header("etag");
    if (end === Infinity) this.end = start + length;
    this.exchange = exchange;
  }
}
