/** The clips of `ClipStr`, each of which keeps one side of a cut through a string. */
import { bytes, decode, findByte, give } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";
import { toByteText } from "./_byte_text.ts";

interface Clip {
  readonly count: number;
  /** What it counts, or `ANY_BYTE`. */
  readonly separator: number;
  readonly dropsSeparator: boolean;
  readonly isForward: boolean;
  readonly keepsStart: boolean;
}

const ANY_BYTE = -1;
/** A semicolon is a separator, unless another clip follows it. */
const CLIP = /(!?)(\d+)(-?)([<>])(.??)(?:;(?=[!\d])|$)/gsy;

function parseClips(spec: Uint8Array): Clip[] {
  const matches = [...toByteText(spec).matchAll(CLIP)];
  if (matches.length === 0 || matches.map(([text]) => text).join("").length < spec.length) {
    throw usageError(
      `cannot read "${decode(spec)}"; write clips such as 2>/ or !1-<. with ; between them`,
    );
  }
  return matches.map(([, negation, count, dash, direction, separator]) => ({
    count: Number(count),
    separator: separator === "" ? ANY_BYTE : separator.charCodeAt(0),
    dropsSeparator: dash !== "",
    isForward: direction === ">",
    keepsStart: (direction === ">") === (negation === ""),
  }));
}

function cutForward(
  { count, separator, dropsSeparator }: Clip,
  start: number,
  end: number,
): number {
  if (separator === ANY_BYTE || count === 0) return Math.min(start + count, end);
  let at = start;
  for (let left = count; left > 0; left--, at++) {
    at = findByte(separator, at, end);
    if (at === end) return end;
  }
  return dropsSeparator ? at - 1 : at;
}

function cutBackward(
  { count, separator, dropsSeparator }: Clip,
  start: number,
  end: number,
): number {
  if (separator === ANY_BYTE || count === 0) return Math.max(end - count, start);
  for (let at = end - 1, left = count; at >= start; at--) {
    if (bytes[at] === separator && --left === 0) return dropsSeparator ? at + 1 : at;
  }
  return start;
}

export function compileClips(spec: Uint8Array): (start: number, end: number) => number {
  const clips = parseClips(spec);
  return (start, end) => {
    for (let index = 0; index < clips.length; index++) {
      const clip = clips[index];
      const cut = clip.isForward ? cutForward(clip, start, end) : cutBackward(clip, start, end);
      if (clip.keepsStart) end = cut;
      else start = cut;
    }
    return give(start, end);
  };
}
