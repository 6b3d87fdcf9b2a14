/**
 * What goes over a connection: frames. Each is its length and its kind, as little-endian 32-bit
 * numbers, and then that many bytes: a message in JSON, or a batch of rows by column.
 *
 * A batch is its number of rows and then each column: 4 or 8 bytes for each number, or for strings
 * and addresses their 4-byte lengths and then their bytes.
 */
import { Window } from "../io/mod.ts";
import {
  encode,
  joinBytes,
  kernel,
  OutputBuffer,
  placeBytes,
  release,
  textOf,
  view,
  words,
} from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import {
  cellOf,
  type ColumnType,
  isSlice,
  packedSize,
  RowBuffer,
  type Rows,
  sliceRows,
} from "../values/mod.ts";

const MESSAGE = 0x4d425541;
const ROWS = 0x52425541;
const HEADER_SIZE = 8;

/** The limits on a frame. One of rows has room for the longest record that `bz=` allows. */
export const LONGEST_GREETING = 4096;
const LONGEST_MESSAGE = 8 * 1024 * 1024;
const LONGEST_ROWS = 257 * 1024 * 1024;
/** A batch larger than this goes as several frames. */
const USUAL_ROWS = 4 * 1024 * 1024;
const READ_SIZE = 512 * 1024;

/** The other side has sent something that is not our protocol, or has hung up in the middle. */
export class WireError extends Error {}

export function messageFrame(message: object): Uint8Array<ArrayBuffer> {
  const text = encode(JSON.stringify(message));
  return joinBytes([new Uint8Array(Uint32Array.of(text.length, MESSAGE).buffer), text]);
}

/** Writes rows, whose first cells have these types, as frames. */
export function writeRowFrames(types: readonly ColumnType[], rows: Rows, out: OutputBuffer): void {
  const { stride, count } = rows;
  const length = types.reduce((sum, type, column) => {
    return sum + count * packedSize(type) +
      (isSlice(type) ? kernel.totalLength(cellOf(rows, 0, column), stride, count) : 0);
  }, 4);
  if (length > USUAL_ROWS && count > 1) {
    writeRowFrames(types, sliceRows(rows, 0, count >> 1), out);
    return writeRowFrames(types, sliceRows(rows, count >> 1, count), out);
  }
  if (length > LONGEST_ROWS) {
    throw new ToolError(Exit.memory, "a row of more than 256 MB cannot be sent");
  }
  const start = out.reserve(HEADER_SIZE + length);
  [length, ROWS, count].forEach((word, index) => view.setUint32(start + index * 4, word, true));
  out.top = types.reduce((at, type, column) => {
    const cell = cellOf(rows, 0, column);
    return isSlice(type)
      ? kernel.packStrings(cell, stride, count, at)
      : kernel.packNumbers(packedSize(type), cell, stride, count, at);
  }, start + HEADER_SIZE + 4);
}

/** The frames for some rows, each without its header, as `readRowFrame` takes them. */
export function* frameContents(types: readonly ColumnType[], rows: Rows): Generator<Uint8Array> {
  const buffer = new OutputBuffer();
  writeRowFrames(types, rows, buffer);
  const frames = joinBytes(buffer.take());
  buffer.dispose();
  for (let end = 0; end < frames.length;) {
    const start = end + HEADER_SIZE;
    end = start + new DataView(frames.buffer).getUint32(end, true);
    yield frames.subarray(start, end);
  }
}

/** Whether some cells have the lengths of addresses. */
function areAddresses(cell: number, { stride, count }: Rows): boolean {
  for (let row = 0; row < count; row++, cell += stride) {
    const length = words[(cell >> 2) + 1] - words[cell >> 2];
    if (length !== 0 && length !== 4 && length !== 16) return false;
  }
  return true;
}

/** A frame on the heap. It lasts until the next is read. */
export type Frame =
  | { readonly kind: "message"; readonly message: Record<string, unknown> }
  | { readonly kind: "rows"; readonly start: number; readonly end: number };

