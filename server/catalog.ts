/** The databases of one server, by name, and the memory that they may use. */
import { Exit, ToolError } from "../core/messages/mod.ts";
import {
  parseSpec,
  type Placement,
  type Schema,
  schemaDifference,
  type Subject,
} from "../core/udb/mod.ts";
import type { Database } from "./database.ts";
import { Lock } from "./lock.ts";

/** Imports stop when the machine has less than this free, before the system would kill the server. */
const DEFAULT_MARGIN_KB = 100_000;
const BYTES_BETWEEN_LOOKS = 16 * 1024 * 1024;

export function refusal(message: string): ToolError {
  return new ToolError(Exit.udbRequest, message);
}

export function placementText({ index, weights }: Placement): string {
  const weighted = weights.some((weight) => weight !== 1)
    ? ` with the weights ${weights.join(", ")}`
    : "";
  return `server ${index + 1} of ${weights.length}${weighted}`;
}

/** The weight of a server on its own makes no difference. */
export function isSamePlace(first: Placement, second: Placement): boolean {
  const isAlone = first.weights.length === 1 && second.weights.length === 1;
  return isAlone || placementText(first) === placementText(second);
}

/** Refuses a request that takes this server for another member of the pool than it is. */
function checkPlacement(held: Placement, { database, placement }: Subject): void {
  if (isSamePlace(held, placement)) return;
  const [before, now] = [held, placement].map(placementText);
  throw refusal(
    `it holds ${database} as ${before}, but is now listed as ${now}; ` +
      `list the servers as before, or start afresh with "aq_udb -clr ${database}"`,
  );
}

/** Whether a database is durable just if the client's spec says so. */
export function isKeptAsAsked({ journal }: Database, { isDurable = false }: Subject): boolean {
  return (journal !== undefined) === isDurable;
}

export class Catalog {
  readonly databases = new Map<string, Database>();
  /** The bytes set aside for snapshots that are being loaded. */
  reserved = 0;
  private readonly locks = new Map<string, Lock>();
  private grownSinceLook = Infinity;

  /** `limit` is in bytes. */
  constructor(readonly limit?: number) {}

  get memory(): number {
    return [...this.databases.values()].reduce(
      (sum, database) => sum + database.memory,
      this.reserved,
    );
  }

  /** Does some work once the database of this name is free for it. */
  async hold<Result>(
    name: string,
    exclusive: boolean,
    work: (lock: Lock) => Result | Promise<Result>,
  ): Promise<Result> {
    const lock = this.locks.getOrInsertComputed(name, () => new Lock());
    try {
      return await lock.hold(exclusive, () => work(lock));
    } finally {
      if (lock.isIdle && this.locks.get(name) === lock) this.locks.delete(name);
    }
  }

  /** The database, if it is here, once it is known to be what the client takes it for. */
  find(subject: Subject, { exceptVar = false } = {}): Database | undefined {
    const database = this.databases.get(subject.database);
    if (database === undefined) return undefined;
    checkPlacement(database.placement, subject);
    const difference = subject.specText === database.specText
      ? undefined
      : schemaDifference(database.schema, schemaOf(subject), { exceptVar });
    const isAltered = !exceptVar && !isKeptAsAsked(database, subject);
    if (difference === undefined && !isAltered) return database;
    const remedy = difference === undefined || difference === "Var"
      ? `apply that with "aq_udb -alt ${subject.database}"`
      : `restore the spec, or start afresh with "aq_udb -clr ${subject.database}"`;
    throw refusal(
      `the spec of ${subject.database} has changed in ${
        difference ?? "@Durable"
      } since it was created; ${remedy}`,
    );
  }

  require(subject: Subject, options?: { exceptVar?: boolean }): Database {
    const database = this.find(subject, options);
    if (database === undefined) {
      const { database: name } = subject;
      throw refusal(
        `it has no database ${name}; "aq_udb -load ${name}" brings back its last snapshot`,
      );
    }
    return database;
  }

  /** Puts a database under a name, or none, and frees the one that was there. */
  replace(name: string, database: Database | undefined): void {
    this.databases.get(name)?.free();
    if (database === undefined) this.databases.delete(name);
    else this.databases.set(name, database);
  }

  /** Throws unless the data may grow by this many bytes. */
  allow(growth: number, remedy = "clear some data"): void {
    if (this.wouldPassLimit(growth)) {
      throw new ToolError(
        Exit.memory,
        `the data would pass the memory limit of ${this.limit! / 1024} KB; ` +
          `${remedy}, or raise udbd's -mem`,
      );
    }
    this.allowBack(growth, remedy);
  }

  /**
   * Like `allow`, without the limit. A recovery is not held to that, since its steps may take more room
   * than they did at first, and data that stays on disk can be neither exported nor cleared in part.
   */
  allowBack(growth: number, remedy = "free some"): void {
    this.grownSinceLook += growth;
    if (this.grownSinceLook < BYTES_BETWEEN_LOOKS) return;
    if (!machineHasRoom(growth)) {
      throw new ToolError(
        Exit.memory,
        `the machine is out of memory; ${remedy}, or spread the data over more machines`,
      );
    }
    this.grownSinceLook = 0;
  }

  hasRoom(growth: number): boolean {
    return !this.wouldPassLimit(growth) && machineHasRoom(growth);
  }

  private wouldPassLimit(growth: number): boolean {
    return this.limit !== undefined && this.memory + growth > this.limit;
  }
}

function machineHasRoom(growth: number): boolean {
  const { available } = Deno.systemMemoryInfo();
  const margin = Number(Deno.env.get("UDBD_MEM_MARGIN") ?? DEFAULT_MARGIN_KB) * 1024;
  return available === 0 || available - growth >= margin;
}

export function schemaOf({ specText }: Subject): Schema {
  return parseSpec(specText).schema;
}
