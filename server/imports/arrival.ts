/** What both kinds of import hear from their client, and say to it. */
import { wrapWarning } from "../../core/udb/merger.ts";
import { type FrameReader, WireError } from "../../core/udb/mod.ts";
import type { Outbox } from "../outbox.ts";
import type { Import } from "./import.ts";

/** The next frame of rows, or nothing once the client has ended the import. */
export async function nextRows(
  frames: FrameReader,
  job: Import,
): Promise<{ start: number; end: number } | undefined> {
  const frame = await frames.next();
  if (frame?.kind === "rows") return frame;
  if (frame?.message.type === "end") return undefined;
  throw new WireError(`an import broke off after ${job.applied} rows`);
}

/** Warns once of each column in which a sum has wrapped. */
export class WrapWarnings {
  private readonly told = new Set<string>();

  constructor(private readonly job: Import, private readonly outbox: Outbox) {}

  add(columns: readonly string[]): void {
    for (const name of columns.filter((name) => !this.told.has(name))) {
      this.told.add(name);
      const message = wrapWarning(this.job.table.name, name);
      this.outbox.say({ type: "warning", message, once: true });
    }
  }
}
