import { allocate, bytes, type Region, release } from "./_heap.ts";

const CHUNK_SIZE = 256 * 1024;

/** Room on the heap for many short-lived strings, which are freed together, the newest first. */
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

  /** Where the arena stands, for `release`. It counts the bytes taken so far. */
  mark(): number {
    return this.chunks.length === 0 ? 0 : this.filled + this.top - this.chunks.at(-1)!.start;
  }

  /** Frees the strings that were added since `mark`. It does nothing if they are gone already. */
  release(mark: number): void {
    while (this.chunks.length > 0 && this.filled >= mark) {
      release(this.chunks.pop()!);
      const last = this.chunks.at(-1);
      this.filled -= last?.size ?? 0;
      this.top = this.limit = last === undefined ? 0 : last.start + last.size;
    }
    this.top -= Math.max(this.mark() - mark, 0);
  }

  /** Frees every string. */
  reset(): void {
    this.release(0);
  }

  private addChunk(size: number): void {
    const chunk = allocate(Math.max(size, CHUNK_SIZE));
    this.filled += this.chunks.at(-1)?.size ?? 0;
    this.chunks.push(chunk);
    this.top = chunk.start;
    this.limit = chunk.start + chunk.size;
  }
}

/** An arena that others use too, so that each may free only what it has added. */
export type SharedArena = Omit<Arena, "reset">;

/** Where this thread puts the strings that it computes. CONTRIBUTING.md has the rules. */
export const scratch: SharedArena = new Arena();

/** Frees what failed or suspended requests have left. Only for an event loop, which has no caller. */
export function clearScratch(): void {
  scratch.release(0);
}
