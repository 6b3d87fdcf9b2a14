import { joinBytes } from "../memory/mod.ts";

const CHUNK_SIZE = 64 * 1024;

/** The bytes of a file, or nothing if it has more than `limit`. A pipe tells no size beforehand. */
export function readSmallFile(path: string, limit: number): Uint8Array | undefined {
  using file = Deno.openSync(path);
  const chunks: Uint8Array[] = [];
  const chunk = new Uint8Array(CHUNK_SIZE);
  for (let size = 0; size <= limit;) {
    const count = file.readSync(chunk);
    if (count === null) return joinBytes(chunks);
    chunks.push(chunk.slice(0, count));
    size += count;
  }
  return undefined;
}
