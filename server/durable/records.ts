/**
 * The container of a journal: a magic, a version, and records. docs/stored-formats.md has the layout.
 *
 * A commit mark is written only once all before it is on disk. So whatever follows the last mark may be
 * torn, and is dropped, and any fault before it is damage.
 */
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { encode, joinBytes } from "../../core/memory/mod.ts";
import { Exit, ToolError, writeFully } from "../../core/messages/mod.ts";
import { crashPoint } from "./crash_point.ts";

const MAGIC = 0x4a514189;
const VERSION = 1;
const START_SIZE = 8;
/** A record's length, kind and checksum. */
const HEAD_SIZE = 12;
const SEARCH_SIZE = 4 * 1024 * 1024;
/** Fewer than the bytes of a mark's checksum, so that no other record can pass for a marred mark. */
const MOST_MARRED_BYTES = 3;

export const Kind = { message: 1, bytes: 2, commit: 3 } as const;

/** A place between two records. `sum` is the checksum that the next carries on from. */
export interface Position {
  readonly offset: number;
  readonly sum: number;
}

function headOf(kind: number, content: Uint8Array, before: number): Uint32Array {
  const head = Uint32Array.of(content.length, kind, 0);
  head[2] = crc32(content, crc32(new Uint8Array(head.buffer, 0, 8), before));
  return head;
}

/** The same bytes each time, which no row can hold, since a journal's id is random. */
function markOf(id: string): Uint8Array {
  const content = encode(id);
  return joinBytes([new Uint8Array(headOf(Kind.commit, content, 0).buffer), content]);
}

/** Fills an array from an offset, as far as the file goes, and returns how far that is. */
function readAt(file: Deno.FsFile, offset: number, into: Uint8Array): number {
  file.seekSync(offset, Deno.SeekMode.Start);
  let filled = 0;
  for (let count; filled < into.length && (count = file.readSync(into.subarray(filled)));) {
    filled += count;
  }
  return filled;
}

export class RecordWriter {
  /** The end of the last commit mark. */
  private committed: Position;
  /** Whether a write has failed, and may have left bytes after `position`. */
  private hasLeftovers = false;

  /** It writes over what the file has after `position`. */
  constructor(readonly file: Deno.FsFile, public position: Position) {
    this.committed = position;
  }

  static begin(file: Deno.FsFile): RecordWriter {
    writeFully(file, new Uint8Array(Uint32Array.of(MAGIC, VERSION).buffer));
    return new RecordWriter(file, { offset: START_SIZE, sum: 0 });
  }

  get hasUncommitted(): boolean {
    return this.position !== this.committed;
  }

  message(message: object): void {
    this.append(Kind.message, encode(JSON.stringify(message)));
  }

  /** If it fails, the next record takes its place. */
  append(kind: number, content: Uint8Array): void {
    const head = headOf(kind, content, this.position.sum);
    this.put([new Uint8Array(head.buffer), content], head[2]);
  }

  async commit(id: string): Promise<void> {
    await this.file.syncData();
    crashPoint("synced");
    this.put([markOf(id)], this.position.sum);
    if (this.hasLeftovers) this.file.truncateSync(this.position.offset);
    this.hasLeftovers = false;
    await this.file.syncData();
    this.committed = this.position;
    crashPoint("committed");
  }

  /** Drops all that follows a commit. */
  rollBack(to: Position): void {
    this.position = this.committed = to;
    this.file.truncateSync(to.offset);
    this.file.syncDataSync();
  }

  private put(pieces: readonly Uint8Array[], sum: number): void {
    let { offset } = this.position;
    this.file.seekSync(offset, Deno.SeekMode.Start);
    for (const piece of pieces) {
      try {
        writeFully(this.file, piece);
      } catch (error) {
        this.hasLeftovers = true;
        throw error;
      }
      offset += piece.length;
      crashPoint("append");
    }
    this.position = { offset, sum };
  }
}

export class RecordReader {
  position: Position = { offset: START_SIZE, sum: 0 };
  /** The end of the last commit mark that has been passed. */
  soundEnd = 0;
  /** Whether the file ends in a commit mark with a few wrong bytes, before which it stops. */
  hasMarredMark = false;
  readonly size: number;
  private end: number;
  private mark?: Uint8Array;

  constructor(private readonly file: Deno.FsFile) {
    this.end = this.size = file.statSync().size;
    const start = new Uint32Array(2);
    readAt(file, 0, new Uint8Array(start.buffer));
    if (start[0] !== MAGIC || start[1] === 0) {
      throw this.damage("it does not begin as a journal does");
    }
    if (start[1] > VERSION) {
      throw new ToolError(
        Exit.inputRead,
        `it is of version ${start[1]}, and this aq reads version ${VERSION}; use a newer aq`,
      );
    }
  }

  /** Reads no further than the last commit mark of the journal with this id. */
  stopAtLastCommit(id: string): void {
    const mark = this.mark = markOf(id);
    if (this.endsInMarred(mark)) {
      this.hasMarredMark = true;
      this.end = this.size - mark.length;
      return;
    }
    const buffer = Buffer.allocUnsafe(Math.min(SEARCH_SIZE, this.size));
    this.end = this.position.offset;
    for (let end = this.size; end - this.position.offset >= mark.length;) {
      const start = Math.max(end - buffer.length, this.position.offset);
      const piece = buffer.subarray(0, end - start);
      readAt(this.file, start, piece);
      const found = piece.lastIndexOf(mark);
      if (found >= 0) return void (this.end = start + found + mark.length);
      end = start + mark.length - 1;
    }
  }

  /** The next record but for commit marks. `room` gives an array of some length for its content. */
  next(room: (length: number) => Uint8Array): { kind: number; content: Uint8Array } | undefined {
    for (const head = new Uint32Array(3); this.position.offset < this.end;) {
      const { offset, sum } = this.position;
      readAt(this.file, offset, new Uint8Array(head.buffer));
      const [length, kind, stored] = head;
      const after = offset + HEAD_SIZE + length;
      if (after > this.end) throw this.damage("a record has the wrong length");
      const content = room(length);
      readAt(this.file, offset + HEAD_SIZE, content);
      const isMark = kind === Kind.commit && this.mark !== undefined;
      if (headOf(kind, content, isMark ? 0 : sum)[2] !== stored) {
        throw this.damage("a checksum is wrong");
      }
      this.position = { offset: after, sum: isMark ? sum : stored };
      if (!isMark) return { kind, content };
      this.soundEnd = after;
    }
  }

  damage(sign: string): ToolError {
    const salvage = this.soundEnd > 0
      ? `; cut to ${this.soundEnd} bytes, it would give the changes before that`
      : "";
    return new ToolError(
      Exit.inputRead,
      `it is damaged at byte ${this.position.offset}: ${sign}${salvage}`,
    );
  }

  /** Such a mark may be torn, or damaged after its change was reported. All before it is whole. */
  private endsInMarred(mark: Uint8Array): boolean {
    if (this.size - mark.length < this.position.offset) return false;
    const last = new Uint8Array(mark.length);
    readAt(this.file, this.size - mark.length, last);
    const wrong = last.filter((byte, index) => byte !== mark[index]).length;
    return wrong > 0 && wrong <= MOST_MARRED_BYTES;
  }
}
