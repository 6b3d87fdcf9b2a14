/** Text as the bytes of an encoding, by the names that Python gives them. */
import { encode } from "../memory/mod.ts";

export interface Encoder {
  /** What a whole text starts with: a byte-order mark, or nothing. */
  readonly mark: Uint8Array;
  /** Gives nothing if the encoding lacks one of the characters. */
  encode(text: string): Uint8Array | undefined;
}

export type FindEncoder = (name: string) => Encoder | undefined;

const MARK = "\ufeff";
/** The encodings that begin with a mark, and the one that they go on in. */
const MARKED = new Map([["utf8sig", "utf8"], ["utf16", "utf16le"], ["utf32", "utf32le"]]);
/** The library has these too, but they do not encode text. */
const NO_ENCODINGS = ["base64", "hex"];

export const UTF8_ENCODER: Encoder = { mark: new Uint8Array(0), encode };

/** A name in lower case, without the punctuation in which its spellings differ. */
export function plainEncodingName(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, "");
}

export async function loadEncoders(): Promise<FindEncoder> {
  const { default: iconv } = await import("iconv-lite");
  return (given) => {
    const marked = MARKED.get(plainEncodingName(given));
    const name = marked ?? plainEncodingName(given);
    if (name === "utf8" && marked === undefined) return UTF8_ENCODER;
    if (!iconv.encodingExists(name) || NO_ENCODINGS.includes(name)) return undefined;
    return {
      mark: iconv.encode(marked === undefined ? "" : MARK, name),
      encode(text) {
        const encoded = iconv.encode(text, name);
        return iconv.decode(encoded, name, { stripBOM: false }) === text ? encoded : undefined;
      },
    };
  };
}
