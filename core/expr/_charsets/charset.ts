/**
 * Character sets. The runtime reads them all but writes only UTF-8, so the table for writing
 * another is made from its decoder, when a value first needs it.
 */
import { encodingName, markedEncoding } from "../../io/mod.ts";
import { bytes, encode, giveBytes, giveScratch, scratch, view } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { toByteText } from "../_byte_text.ts";

const REPLACEMENT = "\ufffd";

/** Names that iconv knows and the runtime does not. */
const ALIASES: Readonly<Record<string, string>> = {
  cp936: "gbk",
  cp949: "euc-kr",
  euckr: "euc-kr",
  cp950: "big5",
  utf16le: "utf-16le",
  utf16be: "utf-16be",
};

/** The standard name of a set. The runtime would take ASCII and Latin-1 for windows-1252. */
export function charsetName(label: string): string {
  const name = label.trim().toLowerCase();
  if (/^(us-)?ascii$/.test(name)) return "ascii";
  if (/^(latin-?1|l1|iso[-_]?8859-?1)$/.test(name)) return "latin1";
  return encodingName(Object.hasOwn(ALIASES, name) ? ALIASES[name] : name);
}

/** Whether ASCII text is the same bytes in this set. */
export function extendsAscii(name: string): boolean {
  return !/^(utf-16|iso-2022)/.test(name);
}

/** Text, without what could not be read or written, and how many characters that was. */
export interface Salvage {
  readonly text: string;
  readonly lost: number;
}

function without(text: string, unwanted: string | RegExp): Salvage {
  const kept = text.replaceAll(unwanted, "");
  return { text: kept, lost: text.length - kept.length };
}

type Reader = (content: Uint8Array) => Salvage;

export function readerOf(name: string): Reader {
  if (name === "latin1") return (content) => ({ text: toByteText(content), lost: 0 });
  if (name === "ascii") return (content) => without(toByteText(content), /[\x80-\xff]/g);
  if (!name.startsWith("utf-16")) return decodingReader(name);
  // A byte-order mark outranks the name, as a plain "utf-16" arrives here as little-endian.
  const other = name === "utf-16le" ? "utf-16be" : "utf-16le";
  const [readNamed, readOther] = [decodingReader(name), decodingReader(other)];
  return (content) => markedEncoding(content) === other ? readOther(content) : readNamed(content);
}

function decodingReader(name: string): Reader {
  const ignoreBOM = name === "utf-8";
  const lenient = new TextDecoder(name, { ignoreBOM });
  const strict = new TextDecoder(name, { ignoreBOM, fatal: true });
  const hasReplacement = /^(utf|gb)/.test(name);
  return (content) => {
    const salvage = without(lenient.decode(content), REPLACEMENT);
    if (salvage.lost === 0 || !hasReplacement) return salvage;
    // The mark of a fault may be part of the text. Throwing is slow, so this is asked last.
    try {
      return { text: strict.decode(content), lost: 0 };
    } catch {
      return salvage;
    }
  };
}

export interface Writer {
  /** The characters of `text` that the set has. */
  keepWritable(text: string): Salvage;
  /** Gives writable text as a heap string. */
  write(text: string): number;
}

const DOUBLE_BYTE = ["shift_jis", "euc-jp", "euc-kr", "gbk", "big5"];
const EUC_JP_THIRD_SET = 0x8f;

/** Every sequence of bytes that may be a character. */
function* sequencesOf(name: string): Generator<number[]> {
  for (let byte = 0; byte <= 0xff; byte++) yield [byte];
  if (!DOUBLE_BYTE.includes(name)) return;
  for (let lead = 0x81; lead < 0xff; lead++) {
    for (let trail = 0x40; trail < 0xff; trail++) yield [lead, trail];
  }
  if (name !== "euc-jp") return;
  for (let lead = 0xa1; lead < 0xff; lead++) {
    for (let trail = 0xa1; trail < 0xff; trail++) yield [EUC_JP_THIRD_SET, lead, trail];
  }
}

/** Ranges of two-byte codes that are written only for a character which has no other code. */
const RARE_CODES: Readonly<Record<string, readonly (readonly [first: number, last: number])[]>> = {
  "shift_jis": [[0xed40, 0xeefe]],
  "euc-jp": [[0xada1, 0xadfe], [0xf9a1, 0xfcfe]],
  "big5": [[0x8140, 0xa0fe], [0xa2cc, 0xa2cc], [0xa2ce, 0xa2ce], [0xc6a1, 0xc8fe]],
};

function isRare(name: string, sequence: readonly number[]): boolean {
  if (sequence.length !== 2) return false;
  const code = sequence[0] << 8 | sequence[1];
  return RARE_CODES[name]?.some(([first, last]) => code >= first && code <= last) ?? false;
}

/** Characters of JIS that Unicode has twice: as iconv reads them, and as the runtime does. */
const JAPANESE_TWINS = ["〜～", "‖∥", "−－", "¢￠", "£￡", "¬￢", "¥\\", "‾~", "—―"];

/** The bytes of each character of a set. */
function buildTable(name: string): Map<string, number[]> {
  const read = readerOf(name);
  const table = new Map<string, number[]>();
  for (const sequence of sequencesOf(name)) {
    const { text, lost } = read(Uint8Array.from(sequence));
    if (lost > 0 || [...text].length !== 1) continue;
    const earlier = table.getOrInsert(text, sequence);
    if (isRare(name, earlier) && !isRare(name, sequence)) table.set(text, sequence);
  }
  if (name === "shift_jis" || name === "euc-jp") {
    for (const [twin, known] of JAPANESE_TWINS) table.set(twin, table.get(known)!);
  }
  return table;
}

const tables = new Map<string, Map<string, number[]>>();
/** The most bytes that one UTF-16 unit becomes. */
const MOST_BYTES = 3;

function tableWriter(name: string): Writer {
  return {
    keepWritable(text) {
      const table = tables.getOrInsertComputed(name, buildTable);
      const characters = [...text];
      const kept = characters.filter((character) => table.has(character));
      return { text: kept.join(""), lost: characters.length - kept.length };
    },
    write(text) {
      const table = tables.getOrInsertComputed(name, buildTable);
      const start = scratch.reserve(MOST_BYTES * text.length);
      let out = start;
      for (const character of text) for (const byte of table.get(character)!) bytes[out++] = byte;
      return giveScratch(start, out);
    },
  };
}

function writeUtf16(text: string, littleEndian: boolean): number {
  const start = scratch.reserve(2 * text.length);
  for (let index = 0; index < text.length; index++) {
    view.setUint16(start + 2 * index, text.charCodeAt(index), littleEndian);
  }
  return giveScratch(start, start + 2 * text.length);
}

export function writerOf(name: string): Writer {
  if (name === "iso-2022-jp" || name === "gb18030") {
    throw usageError(`${name} can be read but not written; try utf8, euc-jp or gbk`);
  }
  if (!name.startsWith("utf-")) return tableWriter(name);
  return {
    keepWritable: (text) => ({ text, lost: 0 }),
    write: (text) =>
      name === "utf-8" ? giveBytes(encode(text)) : writeUtf16(text, name === "utf-16le"),
  };
}
