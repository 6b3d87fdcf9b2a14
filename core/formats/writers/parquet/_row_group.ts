/** Encodes one row group, on whichever thread it is. */
import { joinBytes, scratch } from "../../../memory/mod.ts";
import { isSlice } from "../../../values/mod.ts";
import type { OutputColumn } from "../../_format.ts";
import type { RowGroup } from "./_cutter.ts";
import { writeNumbers } from "./_numbers.ts";
import { type ChunkLayout, ChunkWriter } from "./_pages.ts";
import type { Statistics } from "./_statistics.ts";
import { printAddresses, repairText, withoutNulls, writeStrings } from "./_strings.ts";
import { transpose } from "./_transpose.ts";

export interface EncodedChunk extends ChunkLayout {
  readonly statistics: Statistics;
}

export interface EncodedGroup {
  readonly rows: number;
  /** The chunks of all the columns, one after another. */
  readonly pages: Uint8Array<ArrayBuffer>;
  readonly chunks: readonly EncodedChunk[];
  /** The labels of the columns that had bytes that are not UTF-8. */
  readonly repaired: readonly string[];
  /** The buffer that held the records. */
  readonly spare: ArrayBuffer;
}

export function encodeGroup(columns: readonly OutputColumn[], group: RowGroup): EncodedGroup {
  const groupMark = scratch.mark();
  const parts: Uint8Array[] = [];
  const repaired: string[] = [];
  const types = columns.map(({ type }) => type);
  const chunks = transpose(types, group).map((cells, index) => {
    const { label, type, isNullable = false, hasNullText } = columns[index];
    const mark = scratch.mark();
    const writer = new ChunkWriter(parts);
    if (type === "IP") printAddresses(cells);
    const { values, levels } = hasNullText ? withoutNulls(cells) : { values: cells };
    if (type === "S" && repairText(values)) repaired.push(label);
    const statistics = isSlice(type)
      ? writeStrings(values, writer, levels)
      : writeNumbers(type, isNullable, cells, writer);
    scratch.release(mark);
    return { ...writer.layout, statistics };
  });
  scratch.release(groupMark);
  const { rows, records } = group;
  return { rows, pages: joinBytes(parts), chunks, repaired, spare: records.buffer };
}
