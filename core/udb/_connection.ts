/** A client's connection to one server. Every failure names the server, and no wait is without end. */
import { delay } from "../io/delay.ts";
import { causeOf, Exit, ToolError, warn } from "../messages/mod.ts";
import {
  type Frame,
  FrameReader,
  hangUp,
  LONGEST_GREETING,
  messageFrame,
  sendAll,
} from "./_frames.ts";
import { isProof, prove } from "./_proof.ts";
import {
  type Greeting,
  PROTOCOL_VERSION,
  type Reply,
  type Request,
  type Results,
  timeoutMs,
} from "./_protocol.ts";
import { addressText, isLoopback, type ServerAddress } from "./_server_address.ts";
import { randomHex, readToken, tokenPath } from "./_token.ts";

/** Silence is counted in ticks, not by the clock, since this process may itself have been held up. */
const TICKS_PER_TIMEOUT = 20;
/** The most milliseconds that a timer takes. */
const LONGEST_TICK = 2 ** 31 - 1;

type RowFrame = Extract<Frame, { kind: "rows" }>;

/** The certificates to trust, besides those of the public CAs. */
function caBundle(): string[] | undefined {
  const path = Deno.env.get("AQ_UDB_CA_FILE");
  if (!path) return undefined;
  try {
    const text = Deno.readTextFileSync(path);
    if (!text.includes("CERTIFICATE-----")) throw new Error("it holds no certificate in PEM");
    return [text];
  } catch (error) {
    throw new ToolError(Exit.udbConnect, `AQ_UDB_CA_FILE: cannot use ${path}: ${causeOf(error)}`);
  }
}

function tlsRemedy(cause: string): string {
  if (/CaUsedAsEndEntity/.test(cause)) {
    return "make the server's certificate with basicConstraints=CA:FALSE";
  }
  if (/not valid for|NotValidForName/.test(cause)) return "use a name that the certificate lists";
  if (/expired/i.test(cause)) return "renew the server's certificate";
  if (/certificate/.test(cause)) return "set AQ_UDB_CA_FILE to its certificate, or its issuer's";
  return "leave out tls:// if it was started without -tls";
}

export class Connection {
  readonly name: string;
  /** The rows of an import that the server is known to have stored. */
  applied = 0;
  /** Whether it has broken, so that the server may have got further than is known. */
  isLost = false;
  /** The warnings that are not to be shown again. A pool shares one set. */
  warnings = new Set<string>();
  /** Whether the server knows the request `describe`. */
  answers = false;
  private socket?: Deno.Conn;
  private frames!: FrameReader;
  /** How to end each wait that is under way. */
  private readonly waits = new Set<(error: Error) => void>();
  private silentTicks = 0;
  private hasSpoken = false;
  private isClosed = false;

  private constructor(private readonly address: ServerAddress) {
    this.name = `server ${addressText(address)}`;
    this.runWatchdog();
  }

