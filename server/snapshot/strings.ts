/** A list of distinct strings as two sections of a snapshot. */
import { free, type KeyTable } from "../../core/keys/mod.ts";
import { Pace } from "../pace.ts";
import { damage, PIECE_SIZE, type SectionReader, type SectionWriter } from "./sections.ts";

const STRINGS_PER_SLICE = 32 * 1024;

export async function writeStrings(writer: SectionWriter, strings: KeyTable): Promise<void> {
  const { size, offsets, text } = strings;
  await writer.write(offsets.subarray(0, size + 1));
  await writer.write(text.subarray(0, offsets[size]));
}

/** Each process hashes with its own seed, so the strings are added afresh, a slice at a time. */
export async function readStrings(reader: SectionReader, strings: KeyTable): Promise<void> {
  const offsets = await reader.take(new Uint32Array(Math.floor(await reader.open() / 4)));
  await reader.close();
  const size = offsets.length - 1;
  const pace = new Pace();
  await reader.expect(offsets[size]);
  strings.reserve(size);
  for (let first = 0, last = 0; first < size; first = last) {
    const start = offsets[first];
    const most = Math.min(size, first + STRINGS_PER_SLICE);
    while (last < most && offsets[last] - start < PIECE_SIZE) last++;
    const slice = {
      size: last - first,
      offsets: offsets.subarray(first, last + 1).map((offset) => offset - start),
      text: await reader.take(new Uint8Array(offsets[last] - start)),
    };
    strings.addAll(slice, () => {});
    free(slice.offsets);
    free(slice.text);
    await pace.breathe();
  }
  await reader.close();
  free(offsets);
  if (strings.size !== size) throw damage("a key or a value is listed twice");
}