/** Fills `rows` from a frame of rows. Its strings stay in the frame. */
export function readRowFrame(
  types: readonly ColumnType[],
  { start, end }: { start: number; end: number },
  rows: RowBuffer,
): Rows {
  rows.count = view.getUint32(start, true);
  let at = start + 4;
  for (const [column, type] of types.entries()) {
    if (rows.count > rows.capacity || at + rows.count * packedSize(type) > end) break;
    const cell = cellOf(rows, 0, column);
    at = isSlice(type)
      ? kernel.unpackStrings(at, end, cell, rows.stride, rows.count)
      : kernel.unpackNumbers(packedSize(type), type === "IS", at, cell, rows.stride, rows.count);
    if (at === 0 || (type === "IP" && !areAddresses(cell, rows))) break;
    if (column === types.length - 1 && at === end) return rows;
  }
  throw new WireError("a batch of rows is garbled");
}

/** The rows in some whole frames that this process has written. A batch lasts until the next. */
export function* rowsInFrames(types: readonly ColumnType[], frames: Uint8Array): Generator<Rows> {
  const region = placeBytes(frames);
  const rows = new RowBuffer(types.length);
  for (let end = region.start; end < region.start + frames.length;) {
    const start = end + HEADER_SIZE;
    end = start + view.getUint32(end, true);
    yield readRowFrame(types, { start, end }, rows);
  }
  rows.dispose();
  release(region);
}

export class FrameReader {
  private readonly window: Window;
  private failure?: unknown;

  constructor(input: { read(into: Uint8Array): Promise<number | null> }) {
    const read = (into: Uint8Array) =>
      input.read(into).then((count) => count ?? 0, (error) => (this.failure = error, 0));
    this.window = new Window({ read, close() {}, isPrompt: true }, "the connection", READ_SIZE);
  }

  /** Whether bytes of another frame are at hand. */
  get hasMore(): boolean {
    return this.window.length > 0;
  }

  /** The next frame, or nothing if the other side has closed the connection between two. */
  async next(limit = LONGEST_ROWS): Promise<Frame | undefined> {
    const { window } = this;
    if (window.length < HEADER_SIZE && !await window.require(HEADER_SIZE)) {
      if (window.length === 0 && this.failure === undefined) return undefined;
      throw new WireError("the connection was cut");
    }
    const length = view.getUint32(window.start, true);
    const kind = view.getUint32(window.start + 4, true);
    if (kind !== MESSAGE && kind !== ROWS) {
      throw new WireError("what it sent is not the Udb protocol");
    }
    if (length > Math.min(limit, kind === MESSAGE ? LONGEST_MESSAGE : LONGEST_ROWS)) {
      throw new WireError(`a frame of ${length} bytes is past the limit`);
    }
    if (window.length < HEADER_SIZE + length && !await window.require(HEADER_SIZE + length)) {
      throw new WireError("the connection was cut");
    }
    const start = window.start + HEADER_SIZE;
    const end = window.start = start + length;
    return kind === ROWS
      ? { kind: "rows", start, end }
      : { kind: "message", message: parseMessage(textOf(start, end)) };
  }

  /** Frees its memory. No read may be under way. */
  dispose(): void {
    this.window.close();
  }
}

function parseMessage(text: string): Record<string, unknown> {
  try {
    const message = JSON.parse(text);
    if (typeof message.type === "string") return message;
  } catch {
    // Reported below.
  }
  throw new WireError("a message is garbled");
}

/** Writes all of `content` to a connection. */
export async function sendAll(
  output: { write(content: Uint8Array): Promise<number> },
  content: Uint8Array,
): Promise<void> {
  for (let sent = 0; sent < content.length;) sent += await output.write(content.subarray(sent));
}

/** Closes a socket, which ends any read or write on it. It may have been closed already. */
export function hangUp(socket: { close(): void } | undefined): void {
  try {
    socket?.close();
  } catch {
    // There is nothing left to close.
  }
}
