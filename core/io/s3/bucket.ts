/** Requests to one bucket: signed, sent to its region, and retried after a transient error. */
import { isRegion, targetOf } from "./_address.ts";
import { errorText, S3Error, textIn } from "./answers.ts";
import { Exchange, TransientError } from "./_http.ts";
import { findSettings, type S3Settings } from "./_settings.ts";
import { signedHeaders } from "./_signing.ts";

interface Request {
  readonly key: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
}

const FIRST_PAUSE_MILLISECONDS = 100;
const LONGEST_PAUSE_MILLISECONDS = 20_000;
const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
/** A request for the wrong region is redirected, or its signature is found malformed. */
const WRONG_REGION_STATUSES = [301, 307, 400];

const buckets = new Map<string, Bucket>();

export class Bucket {
  /** The one from the settings, until the store names another. */
  region: string;

  private constructor(private readonly name: string, private readonly settings: S3Settings) {
    this.region = settings.region;
  }

  static named(name: string): Bucket {
    if (!buckets.has(name)) buckets.set(name, new Bucket(name, findSettings()));
    return buckets.get(name)!;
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

  /** One attempt at a successful answer. Of a redirect, only the name of a region is ever used. */
  async get(request: Request, mayMove = true): Promise<Exchange> {
    const { region, settings } = this;
    const { key, query, headers } = request;
    const target = targetOf({ bucket: this.name, key }, { ...settings, region }, query);
    const signed = await signedHeaders(target, headers ?? {}, region, settings.keys);
    const exchange = await Exchange.start(
      target,
      { ...signed, "Accept-Encoding": "identity" },
      settings.patienceSeconds,
    );
    const { status } = exchange;
    if (status === 200 || status === 206) return exchange;

    const xml = await exchange.text();
    const home = exchange.header("x-amz-bucket-region") ?? textIn(xml, "Region") ?? region;
    if (mayMove && WRONG_REGION_STATUSES.includes(status) && home !== region && isRegion(home)) {
      this.region = home;
      return await this.get(request, false);
    }
    const [code, message] = [textIn(xml, "Code"), errorText(status, xml, settings)];
    if (TRANSIENT_STATUSES.includes(status) || code === "RequestTimeout") {
      throw new TransientError(message);
    }
    throw new S3Error(status, code, message);
  }
}
