/** `IConv`: from the best of several character sets to another. */
import { Attributes, splitAttributes } from "../../cli/mod.ts";
import { bytes, give, shown } from "../../memory/mod.ts";
import { RecordError, usageError } from "../../messages/mod.ts";
import { LAST_ASCII } from "../../patterns/mod.ts";
import { charsetName, extendsAscii, readerOf, type Salvage, writerOf } from "./charset.ts";

const SOURCE_ATTRIBUTES = [{ syntax: "eok", help: "Drop what cannot be converted." }];
const UNCHANGED = ".";
const EMPTY = "-";

function parseSource(entry: string) {
  const [label = "", ...attributes] = splitAttributes(entry);
  const name = charsetName(label);
  const mayLose = new Attributes(attributes, SOURCE_ATTRIBUTES).has("eok");
  return { name, mayLose, read: readerOf(name) };
}

function isAscii(start: number, end: number): boolean {
  while (start < end && bytes[start] <= LAST_ASCII) start++;
  return start === end;
}

/** The first set that loses nothing wins, and otherwise the one with `eok` that loses least. */
export function compileConversion(
  from: string,
  to: string,
): (start: number, end: number) => number {
  const entries = from.split(";").map((entry) => entry.trim());
  const fallback = entries.find((entry) => entry === UNCHANGED || entry === EMPTY);
  if (fallback !== undefined && entries.indexOf(fallback) < entries.length - 1) {
    throw usageError(`"${fallback}" takes any text, so it must come last`);
  }
  const sources = entries.filter((entry) => entry !== fallback).map(parseSource);
  const target = charsetName(to);
  const writer = writerOf(target);
  const keepsAscii = sources.length > 0 && extendsAscii(sources[0].name) && extendsAscii(target);
  return (start, end) => {
    if (keepsAscii && isAscii(start, end)) return give(start, end);
    let best: Salvage | undefined;
    for (const { read, mayLose } of sources) {
      const readable = read(bytes.subarray(start, end));
      if (readable.lost > 0 && !mayLose) continue;
      const writable = writer.keepWritable(readable.text);
      const lost = readable.lost + writable.lost;
      if (lost === 0) return writer.write(writable.text);
      if (mayLose && lost < (best?.lost ?? Infinity)) best = { text: writable.text, lost };
    }
    if (fallback === UNCHANGED) return give(start, end);
    if (best !== undefined || fallback === EMPTY) return writer.write(best?.text ?? "");
    throw new RecordError(
      `${shown(start, end)} cannot be converted from ${from} to ${to}; ` +
        'end the list with ";." to keep such text as it is',
    );
  };
}
