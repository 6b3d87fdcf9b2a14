import { allocate, bytes, type Region, release } from "./heap.ts";

const CHUNK_SIZE = 256 * 1024;

/** Room on the heap for many short-lived strings, which are all freed at once. */
export class Arena {
  /** The first free address. A writer moves it past what it has written. */
  top = 0;
  private limit = 0;
  private chunks: Region[] = [];
  private filled = 0;

  /** Returns `top`, once `size` bytes are free there. What is already written does not move. */
  reserve(size: number): number {
    if (this.top + size > this.limit) this.addChunk(size);
    return this.top;
  }

  /** Takes room for `count` cells of 8 bytes, aligned, and returns its address. */
  reserveCells(count: number): number {
    const start = (this.reserve(count * 8 + 7) + 7) & ~7;
    this.top = start + count * 8;
    return start;
  }

  /** Copies bytes from outside the heap and returns their start. They end at `top`. */
  add(content: Uint8Array): number {
    const start = this.reserve(content.length);
    bytes.set(content, start);
    this.top = start + content.length;
    return start;
  }

  holds(address: number): boolean {
    for (const { start, size } of this.chunks) {
      if (address >= start && address < start + size) return true;
    }
    return false;
  }

  /** The bytes held in chunks that are full: a cheap measure of a large arena. */
  get overflow(): number {
    return this.filled;
  }

  /** Frees every string. */
  reset(): void {
    for (const chunk of this.chunks) release(chunk);
    this.chunks.length = 0;
    this.top = this.limit = this.filled = 0;
  }

  private addChunk(size: number): void {
    const chunk = allocate(Math.max(size, CHUNK_SIZE));
    this.filled += this.chunks.at(-1)?.size ?? 0;
    this.chunks.push(chunk);
    this.top = chunk.start;
    this.limit = chunk.start + chunk.size;
  }
}

/** Where this thread's rules put the strings that they compute. It is reset between batches. */
export const scratch = new Arena();
