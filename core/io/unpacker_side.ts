/** The work of the thread that `UnpackerThread` starts. It has one file. */
import { causeOf } from "../messages/mod.ts";
import { unpacked } from "./_compression.ts";
import { fileSource, type Source } from "./_source.ts";
import type { Piece, UnpackOrder } from "./unpacker_thread.ts";

let source: Source | undefined;
let isLast = false;

/** Fills the order's buffer with the next bytes of the file, and sends it back. */
export async function unpack(
  { file, buffer, sent }: UnpackOrder,
  send: (piece: Piece, transfer: ArrayBuffer[]) => void,
): Promise<void> {
  if (isLast) return;
  let length = 0;
  let failure: string | undefined;
  try {
    source ??= await unpacked(fileSource(file.path, file));
    while (length < buffer.byteLength && !isLast) {
      const count = await source.read(new Uint8Array(buffer, length));
      length += count;
      isLast = count === 0;
    }
  } catch (error) {
    failure = causeOf(error);
    isLast = true;
  }
  send({ buffer, length, position: source?.packed?.position ?? 0, isLast, failure }, [buffer]);
  Atomics.add(sent, 0, 1);
}
