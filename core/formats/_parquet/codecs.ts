/** Undoes the compression of a page, from one range of the heap into another. */
import type { CompressionCodec } from "hyparquet";
import { expandBlock } from "../../io/codecs/lz4_block.ts";
import { bytes, kernel, view } from "../../memory/mod.ts";
import { damaged, unsupported } from "./faults.ts";

/** Whether the data was valid and filled the output exactly. It may also throw if it was not. */
type Codec = (from: number, end: number, out: number, outEnd: number) => boolean | number;

/** The sizes before and after compression, which precede each block in Hadoop's framing. */
const HADOOP_HEADER_SIZE = 8;
const LEAST_ZLIB_CHUNK = 64;

/** It is loaded only for a file that needs it, and a splitter cannot wait for an import. */
function zlib() {
  return process.getBuiltinModule("node:zlib");
}

function zlibCodec(name: "gunzipSync" | "zstdDecompressSync" | "brotliDecompressSync"): Codec {
  return (from, end, out, outEnd) => {
    const size = outEnd - out;
    // With room to spare, one step does it all.
    const options = { chunkSize: size + LEAST_ZLIB_CHUNK, maxOutputLength: size };
    const expanded = zlib()[name](bytes.subarray(from, end), options);
    bytes.set(expanded.subarray(0, size), out);
    return expanded.length === size;
  };
}

const expandLz4: Codec = (from, end, out, outEnd) =>
  expandBlock(bytes.subarray(from, end), bytes.subarray(out, outEnd), 0) === outEnd - out;

/** The blocks of Hadoop's framing, if the data has that. */
function hadoopBlocks(...[from, end, out, outEnd]: Parameters<Codec>) {
  const blocks: Parameters<Codec>[] = [];
  while (end - from >= HADOOP_HEADER_SIZE) {
    const start = from + HADOOP_HEADER_SIZE;
    blocks.push([start, start + view.getUint32(from + 4), out, out + view.getUint32(from)]);
    [, from, , out] = blocks.at(-1)!;
  }
  return from === end && out === outEnd ? blocks : undefined;
}

const CODECS: Partial<Record<CompressionCodec, Codec>> = {
  SNAPPY: kernel.expandSnappy,
  GZIP: zlibCodec("gunzipSync"),
  ZSTD: zlibCodec("zstdDecompressSync"),
  BROTLI: zlibCodec("brotliDecompressSync"),
  LZ4_RAW: expandLz4,
  // Writers disagreed on whether this codec has the framing.
  LZ4: (...page) => (hadoopBlocks(...page) ?? [page]).every((block) => expandLz4(...block)),
};

export function expand(name: CompressionCodec, ...page: Parameters<Codec>): void {
  const codec = CODECS[name];
  if (name === undefined) throw damaged("its footer names an unknown compression");
  if (codec === undefined) throw unsupported(`${name} compression`);
  try {
    if (codec(...page)) return;
  } catch {
    // It is reported below.
  }
  throw damaged(`a page is not valid ${name.toLowerCase()} data`);
}

export function checkCrc(start: number, end: number, expected: number): void {
  if ((zlib().crc32(bytes.subarray(start, end)) | 0) === expected) return;
  throw damaged("a page does not match its checksum");
}