  static async open(address: ServerAddress): Promise<Connection> {
    const connection = new Connection(address);
    try {
      await connection.connect();
      await connection.greet();
      return connection;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  /** Sends a request that is answered without rows. */
  async ask<Type extends keyof Results>(request: Request & { type: Type }): Promise<Results[Type]> {
    await this.send(messageFrame(request));
    return await this.result<Type>();
  }

  async send(content: Uint8Array): Promise<void> {
    await this.transfer(sendAll(this.socket!, content));
  }

  /** Waits for the end of a request that is answered without rows. */
  async result<Type extends keyof Results>(): Promise<Results[Type]> {
    const answer = await this.receive();
    if ("start" in answer) throw this.lost("it sent rows that were not asked for");
    return answer.result as Results[Type];
  }

  /** The next frame of rows, or else the end of the request. A failure is thrown. */
  async receive(): Promise<RowFrame | { result: object }> {
    for (;;) {
      const frame = await this.nextFrame();
      if (frame.kind === "rows") return frame;
      const reply = frame.message as Reply;
      if (reply.type === "done") return reply;
      if (reply.type === "progress") this.applied = reply.applied;
      else if (reply.type === "warning") this.show(reply);
      else if (reply.type !== "busy") throw this.refusal(reply);
    }
  }

  /** The error for a connection that has gone wrong. */
  lost(error: unknown): ToolError {
    if (error instanceof ToolError) return error;
    this.isLost = true;
    // A server with TLS waits for the client to speak first, and a client without for the server.
    const hint = this.hasSpoken || this.address.tls
      ? ""
      : `if it has -tls, write tls://${addressText(this.address)}; otherwise `;
    return new ToolError(
      Exit.udbCommunication,
      `${this.name}: ${causeOf(error)}; ${hint}"udbd status" and "udbd cklog" there may tell why`,
    );
  }

  close(): void {
    this.isClosed = true;
    hangUp(this.socket);
  }

  private get tokenFile(): string {
    return this.address.tokenFile ?? tokenPath();
  }

  private async connect(): Promise<void> {
    const { host, otherHost, port } = this.address;
    let cause = "";
    for (const hostname of otherHost === undefined ? [host] : [host, otherHost]) {
      const socket = await this.watch(Deno.connect({ hostname, port })).catch((error) => {
        cause ||= causeOf(error);
      });
      if (socket === undefined) continue;
      socket.setNoDelay(true);
      this.socket = socket;
      if (this.address.tls) await this.encrypt(socket, hostname);
      this.frames = new FrameReader(this.socket);
      return;
    }
    const remedy = this.address.tokenFile === undefined
      ? `start it with "udbd start ${port}${isLoopback(host) ? "" : " -bind Address"}"`
      : '"ess udbd status" tells of its pool';
    throw new ToolError(Exit.udbConnect, `cannot connect to ${this.name}: ${cause}; ${remedy}`);
  }

  private async encrypt(plain: Deno.TcpConn, hostname: string): Promise<void> {
    const caCerts = caBundle();
    try {
      const socket = this.socket = await Deno.startTls(plain, { hostname, caCerts });
      await this.watch(socket.handshake());
    } catch (error) {
      const cause = causeOf(error);
      throw new ToolError(
        Exit.udbConnect,
        `cannot connect to ${this.name} with TLS: ${cause}; ${tlsRemedy(cause)}`,
      );
    }
  }

  private async greet(): Promise<void> {
    const hello = await this.greeting("hello");
    this.hasSpoken = true;
    if (hello.version !== PROTOCOL_VERSION) {
      throw new ToolError(
        Exit.udbCommunication,
        `${this.name} is of another version of aq; restart it with this one`,
      );
    }
    const token = readToken(this.tokenFile);
    const challenges = { server: hello.challenge, client: randomHex() };
    const proof = await prove(token, "client", challenges);
    const answer: Greeting = {
      type: "proof",
      version: PROTOCOL_VERSION,
      challenge: challenges.client,
      proof,
    };
    await this.send(messageFrame(answer));
    const welcome = await this.greeting("welcome");
    this.answers = welcome.answers === true;
    if (!await isProof(welcome.proof, token, "server", challenges)) {
      throw new ToolError(
        Exit.udbAuthentication,
        `${this.name} does not know the token in ${this.tokenFile}`,
      );
    }
  }

  private async greeting<Type extends Greeting["type"]>(
    type: Type,
  ): Promise<Greeting & { type: Type }> {
    const frame = await this.nextFrame(LONGEST_GREETING);
    if (frame.kind === "message" && frame.message.type === type) {
      return frame.message as Greeting & { type: Type };
    }
    throw this.refusal(frame.kind === "message" ? frame.message as Reply : { type: "busy" });
  }

  private show({ message, once }: Reply & { type: "warning" }): void {
    if (!this.warnings.has(message)) warn(`${this.name}: ${message}`);
    if (once) this.warnings.add(message);
  }

  private refusal(reply: Reply): ToolError {
    const isKnown = reply.type === "failed" &&
      Object.values(Exit).some((code) => code !== Exit.ok && code === reply.exitCode);
    if (!isKnown) return this.lost("it sent a message out of turn");
    const remedy = reply.exitCode === Exit.udbAuthentication
      ? `; copy the server's token to ${this.tokenFile}, or set AQ_UDB_TOKEN_FILE`
      : "";
    return new ToolError(reply.exitCode, `${this.name}: ${reply.message}${remedy}`);
  }

  private async nextFrame(limit?: number): Promise<Frame> {
    const frame = await this.transfer(this.frames.next(limit));
    if (frame === undefined) throw this.lost("it closed the connection");
    this.silentTicks = 0;
    return frame;
  }

  /** Waits for a read or a write, whose failure means that the connection is lost. */
  private transfer<Result>(work: Promise<Result>): Promise<Result> {
    return this.watch(work).catch((error) => Promise.reject(this.lost(error)));
  }

  /** Fails if the server stays silent for too long before `work` is done. */
  private watch<Result>(work: Promise<Result>): Promise<Result> {
    const { promise, resolve, reject } = Promise.withResolvers<Result>();
    if (this.waits.size === 0) this.silentTicks = 0;
    this.waits.add(reject);
    work.then(resolve, reject);
    return promise.finally(() => this.waits.delete(reject));
  }

  private async runWatchdog(): Promise<void> {
    const interval = Math.min(
      Math.max(Math.ceil(timeoutMs() / TICKS_PER_TIMEOUT), 1),
      LONGEST_TICK,
    );
    while (!this.isClosed) {
      await delay(interval);
      this.tick();
    }
  }

  private tick(): void {
    if (this.waits.size === 0 || ++this.silentTicks <= TICKS_PER_TIMEOUT) return;
    const error = new Error(
      `it has been silent for ${timeoutMs() / 1000} s (AQ_UDB_TIMEOUT sets the limit)`,
    );
    for (const reject of this.waits) reject(error);
  }
}
