/** The hashes of an encoded key that users and pools depend on. They never change. */
import { kernel } from "../memory/mod.ts";

/** Each use has its own seed, so that a sample of segments is spread evenly over the servers. */
const GENERAL_SEED = 0;
const SERVER_SEED = 1;
const SEGMENT_SEED = 2;

export function generalHash(start: number, end: number): number {
  return kernel.murmur3(start, end, GENERAL_SEED) >>> 0;
}

export function serverHash(start: number, end: number): number {
  return kernel.murmur3(start, end, SERVER_SEED) >>> 0;
}

export function segmentHash(start: number, end: number, variant = 0): number {
  return kernel.murmur3(start, end, SEGMENT_SEED + variant) >>> 0;
}
