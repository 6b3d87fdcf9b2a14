import { allocate, bytes, enlarge, type Region, release } from "./_heap.ts";

const BUFFER_SIZE = 1024 * 1024;

/** Where a writer prints. What it holds leaves the heap as chunks of bytes. */
export class OutputBuffer {
  /** The first free address. A writer moves it past what it has written. */
  top: number;
  private region: Region = allocate(BUFFER_SIZE);
  private chunks: Uint8Array<ArrayBuffer>[] = [];
  private movedOut = 0;

  constructor() {
    this.top = this.region.start;
  }

  /** The end of the free room. */
  get limit(): number {
    return this.region.start + this.region.size;
  }

  /** How many bytes have ever been written. */
  get written(): number {
    return this.movedOut + this.top - this.region.start;
  }

  /** Whether it holds enough to be worth writing out. */
  get hasFilled(): boolean {
    return this.chunks.length > 0;
  }

  /** Returns `top`, once `size` bytes are free there. */
  reserve(size: number): number {
    if (this.top + size > this.limit) {
      this.moveOut();
      this.region = enlarge(this.region, size);
      this.top = this.region.start;
    }
    return this.top;
  }

  /** Makes more room than there is now, for a writer that cannot tell how much it needs. */
  makeRoom(): void {
    this.reserve(this.limit - this.top + 1);
  }

  add(content: Uint8Array): void {
    bytes.set(content, this.reserve(content.length));
    this.top += content.length;
  }

  /** Removes and returns all that has been written. */
  take(): Uint8Array<ArrayBuffer>[] {
    this.moveOut();
    return this.chunks.splice(0);
  }

  dispose(): void {
    release(this.region);
  }

  private moveOut(): void {
    this.movedOut = this.written;
    const content = bytes.subarray(this.region.start, this.top);
    // Unlike `slice`, the constructor does not first fill the copy with zeros.
    if (content.length > 0) this.chunks.push(new Uint8Array(content));
    this.top = this.region.start;
  }
}
