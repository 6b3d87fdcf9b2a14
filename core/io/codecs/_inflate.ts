/**
 * Raw deflate streams, inflated by the kernel. All the streams of a thread take turns in one
 * workspace on the heap, so a stream that is dropped half read leaves nothing there to free.
 */
import {
  allocate,
  bytes,
  INFLATER,
  InflateStop,
  INFLATION,
  INFLATION_SIZE,
  kernel,
  words,
} from "../../memory/mod.ts";
import { Damage, type Feed } from "./feed.ts";

/** A match reaches at most this far back. */
const WINDOW_SIZE = 32 * 1024;
const OUTPUT_SIZE = 256 * 1024;
const INPUT_SIZE = 64 * 1024;
/** More than the longest header of a block, which the kernel must have whole. */
const LEAST_INPUT = 1024;

/** The workspace, beside the kernel's state: the last of the earlier output, new output, and input. */
const WINDOW = allocate(WINDOW_SIZE + OUTPUT_SIZE + INPUT_SIZE).start;
const OUTPUT = WINDOW + WINDOW_SIZE;
const INPUT = OUTPUT + OUTPUT_SIZE;

const DAMAGE: Partial<Record<number, string>> = {
  [InflateStop.blockType]: "invalid block type",
  [InflateStop.storedLength]: "invalid stored block lengths",
  [InflateStop.codeLengths]: "invalid code lengths",
  [InflateStop.symbol]: "invalid literal/length code",
  [InflateStop.distance]: "invalid distance",
};

const field = (offset: number) => (INFLATER + offset) >> 2;

class Inflater {
  /** The stream whose state is in the workspace. */
  private static current?: Inflater;
  stop: number = InflateStop.none;
  /** Its state and window, while another stream has the workspace. */
  private saved?: Uint8Array;
  private windowLength = 0;

  constructor(private readonly feed: Feed) {}

  /** Inflates what the feed has at hand, and returns how much of `room` that has filled. */
  fill(room: Uint8Array): number {
    this.takeWorkspace();
    // Once a room on the heap holds a whole window, matches need nothing from before it.
    const isDirect = room.buffer === bytes.buffer && room.length > 2 * WINDOW_SIZE;
    const first = isDirect ? WINDOW_SIZE : Math.min(room.length, OUTPUT_SIZE);
    let history = OUTPUT - this.windowLength;
    let end = this.run(history, OUTPUT, OUTPUT + first);
    let made = end - OUTPUT;
    room.set(bytes.subarray(OUTPUT, end));
    if (isDirect && this.stop === InflateStop.outputFull) {
      history = room.byteOffset;
      end = this.run(history, history + made, history + room.length);
      made = end - history;
    }
    if (this.stop === InflateStop.ended) {
      Inflater.current = undefined;
    } else {
      this.windowLength = Math.min(end - history, WINDOW_SIZE);
      bytes.copyWithin(OUTPUT - this.windowLength, end - this.windowLength, end);
    }
    return made;
  }

  private takeWorkspace(): void {
    const { current } = Inflater;
    if (current === this) return;
    if (current !== undefined) {
      current.saved ??= new Uint8Array(INFLATION_SIZE + WINDOW_SIZE);
      current.saved.set(bytes.subarray(INFLATER, INFLATER + INFLATION_SIZE));
      current.saved.set(bytes.subarray(WINDOW, OUTPUT), INFLATION_SIZE);
    }
    if (this.saved === undefined) {
      bytes.fill(0, INFLATER, INFLATER + INFLATION.sizeof);
    } else {
      bytes.set(this.saved.subarray(0, INFLATION_SIZE), INFLATER);
      bytes.set(this.saved.subarray(INFLATION_SIZE), WINDOW);
    }
    Inflater.current = this;
  }

  /** Returns the end of the output. A byte of which only some bits are used stays in the feed. */
  private run(history: number, out: number, outEnd: number): number {
    const { feed } = this;
    words[field(INFLATION.input)] = INPUT;
    words[field(INFLATION.history)] = history;
    words[field(INFLATION.out)] = out;
    words[field(INFLATION.outEnd)] = outEnd;
    // The pieces grow, so that little is copied in vain for a short stream or a small room.
    for (let size = LEAST_INPUT;; size = Math.min(2 * size, INPUT_SIZE)) {
      const isAll = feed.content.length <= size;
      const input = feed.content.subarray(0, size);
      bytes.set(input, INPUT);
      words[field(INFLATION.inputBits)] = input.length * 8;
      this.stop = kernel.inflate();
      const position = words[field(INFLATION.position)];
      feed.use(this.stop === InflateStop.ended ? Math.ceil(position / 8) : position >> 3);
      words[field(INFLATION.position)] = position % 8;
      if (isAll || this.stop !== InflateStop.needsInput) return words[field(INFLATION.out)];
    }
  }
}

/** Inflates one stream, and leaves the feed just after it. */
export async function* inflate(feed: Feed, room: () => Uint8Array): AsyncGenerator<Uint8Array> {
  const inflater = new Inflater(feed);
  while (inflater.stop !== InflateStop.ended) {
    if (inflater.stop === InflateStop.needsInput) await feed.look(feed.content.length + 1);
    const output = room();
    const made = inflater.fill(output);
    if (made > 0) yield output.subarray(0, made);
    const damage = DAMAGE[inflater.stop];
    if (damage !== undefined) throw new Damage(damage);
  }
}
