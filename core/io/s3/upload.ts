/** A multipart upload. The object appears, or changes, only when the upload is committed. */
import { createHash } from "node:crypto";
import { encode, joinBytes } from "../../memory/mod.ts";
import { causeOf, Exit, ToolError, warn, writeFailure } from "../../messages/mod.ts";
import { beforeEnding } from "../../process/mod.ts";
import type { PendingSink } from "../_sink_kinds.ts";
import { parseObjectName } from "./_address.ts";
import { elementsIn, textIn } from "./answers.ts";
import { Bucket } from "./bucket.ts";
import { TransientError } from "./_http.ts";
import type { Variables } from "./_profiles.ts";

const FIRST_PART_SIZE = 8 * 1024 * 1024;
/** An upload has at most 10,000 parts, so their size doubles after each run of this many. */
const PARTS_OF_ONE_SIZE = 1000;
const MOST_PARTS_UNDER_WAY = 4;
/** A run that has failed or been interrupted waits this long for the store to drop its parts. */
const ABORT_TIMEOUT_MS = 3000;

const FOREVER = new Promise<never>(() => {});

export class Upload implements PendingSink {
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  /** For each part, its entry in the request that completes the upload. */
  private readonly parts: Promise<string>[] = [];
  private ending?: Promise<void>;
  /** Once it is, the process is about to die of the signal, and must not finish the object. */
  private isInterrupted = false;
  private readonly listening = beforeEnding(() => {
    this.isInterrupted = true;
    return this.discard();
  });

  private constructor(
    private readonly name: string,
    private readonly bucket: Bucket,
    private readonly key: string,
    private readonly uploadId: string,
  ) {}

  /** Starts on `s3://Bucket/Key`. `variables` stand in for the environment. */
  static async start(name: string, variables?: Variables): Promise<Upload> {
    const { bucket: bucketName, key } = parseObjectName(name);
    try {
      if (/(^|\/)$/.test(key)) throw new Error("it is a folder; name an object");
      const bucket = Bucket.named(bucketName, variables);
      const xml = await bucket.persist(async () => {
        const request = { method: "POST", key, query: { uploads: "" }, body: new Uint8Array(0) };
        return await (await bucket.send(request)).text();
      });
      const uploadId = textIn(xml, "UploadId");
      if (!uploadId) throw new Error("the store starts no multipart upload; check the endpoint");
      return new Upload(name, bucket, key, uploadId);
    } catch (error) {
      if (error instanceof ToolError) throw error;
      throw new ToolError(Exit.outputOpen, `cannot create ${name}: ${causeOf(error)}`);
    }
  }

  async write(chunk: Uint8Array): Promise<void> {
    while (chunk.length > 0) {
      const partSize = FIRST_PART_SIZE * 2 ** Math.floor(this.parts.length / PARTS_OF_ONE_SIZE);
      const piece = chunk.slice(0, partSize - this.heldBytes);
      chunk = chunk.subarray(piece.length);
      this.held.push(piece);
      this.heldBytes += piece.length;
      if (this.heldBytes < partSize) continue;
      this.startPart();
      await this.unlessInterrupted(this.parts.at(-MOST_PARTS_UNDER_WAY));
    }
  }

  /** More may follow, until `commit`. */
  close(): void {}

  async commit(): Promise<void> {
    try {
      if (this.heldBytes > 0 || this.parts.length === 0) this.startPart();
      const parts = await this.unlessInterrupted(Promise.all(this.parts));
      const body = encode(`<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`);
      await this.unlessInterrupted(this.bucket.persist(() => this.complete(body)));
    } catch (error) {
      throw writeFailure(this.name, causeOf(error));
    }
    this.ending = Promise.resolve();
    this.listening[Symbol.dispose]();
  }

  discard(): Promise<void> {
    return this.ending ??= this.abort().finally(() => this.listening[Symbol.dispose]());
  }

  private async unlessInterrupted<Result>(work: Result | Promise<Result>): Promise<Result> {
    return await Promise.resolve(work).finally(() => this.isInterrupted ? FOREVER : undefined);
  }

  private startPart(): void {
    const part = this.sendPart(this.parts.length + 1, joinBytes(this.held));
    // Its failure is reported by a later write, or by the commit.
    part.catch(() => {});
    this.parts.push(part);
    this.held = [];
    this.heldBytes = 0;
  }

  private sendPart(number: number, body: Uint8Array): Promise<string> {
    const { bucket, key, uploadId } = this;
    const query = { partNumber: `${number}`, uploadId };
    const headers = { "Content-MD5": createHash("md5").update(body).digest("base64") };
    return bucket.persist(async () => {
      if (this.ending !== undefined) throw new Error("the upload has been given up");
      const exchange = await bucket.send({ method: "PUT", key, query, headers, body });
      await exchange.text();
      const tag = exchange.header("etag")?.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      if (tag === undefined) throw new Error("the store gives no ETag for a part");
      return `<Part><PartNumber>${number}</PartNumber><ETag>${tag}</ETag></Part>`;
    });
  }

  /** The store answers 200 before it has joined the parts, so an error may follow in the body. */
  private async complete(body: Uint8Array): Promise<void> {
    const { bucket, key, uploadId } = this;
    const headers = { "Content-Type": "application/xml" };
    const exchange = await bucket.send({ method: "POST", key, query: { uploadId }, headers, body });
    const xml = await exchange.text();
    if (xml.includes("</CompleteMultipartUploadResult>")) return;
    if (elementsIn(xml, "Error").length > 0) throw await bucket.failure(exchange.status, xml);
    throw new TransientError("the answer was cut short");
  }

  private async abort(): Promise<void> {
    const { bucket, key, uploadId } = this;
    const { promise: timeout, reject } = Promise.withResolvers<never>();
    const timer = setTimeout(() => reject(new Error("it does not answer")), ABORT_TIMEOUT_MS);
    try {
      const request = bucket.send({ method: "DELETE", key, query: { uploadId } });
      (await Promise.race([request, timeout])).close();
    } catch (error) {
      if (this.parts.length === 0) return;
      warn(`${this.name}: warning: the store may keep the parts that were sent: ${causeOf(error)}`);
    } finally {
      clearTimeout(timer);
    }
  }
}
