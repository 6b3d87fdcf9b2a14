/** The Udb protocol by hand, for the faults that the tools never commit themselves. */
import { FrameReader, hangUp, messageFrame, sendAll } from "../../core/udb/_frames.ts";
import { prove } from "../../core/udb/_proof.ts";
import { PROTOCOL_VERSION } from "../../core/udb/_protocol.ts";
import { randomHex } from "../../core/udb/_token.ts";
import { assert } from "./assert.ts";

const hostname = "127.0.0.1";

/** A connection to one of the test's own servers. */
export class Wire {
  constructor(socket) {
    this.socket = socket;
    this.frames = new FrameReader(socket);
  }

  static async open(port) {
    const socket = await Deno.connect({ hostname, port });
    socket.setNoDelay(true);
    return new Wire(socket);
  }

  /** Opens a connection, and goes through the handshake with the token of `dir`. */
  static async greeted(dir, port) {
    const wire = await Wire.open(port);
    assert.equal((await wire.ask(await wire.proof(dir))).type, "welcome");
    return wire;
  }

  /** The right answer to the server's hello. */
  async proof(dir) {
    const token = Deno.readTextFileSync(`${dir.env.XDG_STATE_HOME}/aq/token`).trim();
    const challenges = { server: (await this.reply()).challenge, client: randomHex() };
    const proof = await prove(token, "client", challenges);
    return { type: "proof", version: PROTOCOL_VERSION, challenge: challenges.client, proof };
  }

  send(content) {
    return sendAll(this.socket, content instanceof Uint8Array ? content : messageFrame(content));
  }

  /** The next message that is more than a sign of life, or nothing once the server has hung up. */
  async reply() {
    for (let frame; (frame = await this.frames.next()) !== undefined;) {
      if (frame.message && !["busy", "progress"].includes(frame.message.type)) return frame.message;
    }
  }

  async ask(message) {
    await this.send(message);
    return await this.reply();
  }

  [Symbol.dispose]() {
    hangUp(this.socket);
    this.frames.dispose();
  }
}

/** What a client of the spec `.conf/NAME.spec` says about the database to a server on its own. */
export function subjectOf(dir, database) {
  const specText = dir.read(`.conf/${database}.spec`);
  return { database, specText, placement: { index: 0, weights: [1] } };
}

/** Stands before one of the test's servers, so that a fault can strike at an exact moment. */
export class Tap {
  #listener = Deno.listen({ hostname, port: 0 });
  #sockets = [];
  #trap;
  address = `${hostname}:${this.#listener.addr.port}`;

  /** `port` is the server's. It may be changed. */
  constructor(port) {
    this.port = port;
    this.#serve();
  }

  /**
   * Calls `strike` once, when a client sends a message of this type. The message gets to the server
   * only if `strike` calls `pass`, and nothing gets back.
   */
  on(type, strike) {
    this.#trap = { text: `{"type":"${type}"`, strike };
  }

  async #serve() {
    for await (const client of this.#listener) {
      this.#relay(client).catch(() => {}).finally(() => hangUp(client));
    }
  }

  async #relay(client) {
    const server = await Deno.connect({ hostname, port: this.port });
    this.#sockets.push(client, server);
    let isMuted = false;
    const copy = async (from, take) => {
      from.setNoDelay(true);
      const buffer = new Uint8Array(65536);
      for (let count; (count = await from.read(buffer)) !== null;) {
        await take(buffer.subarray(0, count));
      }
    };
    const forward = (content) => {
      const trap = this.#trap;
      const pass = () => sendAll(server, content);
      if (!trap || !new TextDecoder().decode(content).includes(trap.text)) return pass();
      this.#trap = undefined;
      isMuted = true;
      return trap.strike(pass);
    };
    await Promise.race([
      copy(client, forward),
      copy(server, (content) => isMuted || sendAll(client, content)),
    ]).finally(() => hangUp(server));
  }

  [Symbol.dispose]() {
    [this.#listener, ...this.#sockets].forEach(hangUp);
  }
}
