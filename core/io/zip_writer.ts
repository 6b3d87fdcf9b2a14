/** Writes a zip archive from front to back, without waiting. It has no Zip64, and no dates. */
import { constants, crc32, deflateRawSync } from "node:zlib";
import { encode, joinBytes } from "../memory/mod.ts";
import { HAS_DESCRIPTOR, Method, Signature, TOO_LARGE } from "./codecs/_zip_format.ts";

interface Entry {
  readonly name: Uint8Array;
  readonly flags: number;
  readonly offset: number;
  checksum: number;
  packedSize: number;
  size: number;
}

const VERSION = 20;
/** 1980-01-01, so that the same contents always give the same archive. */
const FIRST_DATE = 0x21;
const LEVEL = 3;

const shorts = (...values: number[]) => new Uint8Array(Uint16Array.from(values).buffer);
const longs = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);

/** The fields that an entry's own header shares with the listing. */
function commonFields({ name, flags, checksum, packedSize, size }: Entry): Uint8Array[] {
  return [
    shorts(VERSION, flags, Method.deflated, 0, FIRST_DATE),
    longs(checksum, packedSize, size),
    shorts(name.length, 0),
  ];
}

export class ZipWriter {
  private readonly entries: Entry[] = [];
  private readonly ready: Uint8Array[] = [];
  private offset = 0;
  /** The file that `write` adds to. */
  private growing?: Entry;

  /** How many more bytes that file can take. */
  get room(): number {
    return TOO_LARGE - 1 - this.growing!.size;
  }

  addFile(name: string, content: Uint8Array): void {
    const packed = deflateRawSync(content);
    const sizes = { checksum: crc32(content), packedSize: packed.length, size: content.length };
    this.addEntry(name, { flags: 0, ...sizes });
    this.put(packed);
  }

  /** Starts the last file, whose sizes follow its data. */
  beginFile(name: string): void {
    const sizes = { checksum: 0, packedSize: 0, size: 0 };
    this.growing = this.addEntry(name, { flags: HAS_DESCRIPTOR, ...sizes });
  }

  /** Each piece is deflated alone, so pieces should be large. */
  write(content: Uint8Array): void {
    const entry = this.growing!;
    const packed = deflateRawSync(content, { level: LEVEL, finishFlush: constants.Z_SYNC_FLUSH });
    entry.checksum = crc32(content, entry.checksum);
    entry.size += content.length;
    entry.packedSize += packed.length;
    this.put(packed);
  }

  finish(): void {
    const { entries, growing } = this;
    if (growing !== undefined) {
      const lastBlock = deflateRawSync(new Uint8Array(0));
      growing.packedSize += lastBlock.length;
      const { checksum, packedSize, size } = growing;
      this.put(lastBlock, longs(Signature.descriptor, checksum, packedSize, size));
    }
    const start = this.offset;
    for (const entry of entries) {
      this.put(longs(Signature.listing), shorts(VERSION), ...commonFields(entry));
      // It has no comment, disk number or attributes.
      this.put(shorts(0, 0, 0), longs(0, entry.offset), entry.name);
    }
    const counts = shorts(0, 0, entries.length, entries.length);
    this.put(longs(Signature.end), counts, longs(this.offset - start, start), shorts(0));
  }

  /** Removes and returns the bytes that are ready. */
  take(): Uint8Array {
    return joinBytes(this.ready.splice(0));
  }

  private addEntry(name: string, known: Omit<Entry, "name" | "offset">): Entry {
    const entry = { ...known, name: encode(name), offset: this.offset };
    this.entries.push(entry);
    this.put(longs(Signature.entry), ...commonFields(entry), entry.name);
    return entry;
  }

  private put(...pieces: Uint8Array[]): void {
    this.ready.push(...pieces);
    for (const { length } of pieces) this.offset += length;
  }
}
