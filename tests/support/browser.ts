/** Headless Chromium, driven over its DevTools protocol. */
import { existsSync } from "node:fs";
import process from "node:process";

/** The browser on PATH, if there is one. */
export const CHROMIUM = (Deno.env.get("PATH") ?? "").split(":")
  .flatMap((folder) => [`${folder}/chromium`, `${folder}/chromium-browser`])
  .find((path) => existsSync(path));

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--remote-debugging-port=0",
  // Chromium has no sandbox for root, and will not start until it is told to go without.
  ...process.getuid() === 0 ? ["--no-sandbox"] : [],
];

async function debuggingAddress(stderr) {
  let log = "";
  for await (const chunk of stderr.values({ preventCancel: true })) {
    log += new TextDecoder().decode(chunk);
    const address = log.match(/listening on (ws:\S+)\n/)?.[1];
    if (address !== undefined) return address;
  }
  throw new Error(`Chromium did not start:\n${log}`);
}

/** Write `await using browser = await Browser.start()`. It has one tab. */
export class Browser {
  #profile = Deno.makeTempDirSync({ prefix: "aq-browser-" });
  #child = new Deno.Command(CHROMIUM, {
    args: [...FLAGS, `--user-data-dir=${this.#profile}`, "about:blank"],
    stdout: "null",
    stderr: "piped",
  }).spawn();
  #socket;
  #session;
  #lastId = 0;
  /** What to call on the answer with an id, or on the event with a name. */
  #waiting = new Map();
  /** The address of everything that the pages have asked for, and the errors of their scripts. */
  requests = [];
  errors = [];

  static async start() {
    const browser = new Browser();
    await browser.#connect();
    return browser;
  }

  async #connect() {
    this.#socket = new WebSocket(await debuggingAddress(this.#child.stderr));
    this.#socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      this.#waiting.get(message.id ?? message.method)?.(message);
    };
    await new Promise((resolve) => this.#socket.onopen = resolve);
    const { targetId } = await this.send("Target.createTarget", { url: "about:blank" });
    const { sessionId } = await this.send("Target.attachToTarget", { targetId, flatten: true });
    this.#session = sessionId;
    this.#waiting.set(
      "Network.requestWillBeSent",
      ({ params }) => this.requests.push(params.request.url),
    );
    this.#waiting.set(
      "Runtime.exceptionThrown",
      ({ params }) => this.errors.push(params.exceptionDetails),
    );
    for (const domain of ["Page", "Network", "Runtime"]) await this.send(`${domain}.enable`);
  }

  async send(method, params = {}) {
    const id = ++this.#lastId;
    this.#socket.send(JSON.stringify({ id, method, params, sessionId: this.#session }));
    const { result, error } = await new Promise((resolve) => this.#waiting.set(id, resolve));
    if (error !== undefined) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  async open(path, { width = 1200, height = 800, scheme = "light" } = {}) {
    const metrics = { width, height, deviceScaleFactor: 1, mobile: false };
    await this.send("Emulation.setDeviceMetricsOverride", metrics);
    const features = [{ name: "prefers-color-scheme", value: scheme }];
    await this.send("Emulation.setEmulatedMedia", { features });
    const loaded = new Promise((resolve) => this.#waiting.set("Page.loadEventFired", resolve));
    await this.send("Page.navigate", { url: `file://${path}` });
    await loaded;
  }

  /** The value of an expression in the page. */
  async evaluate(expression) {
    const { result } = await this.send("Runtime.evaluate", { expression, returnByValue: true });
    return result.value;
  }

  async [Symbol.asyncDispose]() {
    const closed = new Promise((resolve) => this.#socket.onclose = resolve);
    this.#socket.send(JSON.stringify({ id: 0, method: "Browser.close" }));
    // Its stderr ends when the last of its processes does, and with it the writing to the profile.
    await Promise.all([closed, this.#child.status, Array.fromAsync(this.#child.stderr)]);
    Deno.removeSync(this.#profile, { recursive: true });
  }
}
