/**
 * A bucket of s3rver on loopback, behind a proxy that injects faults. The proxy also checks every
 * signature, which s3rver does not.
 */
import { Buffer } from "node:buffer";
import { createHash, createHmac } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { dirname } from "node:path";
import { pipeline } from "node:stream";
import S3rver from "s3rver";
import { Workdir } from "./workdir.ts";

/** s3rver knows only this access key. */
export const KEYS = { AWS_ACCESS_KEY_ID: "S3RVER", AWS_SECRET_ACCESS_KEY: "made/up+secret" };

/** What a token must keep on its way back. */
const TOKEN_MARK = "1+/=";

const hash = (text) => createHash("sha256").update(text).digest("hex");
const hmac = (key, text) => createHmac("sha256", key).update(text).digest();
const strictly = (text) =>
  [...new TextEncoder().encode(text)].map((byte) => {
    const mark = String.fromCharCode(byte);
    return /[\w.~-]/.test(mark) ? mark : `%${Uint8Array.of(byte).toHex().toUpperCase()}`;
  }).join("");

/** The signature that a request should have, worked out from the steps that AWS publishes. */
export function signatureOf({ method = "GET", url, headers }, secret) {
  const [, scope, names] = headers.authorization.match(/\/(\S+), ?SignedHeaders=(\S+),/);
  const [path, query] = url.split("?");
  const canonical = [
    method,
    path.split("/").map((step) => strictly(decodeURIComponent(step.replaceAll("+", " ")))).join(
      "/",
    ),
    [...new URLSearchParams(query)].map((pair) => pair.map(strictly).join("=")).sort().join("&"),
    ...names.split(";").map((name) => `${name}:${headers[name]}`),
    "",
    names,
    headers["x-amz-content-sha256"],
  ].join("\n");
  const text = ["AWS4-HMAC-SHA256", headers["x-amz-date"], scope, hash(canonical)].join("\n");
  return hmac(scope.split("/").reduce(hmac, `AWS4${secret}`), text).toString("hex");
}

function isWronglySigned(request) {
  const { authorization, "x-amz-content-sha256": payloadHash } = request.headers;
  // Only S3 states the hash of a body in a header, which the check relies on.
  if (!authorization?.includes("/s3/")) return false;
  return payloadHash !== hash(request.body ?? "") ||
    !authorization.endsWith(`=${signatureOf(request, KEYS.AWS_SECRET_ACCESS_KEY)}`);
}

export function errorAnswer(status, code, headers = {}, more = "") {
  return { status, headers, body: `<Error><Code>${code}</Code>${more}</Error>` };
}

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

export class Store {
  /** Every request so far: its `method`, `url`, `headers`, `body`, `key` and `query`. */
  requests = [];
  /**
   * Takes a request and a function that gets s3rver's answer, and gives the answer to send. One with
   * `cutAt` or `stallAt` ends or falls silent after that many bytes; `{}` is never sent at all.
   */
  answer = (_request, usual) => usual();
  #folder = Deno.makeTempDirSync({ prefix: "aq-s3-" });
  #s3rver = new S3rver({ directory: this.#folder, silent: true });
  #servers = [];

