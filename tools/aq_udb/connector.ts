/**
 * Connects a command to its servers. A scan does so before it has been checked: a running server
 * checks a plan in much less time than this process takes to load the expression language.
 */
import { delay } from "../../core/io/delay.ts";
import {
  Pool,
  type QuestionPlan,
  type ScanDescription,
  type ScanPlan,
  type Target,
} from "../../core/udb/mod.ts";

/** A silent server holds up the report of a mistake for no longer than this. */
const DESCRIBE_TIMEOUT_MS = 50;

export class Connector {
  /** The pool that `describe` has connected, once it is free for the next request. */
  private early?: Promise<Pool>;

  constructor(private readonly target: Target) {}

  /** What a running server says of a plan, if it does so at once. A failure waits for `connect`. */
  describe(plan: ScanPlan | QuestionPlan): Promise<ScanDescription | undefined> {
    return new Promise((resolve) => {
      this.early = Pool.connect(this.target, { mayStart: false }).then(async (pool) => {
        resolve(await pool.describe(plan));
        return pool;
      });
      this.early.catch(() => resolve(undefined));
      delay(DESCRIBE_TIMEOUT_MS).then(() => resolve(undefined));
    });
  }

  async connect(options: { mayStart: boolean }): Promise<Pool> {
    const pool = await this.early;
    return pool?.members.length ? pool : await Pool.connect(this.target, options);
  }
}
