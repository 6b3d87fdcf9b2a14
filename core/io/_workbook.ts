/** A workbook is recognised by its first bytes, and read as the CSV text of one of its sheets. */
import { decode, startsWith } from "../memory/mod.ts";
import { mayBecome, peek, type Source } from "./_source.ts";
import type { SheetChoice } from "./workbook/_open_sheet.ts";

const ZIP_ENTRY = [0x50, 0x4b, 3, 4];
const NAME_OFFSET = 30;
/** An Office document may start with any of its parts. */
const OFFICE_PART = /^(\[Content_Types\]\.xml|(_rels|docProps|customXml|\[trash\]|xl)\/)/;
const LOOK_SIZE = NAME_OFFSET + "[Content_Types].xml".length;

/** Whether a source is an Office document, and the source with all its bytes still to read. */
export async function recognizeWorkbook(
  raw: Source,
): Promise<{ isWorkbook: boolean; source: Source }> {
  const { head, source } = await peek(
    raw,
    (head) => startsWith(head, ZIP_ENTRY) ? head.length >= LOOK_SIZE : !mayBecome(head, ZIP_ENTRY),
  );
  const isWorkbook = startsWith(head, ZIP_ENTRY) &&
    OFFICE_PART.test(decode(head.subarray(NAME_OFFSET, LOOK_SIZE)));
  return { isWorkbook, source };
}

/** The text of a sheet if the source is a workbook, or else the source's own bytes. */
export async function withSheetAsText(
  raw: Source,
  choice: SheetChoice,
): Promise<{ isWorkbook: boolean; source: Source }> {
  const { isWorkbook, source } = await recognizeWorkbook(raw);
  if (!isWorkbook) return { isWorkbook, source };
  const { openSheet } = await import("./workbook/_open_sheet.ts");
  return { isWorkbook, source: await openSheet(source, choice) };
}
