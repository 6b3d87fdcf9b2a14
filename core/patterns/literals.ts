import { Arena } from "../memory/arena.ts";

/** The text and sets of compiled patterns, where the kernel can read them. They are never freed. */
export const literals = new Arena();

/** A byte fits a place in a literal if it equals the byte there once the place's mask is set. */
export const ANY_BYTE_MASK = 0xff;
export const EITHER_CASE_MASK = 0x20;
