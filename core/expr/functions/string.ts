/** Functions of strings. */
import { kernel } from "../../memory/kernel.ts";
import { call, native } from "../tree.ts";
import type { ExpressionFunction } from "./call.ts";

function hashText(start: number, end: number): number {
  return kernel.murmur3(start, end, 0) >>> 0;
}

export const STRING_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "SLeng(Text)",
    help: "The length in bytes.",
    bind: (args) => native("integer", (start, end) => `${end} - ${start}`, args.string(0)),
  },
  {
    syntax: "SHash(Text)",
    help: "A 32-bit hash: MurmurHash3 with seed 0.",
    bind: (args) => call("integer", hashText, args.string(0)),
  },
];
