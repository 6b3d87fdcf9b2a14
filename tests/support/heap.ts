import { Arena } from "../../core/memory/_arena.ts";
import { encode } from "../../core/memory/_text.ts";

const arena = new Arena();

/** Puts a string or bytes on the heap, and returns `[start, end]`. */
export function onHeap(content) {
  const start = arena.add(typeof content === "string" ? encode(content) : content);
  return [start, arena.top];
}
