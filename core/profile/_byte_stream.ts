/** Counts, keys, bytes and lists, written one after another and read back in the same order. */

export class ByteWriter {
  private content = new Uint8Array(1024);
  private view = new DataView(this.content.buffer);
  private size = 0;

  number(value: number): void {
    const at = this.extend(8);
    this.view.setFloat64(at, value, true);
  }

  key(value: bigint): void {
    const at = this.extend(8);
    this.view.setBigUint64(at, value, true);
  }

  bytes(value: Uint8Array): void {
    this.number(value.length);
    const at = this.extend(value.length);
    this.content.set(value, at);
  }

  list<Item>(items: readonly Item[], pack: (item: Item) => void): void {
    this.number(items.length);
    for (const item of items) pack(item);
  }

  finish(): Uint8Array {
    return this.content.subarray(0, this.size);
  }

  private extend(more: number): number {
    this.size += more;
    if (this.size > this.content.length) {
      this.content = new Uint8Array(this.content.buffer.transfer(2 * this.size));
      this.view = new DataView(this.content.buffer);
    }
    return this.size - more;
  }
}

/** Reading past the end throws a RangeError. The bytes that it gives are parts of its own. */
export class ByteReader {
  private readonly view: DataView;
  private at = 0;

  constructor(private readonly content: Uint8Array) {
    this.view = new DataView(content.buffer, content.byteOffset, content.length);
  }

  number(): number {
    const value = this.view.getFloat64((this.at += 8) - 8, true);
    if (!Number.isSafeInteger(value) || value < 0) throw new RangeError();
    return value;
  }

  key(): bigint {
    return this.view.getBigUint64((this.at += 8) - 8, true);
  }

  bytes(): Uint8Array {
    const length = this.number();
    if (this.at + length > this.content.length) throw new RangeError();
    return this.content.subarray(this.at, this.at += length);
  }

  list<Item>(unpack: () => Item): Item[] {
    const items = [];
    for (let left = this.number(); left > 0; left--) items.push(unpack());
    return items;
  }
}
