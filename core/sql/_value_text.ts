/** Values as text, in Python's notation, which is what the scripts that call q expect. */
import { hexEscape } from "../messages/mod.ts";
import { exponentSuffix } from "../values/mod.ts";
import type { SqlValue } from "./_table.ts";

/** Reals from the first up to the second print without an exponent. */
const LEAST_PLAIN = 1e-4;
const PLAIN_LIMIT = 1e16;
const BYTE_ESCAPES: Readonly<Record<string, string>> = {
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
  "\\": "\\\\",
};

/** The shortest text that reads back the same, and that is never taken for an integer. */
export function realText(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= LEAST_PLAIN && magnitude < PLAIN_LIMIT) {
    return Number.isInteger(value) ? `${value}.0` : String(value);
  }
  if (magnitude === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (magnitude === Infinity) return value < 0 ? "-inf" : "inf";
  const [digits, exponent] = value.toExponential().split("e");
  return digits + exponentSuffix(Number(exponent));
}

function blobText(blob: Uint8Array): string {
  const characters = Array.from(blob, (byte) => String.fromCharCode(byte));
  const quote = characters.includes("'") && !characters.includes('"') ? '"' : "'";
  const shown = characters.map((character, index) => {
    if (character === quote) return `\\${quote}`;
    if (character in BYTE_ESCAPES) return BYTE_ESCAPES[character];
    return character >= " " && character <= "~" ? character : hexEscape(blob[index]);
  });
  return `b${quote}${shown.join("")}${quote}`;
}

export function valueText(value: SqlValue): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return realText(value);
  if (typeof value === "bigint") return String(value);
  return value === null ? "None" : blobText(value);
}
