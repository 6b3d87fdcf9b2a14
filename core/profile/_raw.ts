/** Raw results: a profile as bytes. docs/stored-formats.md gives the layout. */
import type { Window } from "../io/mod.ts";
import { decode, encode, joinBytes, startsWith, view } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { ByteReader, ByteWriter } from "./_byte_stream.ts";
import { packStatistics, unpackStatistics } from "./_packing.ts";
import type { Origin, Profile } from "./_profile.ts";
import { unpackSample } from "./_row_sample.ts";

const MAGIC = [0x89, 0x41, 0x51, 0x4c];
const VERSION = 1;
/** The magic, the version and the length of the content. */
const HEADER_SIZE = 12;
const CHECKSUM_SIZE = 4;

function pack({ totals, format, reading, statistics }: Profile): Uint8Array {
  const out = new ByteWriter();
  out.bytes(encode(JSON.stringify({ totals, format, reading })));
  packStatistics(out, statistics);
  return out.finish();
}

function unpack(content: Uint8Array): Profile {
  const from = new ByteReader(content);
  const { totals, format, reading } = JSON.parse(decode(from.bytes())) as Origin;
  const statistics = unpackStatistics(from);
  if (unpackSample(statistics.sample) === undefined) throw new RangeError();
  return { totals, format, reading, statistics };
}

async function checksumOf(content: Uint8Array): Promise<number> {
  return (await import("node:zlib")).crc32(content);
}

function wordsOf(...values: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

export async function rawBytes(profile: Profile): Promise<Uint8Array> {
  const content = pack(profile);
  const body = joinBytes([Uint8Array.from(MAGIC), wordsOf(VERSION, content.length), content]);
  return joinBytes([body, wordsOf(await checksumOf(body))]);
}

/** Takes one raw result from the front of an input. */
export async function readRaw(window: Window, name: string): Promise<Profile> {
  const refuse = (problem: string, code: number = Exit.inputProcessing) =>
    new ToolError(code, `${name}: ${problem}`);
  const require = async (size: number) => {
    if (!await window.require(size)) throw refuse("it is cut short", Exit.inputRead);
  };
  await window.require(MAGIC.length);
  if (!startsWith(window.content, MAGIC)) {
    throw refuse(
      "it is not a raw result of this loginf; make one with -o_raw, or read logs with -f",
    );
  }
  await require(HEADER_SIZE);
  const version = view.getUint32(window.start + 4, true);
  if (version !== VERSION) throw refuse(`it has format version ${version}; a newer aq wrote it`);
  const size = HEADER_SIZE + view.getUint32(window.start + 8, true);
  await require(size + CHECKSUM_SIZE);
  const body = window.content.subarray(0, size);
  const checksum = view.getUint32(window.start + size, true);
  window.start += size + CHECKSUM_SIZE;
  const damaged = refuse("it is damaged; make it again with -o_raw");
  if (checksum !== await checksumOf(body)) throw damaged;
  try {
    return unpack(body.slice(HEADER_SIZE));
  } catch {
    throw damaged;
  }
}
