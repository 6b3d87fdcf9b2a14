/**
 * The container of a snapshot: a magic, a version, and sections. A section is its length, its bytes,
 * and the CRC-32 of the file so far, less the earlier checksums. All numbers are little-endian.
 */
import { Exit, ToolError } from "../../core/messages/mod.ts";
import { sendAll } from "../../core/udb/mod.ts";

const MAGIC = 0x53514189;
const VERSION = 1;
/** Arrays go straight between their own memory and the file, this much at a time. */
export const PIECE_SIZE = 4 * 1024 * 1024;

type Checksum = (content: Uint8Array, soFar: number) => number;

async function loadChecksum(): Promise<Checksum> {
  return (await import("node:zlib")).crc32;
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function* piecesOf(array: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < array.byteLength; at += PIECE_SIZE) {
    yield bytesOf(array).subarray(at, at + PIECE_SIZE);
  }
}

export function damage(sign: string): ToolError {
  return new ToolError(Exit.inputRead, `it is damaged: ${sign}; put back a good copy`);
}

export class SectionWriter {
  private sum = 0;

  private constructor(
    private readonly file: Deno.FsFile,
    private readonly checksum: Checksum,
    private readonly checkWanted: () => void,
  ) {}

  /** `checkWanted` is called between pieces, and throws to give up. */
  static async begin(file: Deno.FsFile, checkWanted = () => {}): Promise<SectionWriter> {
    const writer = new SectionWriter(file, await loadChecksum(), checkWanted);
    await writer.put(Uint32Array.of(MAGIC, VERSION));
    return writer;
  }

  write(array: ArrayBufferView): Promise<void> {
    return this.writeInPieces(array.byteLength, [array]);
  }

  /** Writes one section of `length` bytes. Each piece is done with before the next is taken. */
  async writeInPieces(length: number, pieces: Iterable<ArrayBufferView>): Promise<void> {
    await this.put(BigUint64Array.of(BigInt(length)));
    for (const piece of pieces) await this.put(piece);
    await sendAll(this.file, bytesOf(Uint32Array.of(this.sum)));
  }

  private async put(array: ArrayBufferView): Promise<void> {
    for (const piece of piecesOf(array)) {
      this.checkWanted();
      this.sum = this.checksum(piece, this.sum);
      await sendAll(this.file, piece);
    }
  }
}

export class SectionReader {
  private sum = 0;

  private constructor(
    private readonly file: Deno.FsFile,
    private readonly checksum: Checksum,
    private unread: number,
  ) {}

  static async begin(file: Deno.FsFile): Promise<SectionReader> {
    const reader = new SectionReader(file, await loadChecksum(), (await file.stat()).size);
    const [magic, version] = await reader.take(new Uint32Array(2));
    if (magic !== MAGIC || version === 0) throw damage("it does not begin as a snapshot does");
    if (version > VERSION) {
      throw new ToolError(
        Exit.inputRead,
        `it is of version ${version}, and this aq reads version ${VERSION}; load it with a newer aq`,
      );
    }
    return reader;
  }

  /** Begins a section and returns its length, which the file is known to have room for. */
  async open(): Promise<number> {
    const [length] = await this.take(new BigUint64Array(1));
    if (length > this.unread) throw damage("it is cut short");
    return Number(length);
  }

  /** Begins a section whose length follows from what came before. */
  async expect(length: number): Promise<void> {
    if (await this.open() !== length) throw damage("a section has the wrong length");
  }

  /** Fills an array with the next bytes of the section. They are unchecked until `close`. */
  async take<Array extends ArrayBufferView>(array: Array): Promise<Array> {
    for (const piece of piecesOf(array)) {
      await this.fill(piece);
      this.sum = this.checksum(piece, this.sum);
    }
    return array;
  }

  async close(): Promise<void> {
    const stored = new Uint32Array(1);
    await this.fill(bytesOf(stored));
    if (stored[0] !== this.sum) throw damage("a checksum is wrong");
  }

  /** Reads a whole section, which must be as long as the array. */
  async read<Array extends ArrayBufferView>(array: Array): Promise<Array> {
    await this.expect(array.byteLength);
    await this.take(array);
    await this.close();
    return array;
  }

  /** Makes sure that the file ends here. */
  end(): void {
    if (this.unread !== 0) throw damage("it goes on past its end");
  }

  private async fill(piece: Uint8Array): Promise<void> {
    for (let filled = 0; filled < piece.length;) {
      const count = await this.file.read(piece.subarray(filled));
      if (count === null) throw damage("it is cut short");
      filled += count;
    }
    this.unread -= piece.length;
  }
}
