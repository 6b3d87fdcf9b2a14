/** One connection to the server: the handshake, and then one request after another. */
import { clearScratch } from "../core/memory/mod.ts";
import { asToolError, Exit, ToolError } from "../core/messages/mod.ts";
import {
  addressText,
  FrameReader,
  hangUp,
  isProof,
  LONGEST_GREETING,
  PROTOCOL_VERSION,
  prove,
  randomHex,
  type Results,
  timeoutMs,
  WireError,
} from "../core/udb/mod.ts";
import type { Catalog } from "./catalog.ts";
import type { Client } from "./client.ts";
import type { Keeper } from "./durable/keeper.ts";
import { ConnectionModule } from "./modules/connection_module.ts";
import { Outbox, type Socket } from "./outbox.ts";
import { answer } from "./requests.ts";
import { validRequest } from "./validate.ts";

/** What the sessions of one server share. */
export interface Host {
  readonly catalog: Catalog;
  readonly keeper: Keeper;
  /** The process before this one on its port, if that died without being stopped. */
  readonly crashedPid?: number;
  readonly token: string;
  readonly allowsModules?: boolean;
  readonly folder: string;
  readonly port: number;
  readonly threadsFor: Client["threadsFor"];
  log(level: "info" | "warning" | "error", message: string): void;
}

const HANDSHAKE_MILLISECONDS = 5000;
const BUSY_MILLISECONDS = 200;

function statusOf({ catalog, keeper, crashedPid }: Host): Results["status"] {
  return {
    pid: Deno.pid,
    resident: Deno.memoryUsage().rss,
    limit: catalog.limit,
    databases: [...catalog.databases].map(([name, { keys, memory }]) => ({
      name,
      keys: keys.size,
      memory,
    })),
    crashedPid,
    recoveries: [...keeper.reports],
  };
}

export class Session implements Client {
  readonly frames: FrameReader;
  readonly outbox: Outbox;
  readonly folder: string;
  readonly port: number;
  readonly module: ConnectionModule;
  readonly keeper: Keeper;
  readonly threadsFor: Client["threadsFor"];
  private readonly peer: string;

  constructor(private readonly socket: Socket, private readonly host: Host) {
    this.frames = new FrameReader(socket);
    this.outbox = new Outbox(socket, host.folder);
    this.folder = host.folder;
    this.port = host.port;
    this.keeper = host.keeper;
    this.threadsFor = host.threadsFor;
    this.module = new ConnectionModule(host, socket.remoteAddr.hostname, this.outbox);
    this.peer = addressText({ host: socket.remoteAddr.hostname, port: socket.remoteAddr.port });
  }

  /** Serves the client until it leaves or something fails. It never throws. */
  async run(): Promise<void> {
    try {
      if (await this.greet()) await this.serve();
    } catch (error) {
      await this.fail(error);
    }
    await this.outbox.drain();
    hangUp(this.socket);
    this.frames.dispose();
  }

  /** Hangs up if `work` takes too long, which ends any read or write in it. */
  private async limited<Result>(work: () => Promise<Result>): Promise<Result> {
    const limit = Math.min(timeoutMs(), HANDSHAKE_MILLISECONDS);
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      hangUp(this.socket);
    }, limit);
    try {
      return await work();
    } catch (error) {
      throw isLate ? new WireError(`the handshake took more than ${limit / 1000} s`) : error;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Returns false if the client left without a word. */
  private async greet(): Promise<boolean> {
    const { token } = this.host;
    const challenge = randomHex();
    this.outbox.say({ type: "hello", version: PROTOCOL_VERSION, challenge });
    const frame = await this.limited(() => this.frames.next(LONGEST_GREETING));
    if (frame === undefined) return false;
    if (
      frame.kind !== "message" || frame.message.type !== "proof" ||
      typeof frame.message.challenge !== "string"
    ) {
      throw new WireError("the handshake is garbled");
    }
    const challenges = { server: challenge, client: frame.message.challenge };
    if (!await isProof(frame.message.proof, token, "client", challenges)) {
      throw new ToolError(Exit.udbAuthentication, "the token is wrong");
    }
    const proof = await prove(token, "server", challenges);
    this.outbox.say({ type: "welcome", proof, answers: true });
    return true;
  }

  private async serve(): Promise<void> {
    for (;;) {
      const frame = await this.frames.next();
      if (frame === undefined) return;
      if (frame.kind !== "message") throw new WireError("rows came outside an import");
      const request = validRequest(frame.message);
      const pulse = setInterval(
        () => this.outbox.isEmpty && this.outbox.say({ type: "busy" }),
        BUSY_MILLISECONDS,
      );
      try {
        const result = request.type === "status"
          ? statusOf(this.host)
          : await answer(this.host.catalog, this, request);
        this.outbox.say({ type: "done", result });
      } finally {
        clearInterval(pulse);
        clearScratch();
      }
    }
  }

  private async fail(error: unknown): Promise<void> {
    const failure = error instanceof WireError
      ? new ToolError(Exit.udbCommunication, error.message)
      : asToolError(error);
    const exitCode = failure.exitCode === Exit.usage ? Exit.udbRequest : failure.exitCode;
    const isOwnFault = exitCode === Exit.memory || exitCode === Exit.system;
    this.host.log(isOwnFault ? "error" : "warning", `${this.peer}: ${failure.message}`);
    this.outbox.say({ type: "failed", exitCode, message: failure.message });
    await this.outbox.drain();
    // Closing with input unread would reset the connection, and the client might miss the message.
    const discarded = new Uint8Array(64 * 1024);
    await this.limited(async () => {
      await this.socket.closeWrite();
      while (await this.socket.read(discarded) !== null);
    }).catch(() => {});
  }
}
