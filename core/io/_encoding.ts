/** Text in other encodings, turned into UTF-8. */
import { encode, startsWith } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";
import { fromStream, mayBecome, peek, type Source, toStream } from "./_source.ts";

export const UTF8_MARK = [0xef, 0xbb, 0xbf];

const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
  ["utf-8", UTF8_MARK],
];

/** Common names that `TextDecoder` does not know. */
const ALIASES: Record<string, string> = {
  cp932: "shift_jis",
  eucjp: "euc-jp",
  ujis: "euc-jp",
  latin9: "iso-8859-15",
  utf16: "utf-16le",
  "latin-1": "latin1",
};

/** The standard name of an encoding. */
export function encodingName(label: string): string {
  try {
    return new TextDecoder(ALIASES[label.toLowerCase()] ?? label).encoding;
  } catch {
    throw usageError(
      `unknown encoding "${label}"; try utf-16le, windows-1252, shift_jis or euc-jp`,
    );
  }
}

/** The encoding that a byte-order mark at the start of `head` names. */
export function markedEncoding(head: Uint8Array): string | undefined {
  return MARKS.find(([, mark]) => startsWith(head, mark))?.[0];
}

const SAMPLE_UNITS = 32;

/** UTF-16 without a mark shows as a zero in nearly every second byte, and in no other. */
export function unmarkedUtf16(head: Uint8Array): string | undefined {
  const units = Math.min(head.length >> 1, SAMPLE_UNITS);
  const zeros = [0, 0];
  for (let index = 0; index < units * 2; index++) if (head[index] === 0) zeros[index & 1]++;
  if (units < 3 || Math.min(...zeros) > 0 || Math.max(...zeros) < units * 0.75) return undefined;
  return zeros[1] > 0 ? "utf-16le" : "utf-16be";
}

async function* transcode(
  source: Source,
  encoding: string,
  used: { position: number },
): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const convert = (chunk?: Uint8Array) => {
    try {
      return encode(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw new Error(`it is not valid ${encoding}; name its encoding with enc=`);
    }
  };
  for await (const chunk of toStream(source)) {
    used.position += chunk.length;
    yield convert(chunk);
  }
  yield convert();
}

/**
 * The text of a source as UTF-8, or as it is where it is in no known encoding. A byte-order mark
 * outranks `encoding`. With `guess`, UTF-16 is recognised without a mark too.
 */
export async function decoded(
  raw: Source,
  encoding: string | undefined,
  guess: boolean,
): Promise<Source> {
  const { head, source } = await peek(
    raw,
    (head) => !MARKS.some(([, mark]) => mayBecome(head, mark)),
  );
  const marked = markedEncoding(head);
  const chosen = marked ?? encoding ?? (guess ? unmarkedUtf16(head) : undefined) ?? "utf-8";
  if (chosen === "utf-8") return source;
  if (chosen.startsWith("utf-32")) {
    throw new Error("it is UTF-32; convert it with iconv -f utf-32 -t utf-8");
  }
  const own = { position: 0 };
  const text = fromStream(transcode(source, chosen, own), () => source.close());
  return { ...text, packed: source.file === undefined ? source.packed : own };
}
