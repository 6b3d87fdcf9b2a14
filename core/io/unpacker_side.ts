/** The work of the thread that `UnpackerThread` starts. It has one file at a time. */
import { causeOf } from "../messages/mod.ts";
import { decompressed, unpacked } from "./_compression.ts";
import { fileSource, type Source } from "./_source.ts";
import type { Piece, UnpackOrder } from "./unpacker_thread.ts";

let currentJob = 0;
let stored: Source | undefined;
let source: Source | undefined;
let isLast = false;

/** Fills the order's buffer with the next bytes of the file, and sends it back. */
export async function unpack(
  { job, file, layers, buffer, sent }: UnpackOrder,
  send: (piece: Piece, transfer: ArrayBuffer[]) => void,
): Promise<void> {
  if (job !== currentJob) {
    stored?.close();
    stored = source = undefined;
    isLast = false;
    currentJob = job;
  }
  let length = 0;
  let failure: string | undefined;
  try {
    while (length < buffer.byteLength && !isLast) {
      stored ??= fileSource(file.path, file);
      source ??= await (layers === "all" ? unpacked : decompressed)(stored);
      const count = await source.read(new Uint8Array(buffer, length));
      length += count;
      isLast = count === 0;
    }
  } catch (error) {
    failure = causeOf(error);
    isLast = true;
  }
  const position = source?.packed?.position ?? 0;
  send({ job, buffer, length, position, isLast, failure }, [buffer]);
  Atomics.add(sent, 0, 1);
}
