/**
 * The heap, which is one WebAssembly memory for each thread, and the kernel that works on it. A
 * string is two addresses there. Computed strings go to `scratch`, and output to an
 * `OutputBuffer`.
 */
export * from "./_arena.ts";
export * from "./_ascii.ts";
export * from "./_heap.ts";
export * from "./_kernel.ts";
export * from "./_kernel_layouts.ts";
export * from "./_output_buffer.ts";
export * from "./_text.ts";
