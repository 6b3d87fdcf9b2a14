// What the kernel calls in JavaScript: see `callbacks` in core/memory/_kernel.ts.

export declare function printCell(column: u32, cell: usize, out: usize): usize;

/** Returns the kind of a text, and writes its key at `key` if it has one. */
export declare function classify(start: usize, end: usize, key: usize): u32;
