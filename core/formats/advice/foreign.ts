/** Names the files that people mistake for text. */
import { startsWith } from "../../memory/text.ts";

const SAVE_AS_CSV = "save the sheet as CSV";

/** Each magic has one character for each byte. */
const FOREIGN_FILES: readonly (readonly [magic: string, problem: string])[] = [
  ["\xd0\xcf\x11\xe0\xa1\xb1", `an Excel workbook or another Office document; ${SAVE_AS_CSV}`],
  ["PK\x03\x04", `a workbook or a zip archive; ${SAVE_AS_CSV}, or unpack it`],
  ["PAR1\x15", "a Parquet file; export it as CSV"],
  ["ARROW1\0", "an Arrow file; export it as CSV"],
  ["Obj\x01", "an Avro file; export it as CSV or JSON lines"],
  ["SQLite format 3\0", "an SQLite database; export a table as CSV"],
  ["%PDF-", "a PDF document, not text"],
  ["\x89PNG\r\n", "a PNG image, not text"],
  ["\xff\xd8\xff", "a JPEG image, not text"],
  ["\x7fELF", "a program, not text"],
  ["7z\xbc\xaf", "a 7-Zip archive; unpack it"],
];

/** What is wrong with reading a file that starts with `head` as text, if it has a known magic. */
export function foreignProblem(head: Uint8Array): string | undefined {
  const found = FOREIGN_FILES.find(([magic]) =>
    head[0] === magic.charCodeAt(0) &&
    startsWith(head, Array.from(magic, (character) => character.charCodeAt(0)))
  );
  return found && `it is ${found[1]}`;
}
