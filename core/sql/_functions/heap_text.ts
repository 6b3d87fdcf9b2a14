/** Lets SQL call the functions that work on heap strings. */
import { encode, returned, scratch, textOf } from "../../memory/mod.ts";
import type { SqlValue } from "../_table.ts";
import { strict, textValue } from "./arguments.ts";
import type { Scalar } from "./define.ts";

/** Puts a value on the heap until the call ends, and gives its start and end. */
export function place(value: SqlValue): [start: number, end: number] {
  const content = value instanceof Uint8Array ? value : encode(textValue(value));
  const start = scratch.add(content);
  return [start, start + content.length];
}

/** The string that a function has just given, by the convention of `give`. */
export function given(start: number): string {
  return textOf(start, returned.end);
}

/** A strict function that frees its heap strings when it returns. */
export function onHeap(call: Scalar): Scalar {
  return strict((...values) => {
    const mark = scratch.mark();
    try {
      return call(...values);
    } finally {
      scratch.release(mark);
    }
  });
}
