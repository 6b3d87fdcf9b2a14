// What the kernel calls in JavaScript: see `callbacks` in core/memory/kernel.ts.

export declare function printCell(column: u32, cell: usize, out: usize): usize;
