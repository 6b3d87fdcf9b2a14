/**
 * One GET. It uses `node:http`, since `fetch` would resolve the dot segments of a key and undo the
 * Content-Encoding of an object. It follows no redirect.
 */
import type { Agent, ClientRequest, IncomingMessage } from "node:http";
import { decode, joinBytes } from "../../memory/mod.ts";
import { causeOf, Exit, ToolError, usageError } from "../../messages/mod.ts";
import type { Target } from "./_address.ts";

/** A failure that is worth a retry. */
export class TransientError extends Error {}

/** A page of 1,000 of the longest keys, with every byte escaped, is under 4 MB. */
const LONGEST_TEXT = 16 * 1024 * 1024;

const agents = new Map<string, Agent>();

function newAgent(Kind: typeof Agent): Agent {
  try {
    const options = { keepAlive: true, proxyEnv: Deno.env.toObject() };
    return new Kind(options);
  } catch {
    // The runtime's message would show the proxy's password.
    throw usageError("HTTPS_PROXY and HTTP_PROXY must be such as http://Host:Port");
  }
}

function authorities(): string | undefined {
  const path = Deno.env.get("AWS_CA_BUNDLE");
  try {
    return path ? Deno.readTextFileSync(path) : undefined;
  } catch (error) {
    throw new ToolError(Exit.initialization, `cannot read AWS_CA_BUNDLE: ${causeOf(error)}`);
  }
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

  private constructor(
    private readonly request: ClientRequest,
    private readonly origin: URL,
    private readonly patienceSeconds: number,
  ) {}

  /** Sends a request, and waits for the headers of its answer. */
  static async start(
    { origin, path }: Target,
    headers: Record<string, string>,
    patienceSeconds: number,
  ): Promise<Exchange> {
    const isSecure = origin.protocol === "https:";
    const client = isSecure ? await import("node:https") : await import("node:http");
    if (!agents.has(origin.protocol)) agents.set(origin.protocol, newAgent(client.Agent));
    const agent = agents.get(origin.protocol);
    const ca = isSecure ? authorities() : undefined;
    const request = client.get(origin, { path, headers, agent, ca });
    const exchange = new Exchange(request, origin, patienceSeconds);
    exchange.response = await exchange.patiently(
      new Promise<IncomingMessage>((resolve, reject) =>
        // A break while nobody reads is reported by the next read.
        request.on("error", reject).on("response", (body) => resolve(body.on("error", () => {})))
      ),
    );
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

  private patiently<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const silence = `${this.origin.host} was silent for ${this.patienceSeconds} s`;
        reject(new TransientError(`${silence} (AQ_S3_TIMEOUT sets the limit)`));
        this.request.destroy();
      }, this.patienceSeconds * 1000);
      work.then(resolve, (error) => reject(connectionFailure(this.origin, error)))
        .finally(() => clearTimeout(timer));
    });
  }
}
