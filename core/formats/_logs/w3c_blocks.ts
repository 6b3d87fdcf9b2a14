/** Finds every different `#Fields:` line of a file. Threads can share one whose fields never change. */
import type { Source } from "../../io/mod.ts";
import {
  allocate,
  bytes,
  encode,
  kernel,
  LINE_FEED,
  placeBytes,
  release,
  textOf,
} from "../../memory/mod.ts";
import { FIELDS_DIRECTIVE } from "./w3c.ts";

const CHUNK_SIZE = 256 * 1024;
/** How much of a block is sampled. Chunks overlap by as much. */
const EXCERPT_SIZE = 16 * 1024;
const MOST_BLOCKS = 64;

/**
 * The first lines of one block for each list of fields, or nothing if they cannot all be had.
 * The source is left at its start.
 */
export function findW3cBlocks(source: Source): Uint8Array[] | undefined {
  const { file } = source;
  if (file === undefined) return undefined;
  const chunk = allocate(CHUNK_SIZE + EXCERPT_SIZE);
  const pattern = placeBytes(encode(FIELDS_DIRECTIVE));
  const blocks = new Map<string, Uint8Array>();
  for (let offset = 0; offset < file.size && blocks.size <= MOST_BLOCKS; offset += CHUNK_SIZE) {
    file.seek(offset);
    const room = bytes.subarray(chunk.start, chunk.start + CHUNK_SIZE + EXCERPT_SIZE);
    const end = chunk.start + (source.read(room) as number);
    // Few chunks have a `#` at all, and counting one byte is quicker than a search.
    if (kernel.countByte(FIELDS_DIRECTIVE.charCodeAt(0), chunk.start, end) === 0) continue;
    const find = (from: number) =>
      kernel.findPattern(pattern.start, FIELDS_DIRECTIVE.length, from, end);
    for (let at = find(chunk.start); at >= 0 && at < chunk.start + CHUNK_SIZE; at = find(at + 1)) {
      const line = textOf(at, kernel.findByte(LINE_FEED, at, end)).trim();
      const isInLine = at > chunk.start && bytes[at - 1] !== LINE_FEED && blocks.size > 0;
      if (isInLine || blocks.has(line)) continue;
      const excerpt = bytes.subarray(at, Math.min(at + EXCERPT_SIZE, end));
      blocks.set(line, excerpt.slice(0, excerpt.lastIndexOf(LINE_FEED) + 1 || undefined));
    }
  }
  [chunk, pattern].forEach(release);
  file.seek(0);
  const found = [...blocks.values()];
  const isComplete = found.length <= MOST_BLOCKS && found[0]?.includes(LINE_FEED);
  return isComplete ? found : undefined;
}
