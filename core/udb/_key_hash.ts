/** Samples of the keys, chosen by their hash. */
import type { Attributes, Entry } from "../cli/mod.ts";
import { segmentHash } from "../keys/hashes.ts";
import { usageError } from "../messages/mod.ts";

/** Segments `first` to `last` of `count`, numbered from 1. */
export interface Segments {
  readonly first: number;
  readonly last: number;
  readonly count: number;
  readonly variant: number;
}

export const SEGMENT_ATTRIBUTE: Entry = {
  syntax: "seg=N1[-N2]/N[:V]",
  help:
    "Divide the keys into N segments by their hash, and take only N1 to N2. V varies the division.",
};

export function parseSegments(attributes: Attributes): Segments | undefined {
  const text = attributes.text("seg");
  if (text === undefined) return undefined;
  const [, from, to = from, total, variant = "0"] =
    text.match(/^(\d{1,9})(?:-(\d{1,9}))?\/(\d{1,9})(?::(\d{1,9}))?$/) ?? [];
  const [first, last, count] = [from, to, total].map(Number);
  if (first >= 1 && first <= last && last <= count) {
    return { first, last, count, variant: Number(variant) };
  }
  throw usageError(
    `seg=${text}: write seg=N1[-N2]/N[:V] with 1 <= N1 <= N2 <= N, as in seg=2-4/10`,
  );
}

export function inSegments(
  { first, last, count, variant }: Segments,
  start: number,
  end: number,
): boolean {
  const segment = segmentHash(start, end, variant) % count + 1;
  return segment >= first && segment <= last;
}
