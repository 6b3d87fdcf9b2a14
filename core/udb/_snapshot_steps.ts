/**
 * The messages of a save or a load. A `snapshot` request gives its client the server's snapshot files
 * of one database to itself. Steps follow, and then `end`. Each is answered with `Stamps`.
 */

export type SnapshotStep =
  /** Writes the database to the pending file. The stamp is the same on all servers of one save. */
  | { type: "write"; stamp: string }
  /** Makes the pending file the snapshot. */
  | { type: "commit" }
  /** Removes the pending file, if there is one. */
  | { type: "discard" }
  /** Reads the snapshot into memory, beside the database in use. */
  | { type: "stage" }
  /** Like `stage`, for the snapshot with this label. */
  | { type: "stage from"; label: string }
  /** Puts what was staged in place of the database. */
  | { type: "swap" }
  | { type: "end" };

/** The saves that a server's files come from. A file that is missing or unreadable has no stamp. */
export interface Stamps {
  readonly saved?: string;
  readonly pending?: string;
}

/** The short form of a stamp, by which a user names a save: `20240103T101500-3fa9`. */
export function labelOf(stamp: string): string {
  const [time, random = ""] = stamp.split(" ");
  return `${time.slice(0, 19).replace(/\W/g, "")}-${random.slice(0, 4).replace(/\W/g, "")}`;
}
