/** Takes a bounded sample of an input, and leaves the input to be read from its start. */
import { copySome, type RegularFile, type Source } from "../../io/mod.ts";
import { CARRIAGE_RETURN, joinBytes, LINE_FEED, OPEN_BRACE } from "../../memory/mod.ts";

export interface Sample {
  readonly head: Uint8Array;
  /** Whether `head` is all of the input. */
  readonly isWhole: boolean;
  /** Whole lines from further on in a regular file, the last of them from its end. */
  readonly spots: readonly Uint8Array[];
}

const HEAD_SIZE = 256 * 1024;
/** The head grows up to this size until it has a few lines. */
const LARGEST_HEAD = 16 * 1024 * 1024;
const FEW_LINES = 3;
const SPOT_COUNT = 8;
const SPOT_SIZE = 16 * 1024;
/** Once a pipe has given a record, how long to wait for the rest of the sample. */
const HEAD_TIMEOUT_MILLISECONDS = 500;

function likelyNewline(text: Uint8Array): number {
  return text.includes(LINE_FEED) ? LINE_FEED : CARRIAGE_RETURN;
}

/** Counts line ends, but no more than `most`. */
function lineCount(text: Uint8Array, most: number): number {
  const newline = likelyNewline(text);
  let count = 0;
  for (let at = text.indexOf(newline); at >= 0 && count < most; count++) {
    at = text.indexOf(newline, at + 1);
  }
  return count;
}

function readSpots(source: Source, file: RegularFile, from: number): Uint8Array[] {
  const rest = file.size - from;
  const count = rest > SPOT_COUNT * SPOT_SIZE ? SPOT_COUNT : 1;
  const size = count === 1 ? rest + SPOT_SIZE : SPOT_SIZE;
  return Array.from({ length: count }, (_, index) => {
    const spot = new Uint8Array(size);
    file.seek(Math.max(from + Math.floor(rest * (index + 1) / count) - size, 0));
    const text = spot.subarray(0, source.read(spot) as number);
    const newline = likelyNewline(text);
    const end = index === count - 1 ? text.length : text.lastIndexOf(newline) + 1;
    return text.subarray(text.indexOf(newline) + 1 || end, end);
  });
}

/** A source that gives `head`, then what a read that is under way brings, and then the rest. */
function replaying(source: Source, head: Uint8Array, pending?: Promise<Uint8Array>): Source {
  let rest = head;
  const read = (into: Uint8Array): number | Promise<number> => {
    if (rest.length === 0 && pending === undefined) return source.read(into);
    if (rest.length === 0) {
      return pending!.then((chunk) => {
        // `pending` is kept at the end of the input, so that later reads give 0 too.
        if (chunk.length === 0) return 0;
        [rest, pending] = [chunk, undefined];
        return read(into);
      });
    }
    const count = copySome(rest, into);
    rest = rest.subarray(count);
    return count;
  };
  return { ...source, read, close: () => source.close() };
}

/** A source of bytes that are at hand. */
export function sourceOver(content: Uint8Array): Source {
  return replaying({ read: () => 0, close() {} }, content);
}

/** How much of a pipe may be held, and how long that may take, in search of a late key. */
const MOST_HELD = 64 * 1024 * 1024;
const HOLD_TIMEOUT_MILLISECONDS = 10_000;

/** Reads far into a pipe, and gives a source that starts over. */
export async function readAhead(source: Source): Promise<{ head: Uint8Array; source: Source }> {
  const { promise: deadline, resolve } = Promise.withResolvers<undefined>();
  const timer = setTimeout(() => resolve(undefined), HOLD_TIMEOUT_MILLISECONDS);
  const room = new Uint8Array(MOST_HELD);
  const readAt = async (at: number) => room.subarray(at, at + await source.read(room.subarray(at)));
  let size = 0;
  let pending: Promise<Uint8Array> | undefined;
  while (pending === undefined && size < MOST_HELD) {
    const reading = readAt(size);
    const chunk = await Promise.race([reading.catch(() => undefined), deadline]);
    if (chunk?.length) size += chunk.length;
    else pending = reading;
  }
  clearTimeout(timer);
  const head = room.subarray(0, size);
  return { head, source: replaying(source, head, pending) };
}

export interface SampleOptions {
  /** Whether the input may go quiet, as a pipe may. */
  readonly mayStall: boolean;
  /** The lines or bytes at the start that are of no use. */
  readonly skippedLines: number;
  readonly skippedBytes: number;
}

export async function takeSample(
  source: Source,
  { mayStall, skippedLines, skippedBytes }: SampleOptions,
): Promise<{ sample: Sample; source: Source }> {
  let head: Uint8Array = new Uint8Array(0);
  let isWhole = false;
  let pending: Promise<Uint8Array> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let deadline: Promise<undefined> | undefined;
  const hasLines = (count: number) =>
    lineCount(head.subarray(skippedBytes), skippedLines + count) === skippedLines + count;
  const readMore = async () => {
    const chunk = new Uint8Array(HEAD_SIZE > head.length ? HEAD_SIZE - head.length : head.length);
    return chunk.subarray(0, await source.read(chunk));
  };
  while (
    !isWhole && head.length < LARGEST_HEAD && (head.length < HEAD_SIZE || !hasLines(FEW_LINES))
  ) {
    pending = readMore();
    if (mayStall && hasLines(head[0] === OPEN_BRACE ? 1 : 2)) {
      deadline ??= new Promise((resolve) =>
        timer = setTimeout(() => resolve(undefined), HEAD_TIMEOUT_MILLISECONDS)
      );
    }
    // A failure waits in `pending` until the records before it have been read.
    const reading = head.length === 0 ? pending : pending.catch(() => undefined);
    const chunk = await (deadline ? Promise.race([reading, deadline]) : reading);
    if (chunk === undefined) break;
    head = joinBytes([head, chunk]);
    isWhole = chunk.length === 0;
    if (!isWhole) pending = undefined;
  }
  if (timer !== undefined) clearTimeout(timer);
  const { file } = source;
  if (file === undefined) {
    return { sample: { head, isWhole, spots: [] }, source: replaying(source, head, pending) };
  }
  const spots = file.size > head.length ? readSpots(source, file, head.length) : [];
  file.seek(0);
  return { sample: { head, isWhole: isWhole || file.size === head.length, spots }, source };
}
