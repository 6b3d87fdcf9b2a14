/** The WebAssembly kernel, working on this thread's heap. Its source is in `kernel/`. */
import { memory } from "./_heap.ts";
import { type Kernel, KERNEL_BASE64 } from "./_kernel_binary.ts";

/** What the kernel calls back. The text writer sets it before it runs. */
export const callbacks = {
  /** Prints a cell that the kernel has no fast way for, and returns the end of the text. */
  printCell: (_column: number, _cell: number, out: number): number => out,
  /** Tells the kind of a cell that the kernel has no fast way for. The profiler sets it. */
  classify: (_start: number, _end: number, _key: number): number => 0,
};

export const kernel = new WebAssembly.Instance(
  new WebAssembly.Module(Uint8Array.fromBase64(KERNEL_BASE64)),
  {
    env: { memory },
    host: {
      printCell: (column: number, cell: number, out: number) =>
        callbacks.printCell(column, cell, out),
      classify: (start: number, end: number, key: number) => callbacks.classify(start, end, key),
    },
  },
).exports as unknown as Kernel;
