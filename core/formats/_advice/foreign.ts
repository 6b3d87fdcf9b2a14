/** Names the files that people mistake for text. */
import { isTarHeader } from "../../io/mod.ts";
import { startsWith } from "../../memory/mod.ts";

const SAVE_AS_CSV = "save the sheet as CSV";
const CPIO = "a cpio archive; unpack it";
/** The usual properties, and the dictionary size of each preset. */
const LZMA_MAGICS = ["\x04\0", "\x10\0", "\x20\0", "\x40\0", "\x80\0", "\0\x01", "\0\x02", "\0\x04"]
  .map((size) => `]\0\0${size}`);

/** Each magic has one character for each byte. */
const FOREIGN_FILES: readonly (readonly [magic: string, problem: string])[] = [
  [
    "\xd0\xcf\x11\xe0\xa1\xb1",
    "an Excel workbook that is older (.xls) or has a password, or another Office document; " +
    "save it as .xlsx with no password",
  ],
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
  ["Rar!\x1a\x07", "a RAR archive; unpack it"],
  ["MSCF\0\0\0\0", "a cabinet archive; unpack it"],
  ["!<arch>\n", "an ar archive or a Debian package; unpack it"],
  ["\xed\xab\xee\xdb", "an RPM package; unpack it"],
  ["xar!\0", "a xar archive; unpack it"],
  ["PK\x07\x08", "a part of a split zip archive; join the parts with zip -s 0"],
  ["\x1f\x9d", "compressed with compress; pipe it through gzip -dc"],
  ["LZIP\x01", "compressed with lzip; pipe it through lzip -dc"],
  ["\x89LZO\0", "compressed with lzop; pipe it through lzop -dc"],
  ...LZMA_MAGICS.map((magic) => [magic, "compressed with lzma; pipe it through xz -dc"] as const),
  ["\xff\x06\0\0sNaPpY", "compressed with Snappy; decompress it"],
  ["\x82SNAPPY\0", "compressed with Snappy; decompress it"],
  ["age-encryption.org/v1\n", "encrypted with age; decrypt it"],
  ["-----BEGIN PGP MESSAGE-----", "encrypted with PGP; pipe it through gpg -d"],
  ["PGDMP\x01", "a PostgreSQL dump; export a table as CSV"],
  ["\x89HDF\r\n", "an HDF5 file; export it as CSV"],
  ["\x93NUMPY", "a NumPy array; export it as CSV"],
  ["SEQ\x06", "a Hadoop sequence file; export it as CSV"],
];

/** These magics could begin a text, so they count only where a zero byte follows soon. */
const TEXT_LIKE_FILES: typeof FOREIGN_FILES = [
  ["070701", CPIO],
  ["070702", CPIO],
  ["070707", CPIO],
  ["\xc7\x71", CPIO],
  ["ORC", "an ORC file; export it as CSV"],
  ["GIF87a", "a GIF image, not text"],
  ["GIF89a", "a GIF image, not text"],
];
const ZERO_WITHIN = 512;

/** What is wrong with reading a file that starts with `head` as text, if it has a known magic. */
export function foreignProblem(head: Uint8Array): string | undefined {
  if (isTarHeader(head)) return "it is a tar archive; pipe its file in with tar -xO";
  const hasZero = head.subarray(0, ZERO_WITHIN).includes(0);
  const found = [...FOREIGN_FILES, ...hasZero ? TEXT_LIKE_FILES : []].find(([magic]) =>
    head[0] === magic.charCodeAt(0) &&
    startsWith(head, Array.from(magic, (character) => character.charCodeAt(0)))
  );
  return found && `it is ${found[1]}`;
}
