/** What the main thread and a worker say to each other. */
import type { Layout, Place } from "../formats/mod.ts";
import type { UnpackOrder } from "../io/unpacker_thread.ts";
import type { Column } from "../values/mod.ts";
import type { BlockResult } from "./block_runner.ts";
import type { FileRange } from "./_range_reader.ts";
import type { FileOrder } from "./_whole_files.ts";

export type WorkerRequest =
  /** Set up the consumer. */
  | { kind: "start"; task: string; plan: unknown; columns: readonly Column[]; replies: Int32Array }
  /** The blocks that follow are from this input. */
  | { kind: "input"; layout: Layout; recordsBefore: number }
  /** Work through these whole records. */
  | { kind: "block"; sequence: number; bytes: Uint8Array; place: Place }
  /** Take blocks of a file until none is left. The first has the number `sequence`. */
  | {
    kind: "range";
    sequence: number;
    range: FileRange;
    scheduler: SharedArrayBuffer;
    backlog: number;
  }
  /** Work through a whole file. */
  | { kind: "file"; sequence: number; file: FileOrder }
  | { kind: "finish" }
  /** For a thread that only decompresses. */
  | UnpackOrder;

export type WorkerReply =
  | { kind: "ready" }
  | { kind: "results"; results: [sequence: number, result: BlockResult][] }
  | { kind: "warning"; text: string }
  | { kind: "summary"; summary: unknown }
  | { kind: "failure"; exitCode: number; message: string };

/** The buffers of the typed arrays in a value, so that a message can move them. */
export function buffersIn(value: unknown): ArrayBuffer[] {
  const found = new Set<ArrayBuffer>();
  for (const pending = [value]; pending.length > 0;) {
    const next = pending.pop();
    if (ArrayBuffer.isView(next)) {
      if (next.buffer instanceof ArrayBuffer) found.add(next.buffer);
    } else if (typeof next === "object" && next !== null) {
      for (const member of Object.values(next)) {
        if (typeof member === "object") pending.push(member);
      }
    }
  }
  return [...found];
}