  /** The bucket `data`, with these objects. With `tls`, a key and a certificate, it is https. */
  static async with(objects = {}, tls = undefined) {
    const store = new Store();
    await store.#s3rver.store.putBucket("data");
    for (const [key, content] of Object.entries(objects)) store.put(key, content);
    const serve = (request, response) =>
      store.#serve(request, response).catch(() => response.destroy());
    store.#servers = [
      await listening(http.createServer(store.#s3rver.callback())),
      await listening(tls ? https.createServer(tls, serve) : http.createServer(serve)),
    ];
    store.#servers[1].on("connect", (request, socket) => store.#tunnel(request, socket));
    store.endpoint = `http${tls ? "s" : ""}://127.0.0.1:${store.#servers[1].address().port}`;
    return store;
  }

  /** Writes s3rver's own files, which is much quicker than a request for each. */
  put(key, content, headers = undefined) {
    const pathOf = (part) => this.#s3rver.store.getResourcePath("data", key, part);
    Deno.mkdirSync(dirname(pathOf("object")), { recursive: true });
    Deno.writeFileSync(pathOf("object"), Buffer.from(content));
    Deno.writeTextFileSync(pathOf("object.md5"), createHash("md5").update(content).digest("hex"));
    if (headers) Deno.writeTextFileSync(pathOf("metadata.json"), JSON.stringify(headers));
  }

  /** A scratch folder whose commands have this endpoint, and keys unless `env` is given. */
  workdir(files = {}, env = KEYS) {
    const dir = new Workdir(files);
    // Every service that could give keys is this store too, so that no test can reach a real one.
    const { endpoint } = this;
    const endpoints = { AWS_ENDPOINT_URL: endpoint, AWS_EC2_METADATA_SERVICE_ENDPOINT: endpoint };
    Object.assign(dir.env, endpoints, env);
    return dir;
  }

  /** Serves as the proxy of https to another store on loopback. */
  #tunnel({ url }, socket) {
    this.requests.push({ url });
    const far = connect(Number(url.split(":")[1]), "127.0.0.1");
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(socket, far, socket, () => {});
  }

  /** s3rver makes its tokens with DES, which Deno lacks, so these stand for its older markers. */
  async #list({ url, headers, query }) {
    const { "list-type": _, "continuation-token": token, ...rest } = query;
    if (token !== undefined) rest.marker = decodeURIComponent(token.slice(TOKEN_MARK.length));
    const older = `${url.split("?")[0]}?${new URLSearchParams(rest)}`;
    const answer = await this.#forward({ url: older, headers });
    const xml = `${answer.body}`;
    const last = [...xml.matchAll(/<Key>(.*?)</g)].at(-1)?.[1];
    const next = `<NextContinuationToken>${TOKEN_MARK}${strictly(last)}</NextContinuationToken>`;
    return { ...answer, body: xml.replace(/(?=<IsTruncated>true)/, next) };
  }

  async #forward({ method, url, headers, body }) {
    // s3rver cannot abort an upload.
    if (method === "DELETE") return { status: 204 };
    const { port } = this.#servers[0].address();
    const options = { host: "127.0.0.1", port, method, path: url, headers, agent: false };
    const [answer] = await once(http.request(options).end(body), "response");
    const { connection: _, ...kept } = answer.headers;
    return {
      status: answer.statusCode,
      headers: kept,
      body: Buffer.concat(await answer.toArray()),
    };
  }

  async #serve(incoming, response) {
    const { method, url, headers } = incoming;
    const body = method === "GET" ? undefined : Buffer.concat(await incoming.toArray());
    const [path, query] = url.split("?");
    const key = decodeURIComponent(path.replace(/^\/[^/]*\//, ""));
    const request = {
      method,
      url,
      headers,
      body,
      key,
      query: Object.fromEntries(new URLSearchParams(query)),
    };
    this.requests.push(request);
    const answer = isWronglySigned(request)
      ? errorAnswer(403, "SignatureDoesNotMatch")
      : await this.answer(request, () => key === "" ? this.#list(request) : this.#forward(request));
    if (answer.status === undefined) return;
    const { cutAt, stallAt } = answer;
    const reply = Buffer.from(answer.body ?? "");
    response.writeHead(answer.status, { ...answer.headers, "content-length": reply.length });
    if ((cutAt ?? stallAt ?? Infinity) >= reply.length) return response.end(reply);
    response.write(reply.subarray(0, cutAt ?? stallAt), () => {
      if (cutAt !== undefined) response.socket?.end();
    });
  }

  async [Symbol.asyncDispose]() {
    for (const server of this.#servers) {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    }
    Deno.removeSync(this.#folder, { recursive: true });
  }
}
