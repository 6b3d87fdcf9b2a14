/**
 * One request. It uses `node:http`, since `fetch` would resolve the dot segments of a key and undo the
 * Content-Encoding of an object. It follows no redirect.
 */
import type { ClientRequest, IncomingMessage } from "node:http";
import { decode, joinBytes } from "../../memory/mod.ts";
import { causeOf } from "../../messages/mod.ts";
import type { Target } from "./_address.ts";
import { agentFor, clientFor } from "./_agents.ts";

/** A failure that is worth a retry. */
export class TransientError extends Error {}

/** A page of 1,000 of the longest keys, with every byte escaped, is under 4 MB. */
const LONGEST_TEXT = 16 * 1024 * 1024;

/** A body is sent in pieces of this size, each of which renews the timeout. */
const PIECE_SIZE = 64 * 1024;

export interface Message extends Target {
  /** Default: GET. */
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
}

function connectionFailure({ host }: URL, error: unknown): Error {
  // Behind a proxy, these are the proxy's.
  const { code = "", address, port, hostname } = error as Record<string, string | undefined>;
  if (/CERT|SIGNATURE|ISSUER/.test(code) || /certificate/.test(causeOf(error))) {
    return new Error(`${host} is not trusted (${causeOf(error)}); AWS_CA_BUNDLE names authorities`);
  }
  if (code === "ENOTFOUND") {
    return new Error(`there is no host ${hostname ?? host}; check the endpoint and the region`);
  }
  if (code === "ECONNREFUSED") {
    return new TransientError(`nothing listens at ${address ? `${address}:${port}` : host}`);
  }
  return new TransientError(`the connection to ${host} broke (${causeOf(error)})`);
}

/** A request and its answer. Only the time spent waiting counts toward the timeout, so readers may be slow. */
export class Exchange {
  private response!: IncomingMessage;
  private chunks!: AsyncIterator<Uint8Array>;
  private renewTimeout?: () => void;

  private constructor(
    private readonly request: ClientRequest,
    private readonly origin: URL,
    private readonly patienceSeconds: number,
  ) {}

  /** Sends a request, and waits for the headers of its answer. */
  static async start(message: Message, patienceSeconds: number): Promise<Exchange> {
    const { origin, path, method, headers, body } = message;
    const client = await clientFor(origin.protocol);
    const agent = await agentFor(origin.protocol);
    const request = client.request(origin, { path, method, headers, agent });
    const exchange = new Exchange(request, origin, patienceSeconds);
    const answered = exchange.patiently(
      new Promise<IncomingMessage>((resolve, reject) =>
        // A break while nobody reads is reported by the next read.
        request.on("error", reject).on("response", (body) => resolve(body.on("error", () => {})))
      ),
    );
    exchange.sendBody(body ?? new Uint8Array(0));
    exchange.response = await answered;
    exchange.chunks = exchange.response[Symbol.asyncIterator]();
    return exchange;
  }

  get status(): number {
    return this.response.statusCode!;
  }

  header(name: string): string | undefined {
    return this.response.headers[name]?.toString();
  }

  /** The next piece of the body, or nothing at its end. */
  async next(): Promise<Uint8Array | undefined> {
    return (await this.patiently(this.chunks.next())).value;
  }

  async text(): Promise<string> {
    const pieces: Uint8Array[] = [];
    let length = 0;
    for (let piece; (piece = await this.next()) !== undefined;) {
      pieces.push(piece);
      length += piece.length;
      if (length <= LONGEST_TEXT) continue;
      this.close();
      throw new Error(`${this.origin.host} sent over 16 MB as one answer; check the endpoint`);
    }
    return decode(joinBytes(pieces));
  }

  /** A connection whose answer has all come is kept for the next request. */
  close(): void {
    if (this.response?.complete) this.chunks.next().then(() => this.chunks.next()).catch(() => {});
    else this.request.destroy();
  }

  private sendBody(rest: Uint8Array): void {
    if (rest.length === 0) return void this.request.end();
    this.request.write(rest.subarray(0, PIECE_SIZE), (error) => {
      if (error) return;
      this.renewTimeout?.();
      this.sendBody(rest.subarray(PIECE_SIZE));
    });
  }

  private patiently<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const giveUp = () => {
        const silence = `${this.origin.host} was silent for ${this.patienceSeconds} s`;
        reject(new TransientError(`${silence} (AQ_S3_TIMEOUT sets the limit)`));
        this.request.destroy();
      };
      let timer = setTimeout(giveUp, this.patienceSeconds * 1000);
      this.renewTimeout = () => {
        clearTimeout(timer);
        timer = setTimeout(giveUp, this.patienceSeconds * 1000);
      };
      const ending = () => {
        clearTimeout(timer);
        this.renewTimeout = undefined;
      };
      work.finally(ending).then(resolve, (error) => reject(connectionFailure(this.origin, error)));
    });
  }
}
