/**
 * `-save` and `-load`. Each has two phases, so that it holds for all servers of a pool or for none.
 *
 * A save counts from the moment that any server has committed it. By then all the others have it as
 * their pending file, so whoever comes next can finish the job.
 */
import { Exit, ToolError, usageError, withinAsync } from "../../core/messages/mod.ts";
import {
  allOf,
  type Connection,
  messageFrame,
  type Pool,
  randomHex,
  type SnapshotStep,
  type Stamps,
  type Target,
} from "../../core/udb/mod.ts";

export function requireWholePool({ servers, chosen }: Target): void {
  if (chosen.length < servers.length) {
    throw usageError("a snapshot is of the whole pool, and -local leaves out some of its servers");
  }
}

async function take(connection: Connection, step: SnapshotStep): Promise<Stamps> {
  await connection.send(messageFrame(step));
  return await connection.result<"snapshot">();
}

function takeAll({ members }: Pool, step: SnapshotStep): Promise<Stamps[]> {
  return allOf(members.map(({ connection }) => take(connection, step)));
}

/** Adds what a failure of `work` means for the user's data to its message. */
async function withOutcome(outcome: string, work: Promise<unknown>): Promise<void> {
  await withinAsync(outcome, () => work);
}

/** Takes hold of the servers' files, and returns the stamp of each one's snapshot. */
async function begin({ members }: Pool, loads = false): Promise<(string | undefined)[]> {
  const found: Stamps[] = [];
  // In pool order, so that two clients never each hold a server that the other waits for.
  for (const { connection, subject } of members) {
    found.push(await connection.ask<"snapshot">({ type: "snapshot", subject, loads }));
  }
  return await allOf(found.map(async ({ saved, pending }, index) => {
    const counts = pending !== undefined && found.some((other) => other.saved === pending);
    return counts ? (await take(members[index].connection, { type: "commit" })).saved : saved;
  }));
}

/** Has every server write its pending file. If one fails, the others remove theirs. */
async function writeAll({ members }: Pool): Promise<void> {
  const stamp = `${new Date().toISOString()} ${randomHex().slice(0, 16)}`;
  const writes = members.map(({ connection }) => take(connection, { type: "write", stamp }));
  try {
    await allOf(writes);
  } catch (error) {
    await Promise.allSettled(writes.map(async (write, index) => {
      await write;
      await take(members[index].connection, { type: "discard" });
    }));
    throw error;
  }
}

export async function save(pool: Pool): Promise<void> {
  await pool.require();
  await begin(pool);
  await takeAll(pool, { type: "discard" });
  await withOutcome("nothing was saved", writeAll(pool));
  await withOutcome(
    "either this save or the one before it will load",
    takeAll(pool, { type: "commit" }),
  );
  await takeAll(pool, { type: "end" });
}

/** A file without a stamp is left for its server to complain of. */
function refuseMixture({ members }: Pool, stamps: readonly (string | undefined)[]): void {
  const odd = stamps.findIndex((stamp) => stamp !== stamps[0]);
  if (odd < 0 || stamps.includes(undefined)) return;
  const [first, second] = [0, odd].map((index) =>
    `${members[index].connection.name} has one of ${stamps[index]!.split(" ")[0]}`
  );
  throw new ToolError(
    Exit.udbRequest,
    `the snapshots are from different saves: ${first}, and ${second}; put back the files of one save`,
  );
}

/** Loads the last save, or the one with this label. */
export async function load(pool: Pool, label?: string): Promise<void> {
  const stamps = await begin(pool, true);
  if (label === undefined) refuseMixture(pool, stamps);
  const stage: SnapshotStep = label === undefined
    ? { type: "stage" }
    : { type: "stage from", label };
  await withOutcome("nothing was loaded", takeAll(pool, stage));
  await withOutcome(
    "only some servers may have loaded, so load again",
    takeAll(pool, { type: "swap" }),
  );
  await takeAll(pool, { type: "discard" });
  await takeAll(pool, { type: "end" });
}
