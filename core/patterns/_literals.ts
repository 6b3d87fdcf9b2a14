import { Arena } from "../memory/mod.ts";

/** The text and sets of compiled patterns, where the kernel can read them. */
export const literals = { arena: new Arena() };

/** Runs `compile` with its patterns in `arena`, which frees them. All others last as long as the thread. */
export function withLiteralsIn<Result>(arena: Arena, compile: () => Result): Result {
  const outer = literals.arena;
  literals.arena = arena;
  try {
    return compile();
  } finally {
    literals.arena = outer;
  }
}

/** A byte fits a place in a literal if it equals the byte there once the place's mask is set. */
export const ANY_BYTE_MASK = 0xff;
export const EITHER_CASE_MASK = 0x20;
