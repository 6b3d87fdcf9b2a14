/** The work of the thread that `UnpackerThread` starts. It has one file at a time. */
import { allocate, bytes, type Region } from "../memory/mod.ts";
import { causeOf } from "../messages/mod.ts";
import { decompressed, unpacked } from "./_compression.ts";
import { fileSource, type Source } from "./_source.ts";
import type { Piece, UnpackOrder } from "./unpacker_thread.ts";

const PIECE_SIZE = 2 * 1024 * 1024;

const buffers: Region[] = [];
let currentJob = 0;
let stored: Source | undefined;
let source: Source | undefined;
let isLast = false;

/** Fills the order's buffer with the next bytes of the file, and tells where it is. */
export async function unpack(
  { job, file, layers, buffer, sent }: UnpackOrder,
  send: (piece: Piece) => void,
): Promise<void> {
  if (job !== currentJob) {
    stored?.close();
    stored = source = undefined;
    isLast = false;
    currentJob = job;
  }
  const { start } = buffers[buffer] ??= allocate(PIECE_SIZE);
  const room = bytes.subarray(start, start + PIECE_SIZE);
  let length = 0;
  let failure: string | undefined;
  try {
    while (length < room.length && !isLast) {
      stored ??= fileSource(file.path, file);
      source ??= await (layers === "all" ? unpacked : decompressed)(stored);
      const count = await source.read(room.subarray(length));
      length += count;
      isLast = count === 0;
    }
  } catch (error) {
    failure = causeOf(error);
    isLast = true;
  }
  const position = source?.packed?.position ?? 0;
  const address = Deno.UnsafePointer.value(Deno.UnsafePointer.of(room));
  send({ job, buffer, address, length, position, isLast, failure });
  Atomics.add(sent, 0, 1);
}
