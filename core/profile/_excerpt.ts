/** How a profile keeps a value of any length in bounded room. */
import { bytes, LONGEST_EXCERPT, view } from "../memory/mod.ts";

export interface Excerpt {
  /** Tells apart values that start alike. */
  readonly hash: bigint;
  /** The length of the whole value. */
  readonly length: number;
  /** Its first bytes. */
  readonly text: Uint8Array;
}

/** Copies an excerpt that the kernel has written. */
export function readExcerpt(address: number): Excerpt {
  const length = view.getUint32(address + 8, true);
  return {
    hash: view.getBigUint64(address, true),
    length,
    text: bytes.slice(address + 12, address + 12 + Math.min(length, LONGEST_EXCERPT)),
  };
}

/** The text for a person to read, with an ellipsis if it is cut short. */
export function excerptText({ text, length }: Pick<Excerpt, "text" | "length">): string {
  const isCut = text.length < length;
  // As a stream, the decoder holds back a character that the cut has split.
  const decoded = new TextDecoder("utf-8", { ignoreBOM: true }).decode(text, { stream: isCut });
  return isCut ? `${decoded}…` : decoded;
}
