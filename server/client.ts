import type { FrameReader, Subject } from "../core/udb/mod.ts";
import type { Keeper } from "./durable/keeper.ts";
import type { ConnectionModule } from "./modules/connection_module.ts";
import type { Outbox } from "./outbox.ts";
import type { Threads } from "./threads/threads.ts";

/** The connection that a request came on. */
export interface Client {
  readonly frames: FrameReader;
  readonly outbox: Outbox;
  readonly module: ConnectionModule;
  readonly keeper: Keeper;
  /** The server's work folder. */
  readonly folder: string;
  readonly port: number;
  /** The threads for one request about a database. */
  threadsFor(subject: Pick<Subject, "placement">): Threads;
}
