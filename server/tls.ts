/**
 * The server's side of TLS, as a layer over a plain connection. `Deno.listenTls` cannot close a
 * connection whose handshake is unfinished, so silent strangers could hold any number for good.
 */
import { Buffer } from "node:buffer";
import { Duplex } from "node:stream";
import { createSecureContext, type SecureContext, TLSSocket } from "node:tls";
import { sendAll } from "../core/udb/mod.ts";
import type { Socket } from "./outbox.ts";

const READ_SIZE = 64 * 1024;

function asStream(plain: Socket): Duplex {
  const buffer = new Uint8Array(READ_SIZE);
  return new Duplex({
    read() {
      plain.read(buffer).then(
        (count) => this.push(count === null ? null : Buffer.from(buffer.subarray(0, count))),
        (error) => this.destroy(error),
      );
    },
    write: (chunk, _, done) => void sendAll(plain, chunk).then(() => done(), done),
    final: (done) => void plain.closeWrite().then(() => done(), done),
  });
}

class EncryptedSocket implements Socket {
  readonly remoteAddr: Deno.NetAddr;
  private readonly stream: TLSSocket;
  private readonly chunks: AsyncIterator<Uint8Array>;
  private unread: Uint8Array = new Uint8Array();
  /** How to end each wait that is under way. */
  private readonly waits = new Set<(error: Error) => void>();
  private failure?: Error;

  constructor(private readonly plain: Socket, secureContext: SecureContext) {
    this.remoteAddr = plain.remoteAddr;
    const carrier = asStream(plain).on("error", (error) => this.fail(error));
    this.stream = new TLSSocket(carrier, { isServer: true, secureContext });
    this.stream.on("error", (error) => this.fail(error));
    this.stream.on("close", () => this.fail(new Error("the connection is closed")));
    // What is written waits for the handshake, and would wait for good once the client has left.
    const leftEarly = () => this.fail(new Error("the TLS handshake broke off"));
    this.stream.once("end", leftEarly).once("secure", () => this.stream.off("end", leftEarly));
    this.chunks = this.stream.iterator({ destroyOnReturn: false });
  }

  async read(into: Uint8Array): Promise<number | null> {
    if (this.unread.length === 0) {
      const next = await this.chunks.next();
      if (next.done) return null;
      this.unread = next.value;
    }
    const count = Math.min(into.length, this.unread.length);
    into.set(this.unread.subarray(0, count));
    this.unread = this.unread.subarray(count);
    return count;
  }

  async write(content: Uint8Array): Promise<number> {
    // The caller may free its bytes as soon as this returns, even with a failure.
    await this.wait((done) => this.stream.write(Buffer.from(content), done));
    return content.length;
  }

  closeWrite(): Promise<void> {
    return this.wait((done) => this.stream.end(done));
  }

  close(): void {
    this.fail(new Error("the connection is closed"));
    this.plain.close();
  }

  private wait(start: (done: (error?: Error | null) => void) => void): Promise<void> {
    if (this.failure !== undefined) return Promise.reject(this.failure);
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    this.waits.add(reject);
    start((error) => error ? reject(error) : resolve());
    return promise.finally(() => this.waits.delete(reject));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const reject of this.waits) reject(error);
    this.stream.destroy();
  }
}

/** Returns what turns each accepted connection into an encrypted one. */
export function encryptor(identity: { cert: string; key: string }): (plain: Socket) => Socket {
  const secureContext = createSecureContext(identity);
  return (plain) => new EncryptedSocket(plain, secureContext);
}
