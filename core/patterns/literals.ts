import { Arena } from "../memory/arena.ts";

/** The literal text of compiled patterns, where the kernel can read it. It is never freed. */
export const literals = new Arena();
