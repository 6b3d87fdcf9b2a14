/**
 * Sorting an input: in memory, by blocks on disk, or by merging. `packer.ts` is a worker's part
 * while the input is read, and `sorter_side.ts` afterwards.
 */
export * from "./_blocks.ts";
export * from "./_by_value.ts";
export * from "./_in_memory.ts";
export * from "./_merge_inputs.ts";
