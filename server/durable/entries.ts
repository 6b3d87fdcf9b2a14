/** What a journal tells. docs/stored-formats.md lists it. */
import type { ImportPlan, OrderPlan } from "../../core/udb/mod.ts";

/** A change that gives the same result whenever it is made. */
export type Change =
  | { readonly type: "order"; readonly plan: OrderPlan }
  | { readonly type: "clear"; readonly table: string }
  | { readonly type: "alter"; readonly specText: string }
  /** A table has taken an import with `once=`. */
  | { readonly type: "tag"; readonly table: string; readonly tag: string }
  | { readonly type: "saved"; readonly stamps: readonly string[] };

/** The messages of a journal. Records of bytes belong to the `import` or the `vector` before them. */
export type Entry =
  | Change
  /** Frames of rows follow. */
  | { readonly type: "import"; readonly plan: ImportPlan }
  /** One byte for each row follows, which tells if it is set, and then the rows in frames. */
  | { readonly type: "vector"; readonly table: string };
