/** gzip, with any number of members, as rotated logs often have. */
import { crc32 } from "node:zlib";
import { startsWith } from "../../memory/mod.ts";
import { inflate } from "./_inflate.ts";
import { Damage, type Feed, littleEndian } from "./feed.ts";

/** The magic number and the one method, deflate. */
const MEMBER_START = [0x1f, 0x8b, 8];
const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;
const Flag = { headerSum: 2, extra: 4, name: 8, comment: 16 } as const;

async function skipHeader(feed: Feed): Promise<void> {
  if (!startsWith(await feed.look(MEMBER_START.length), MEMBER_START)) {
    throw new Damage("other data follows it");
  }
  const flags = (await feed.take(HEADER_SIZE))[MEMBER_START.length];
  if (flags & Flag.extra) await feed.skip(littleEndian(await feed.take(2), 0, 2));
  for (const text of [Flag.name, Flag.comment]) {
    if (flags & text) { while ((await feed.take(1))[0] !== 0); }
  }
  if (flags & Flag.headerSum) await feed.skip(2);
}

export async function* decode(feed: Feed, room: () => Uint8Array): AsyncGenerator<Uint8Array> {
  do {
    await skipHeader(feed);
    let sum = 0;
    let size = 0;
    for await (const piece of inflate(feed, room)) {
      sum = crc32(piece, sum);
      size = (size + piece.length) >>> 0;
      yield piece;
    }
    const trailer = await feed.take(TRAILER_SIZE);
    if (littleEndian(trailer, 0, 4) !== sum || littleEndian(trailer, 4, 4) !== size) {
      throw new Damage("its checksum is wrong");
    }
  } while (await feed.hasAnother());
}
