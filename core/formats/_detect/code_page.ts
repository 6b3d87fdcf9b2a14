/** Guesses the encoding of text that does not mark it. */

const JAPANESE_ENCODINGS = ["shift_jis", "euc-jp"];
/** Two or more kana, kanji or full-width forms in a row. Western text read as Japanese has few. */
const JAPANESE_WORD = /[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2,}/g;

/** The share of the lines that may have stray bytes. */
const MOST_STRAY_LINES = 0.1;

/** Decodes bytes whose last character may be cut short. */
export function decodePart(part: Uint8Array, encoding: string): string {
  return new TextDecoder(encoding).decode(part, { stream: true });
}

function countOf(text: string, pattern: RegExp): number {
  return text.length - text.replace(pattern, "").length;
}

/** A legacy encoding for pieces of a file, or nothing if they are UTF-8 but for stray bytes. */
export function guessCodePage(parts: readonly Uint8Array[]): string | undefined {
  const read = (encoding: string) => parts.map((part) => decodePart(part, encoding)).join("");
  const foreignCount = (text: string) => countOf(text, /[^\0-\x7f]/g);
  const text = read("utf-8");
  if (!text.includes("\ufffd") || parts.every(isUtf8)) return undefined;
  const japanese = JAPANESE_ENCODINGS.find((encoding) => {
    const text = read(encoding);
    return !text.includes("\ufffd") && countOf(text, JAPANESE_WORD) * 2 >= foreignCount(text);
  });
  const isMostlyUtf8 = countOf(text, /\ufffd/g) * 2 <= foreignCount(text);
  return japanese ?? (isMostlyUtf8 || hasOnlyStrayRuns(text) ? undefined : "windows-1252");
}

/**
 * Whether the bad bytes are on few lines, and in long runs. Western text has its accents one by one,
 * so these are foreign bytes, such as those that a web log's `\xHH` stood for.
 */
function hasOnlyStrayRuns(text: string): boolean {
  const lines = text.split("\n");
  const bad = lines.filter((line) => line.includes("\ufffd"));
  return bad.length <= lines.length * MOST_STRAY_LINES &&
    countOf(text, /[^\0-\x7f]{4,}/g) * 2 > countOf(text, /[^\0-\x7f]/g);
}

function isUtf8(part: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(part, { stream: true });
    return true;
  } catch {
    return false;
  }
}
