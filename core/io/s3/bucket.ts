/** Requests to one bucket: signed, sent to its region, and retried after a transient error. */
import { isRegion, targetOf } from "./_address.ts";
import { errorText, S3Error, textIn } from "./answers.ts";
import { Exchange, type Message, TransientError } from "./_http.ts";
import type { Keys } from "./_keys.ts";
import type { Variables } from "./_profiles.ts";
import { findSettings, type S3Settings } from "./_settings.ts";
import { signedHeaders } from "./_signing.ts";

interface Request extends Pick<Message, "method" | "headers" | "body"> {
  readonly key: string;
  readonly query?: Readonly<Record<string, string>>;
}

const FIRST_PAUSE_MILLISECONDS = 100;
const LONGEST_PAUSE_MILLISECONDS = 20_000;
const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
const TRANSIENT_CODES = ["RequestTimeout", "InternalError", "SlowDown"];
/** A request for the wrong region is redirected, or its signature is found malformed. */
const WRONG_REGION_STATUSES = [301, 307, 400];

const BYTES_TYPE = "application/octet-stream";

/** By the variables that they were made with, and by name. */
const buckets = new Map<Variables | undefined, Map<string, Bucket>>();

export class Bucket {
  /** The one from the settings, until the store names another. */
  region: string;
  private renewedKeys?: () => Promise<Keys>;

  private constructor(private readonly name: string, private readonly settings: S3Settings) {
    this.region = settings.region;
  }

  /** `variables` stand in for the environment. */
  static named(name: string, variables?: Variables): Bucket {
    const create = () => new Bucket(name, findSettings(variables ?? Deno.env.toObject()));
    return buckets.getOrInsert(variables, new Map()).getOrInsertComputed(name, create);
  }

  /** Repeats `attempt` while it throws a `TransientError`, with exponential backoff. */
  async persist<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let count = 1;; count++) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof TransientError)) throw error;
        if (count >= this.settings.attempts) {
          throw new Error(`${error.message}; gave up at attempt ${count}`);
        }
      }
      const most = Math.min(
        FIRST_PAUSE_MILLISECONDS * 2 ** (count - 1),
        LONGEST_PAUSE_MILLISECONDS,
      );
      // Jitter keeps readers that failed together from retrying together.
      await new Promise((resolve) => setTimeout(resolve, most * (1 + Math.random()) / 2));
    }
  }

  get(request: Omit<Request, "method" | "body">): Promise<Exchange> {
    return this.send(request);
  }

  /** One attempt at a successful answer. Of a redirect, only the name of a region is ever used. */
  async send(request: Request, mayMove = true): Promise<Exchange> {
    const { region, settings } = this;
    const { method, key, query, body } = request;
    const target = targetOf({ bucket: this.name, key }, { ...settings, region }, query);
    const framing = body && { "Content-Type": BYTES_TYPE, "Content-Length": `${body.length}` };
    const message = { ...target, method, body, headers: { ...framing, ...request.headers } };
    const signed = await signedHeaders(message, region, await this.keys());
    const exchange = await Exchange.start(
      { ...message, headers: { ...signed, "Accept-Encoding": "identity" } },
      settings.patienceSeconds,
    );
    const { status } = exchange;
    if (status === 200 || status === 206 || (status === 204 && method === "DELETE")) {
      return exchange;
    }

    const xml = await exchange.text();
    const home = exchange.header("x-amz-bucket-region") ?? textIn(xml, "Region") ?? region;
    if (mayMove && WRONG_REGION_STATUSES.includes(status) && home !== region && isRegion(home)) {
      this.region = home;
      return await this.send(request, false);
    }
    throw await this.failure(status, xml);
  }

  /** The error that an answer stands for. */
  async failure(status: number, xml: string): Promise<Error> {
    const code = textIn(xml, "Code");
    const message = errorText(status, xml, { ...this.settings, keys: await this.keys() });
    return TRANSIENT_STATUSES.includes(status) || TRANSIENT_CODES.includes(code ?? "")
      ? new TransientError(message)
      : new S3Error(status, code, message);
  }

  private async keys(): Promise<Keys | undefined> {
    const { keys, service } = this.settings;
    if (service === undefined) return keys;
    const { renewingKeys } = await import("./_providers.ts");
    return await (this.renewedKeys ??= renewingKeys(service, this.settings))();
  }
}
