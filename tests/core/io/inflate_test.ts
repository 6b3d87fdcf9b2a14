import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { inflate } from "../../../core/io/codecs/_inflate.ts";
import { Damage, Feed } from "../../../core/io/codecs/feed.ts";
import { allocate, bytes, joinBytes } from "../../../core/memory/mod.ts";
import { assert } from "../../support/assert.ts";
import { check, fc } from "../../support/property.ts";

const GUARD = new Uint8Array(64).fill(0xa5);
const HEAP_ROOM = allocate(256 * 1024).start;

/** Literals of uneven frequency, which get long codes, among matches at every distance. */
function sample(seed: number, size: number, matchShare: number): Uint8Array {
  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const content = new Uint8Array(size);
  for (let at = 0; at < size;) {
    if (random() >= matchShare) {
      content[at++] = -12 * Math.log(random());
      continue;
    }
    const distance = Math.floor(2 ** (15.1 * random()));
    const end = Math.min(size, at + 3 + Math.floor(2 ** (9 * random())));
    for (; at < end; at++) content[at] = content[at - distance] ?? 0;
  }
  return content;
}

const streams = fc.record({
  seed: fc.nat(),
  size: fc.oneof(fc.nat(300), fc.nat(5000), fc.integer({ min: 60_000, max: 250_000 })),
  matchShare: fc.constantFrom(0, 0.02, 0.5, 1),
  level: fc.constantFrom(0, 1, 4, 6),
  memLevel: fc.constantFrom(1, 8),
  strategy: fc.constantFrom(0, 0, constants.Z_FIXED, constants.Z_RLE, constants.Z_HUFFMAN_ONLY),
}).map(({ seed, size, matchShare, ...options }) => {
  const content = sample(seed, size, matchShare);
  return { content, packed: new Uint8Array(deflateRawSync(content, options)) };
});

const readings = fc.record({
  readSize: fc.constantFrom(3, 97, 5000, 1 << 20),
  roomSize: fc.constantFrom(50, 700, 40_000, 70_000, 200_000),
  isOnHeap: fc.boolean(),
});

async function run(packed: Uint8Array, { readSize, roomSize, isOnHeap }) {
  let offset = 0;
  const read = (into: Uint8Array) => {
    const size = offset < 2000 ? readSize : readSize + 1000;
    const piece = packed.subarray(offset, offset + Math.min(size, into.length));
    into.set(piece);
    offset += piece.length;
    return piece.length;
  };
  const feed = new Feed({ read, close() {} });
  const space = isOnHeap ? bytes.subarray(HEAP_ROOM) : new Uint8Array(roomSize + GUARD.length);
  space.set(GUARD, roomSize);
  const pieces: Uint8Array[] = [];
  let isDamaged = false;
  try {
    for await (const piece of inflate(feed, () => space.subarray(0, roomSize))) {
      pieces.push(piece.slice());
      piece.fill(0);
    }
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    isDamaged = true;
  }
  assert.deepEqual(space.slice(roomSize, roomSize + GUARD.length), GUARD);
  return { content: joinBytes(pieces), used: feed.position, isDamaged };
}

Deno.test("two streams at once inflate to their contents, and stop at their ends", () =>
  check(
    fc.asyncProperty(streams, streams, readings, async (first, second, reading) => {
      await Promise.all([first, second].map(async ({ content, packed }, index) => {
        const isOnHeap = reading.isOnHeap && index === 0;
        const result = await run(joinBytes([packed, GUARD]), { ...reading, isOnHeap });
        assert.deepEqual(result, { content, used: packed.length, isDamaged: false });
      }));
    }),
    80,
  ));

Deno.test("a cut stream is damaged, after all the bytes that zlib gets from it", () =>
  check(
    fc.asyncProperty(streams, readings, fc.nat(), async ({ packed }, reading, place) => {
      const cut = packed.subarray(0, place % packed.length);
      const expected = inflateRawSync(cut, { finishFlush: constants.Z_SYNC_FLUSH });
      const { content, isDamaged } = await run(cut, reading);
      assert.ok(isDamaged);
      assert.deepEqual(content, new Uint8Array(expected));
    }),
    80,
  ));

Deno.test("a changed stream is refused or inflated, as by zlib", () => {
  const flips = fc.array(fc.oneof(fc.nat(600), fc.nat()), { minLength: 1, maxLength: 3 });
  return check(
    fc.asyncProperty(streams, readings, flips, async ({ packed }, reading, places) => {
      for (const place of places) packed[(place >> 3) % packed.length] ^= 1 << (place & 7);
      const { content, isDamaged } = await run(packed, reading);
      if (isDamaged) assert.throws(() => inflateRawSync(packed));
      else assert.deepEqual(content, new Uint8Array(inflateRawSync(packed)));
    }),
    200,
  );
});
