/** What the footer of a Parquet file tells, as plain data that a thread can be sent. */
import type { CompressionCodec, ParquetType } from "hyparquet";
import type { FileState } from "../../io/mod.ts";

/** What the stored values of a column stand for. */
export type Meaning =
  | { readonly kind: "signed" | "unsigned" | "float" | "float16" | "boolean" }
  | { readonly kind: "bytes" | "json" | "uuid" | "interval" }
  | { readonly kind: "decimal"; readonly scale: number; readonly type: "LS" | "F" | "S" }
  | { readonly kind: "date" | "int96" }
  | { readonly kind: "time" | "timestamp" | "instant"; readonly perSecond: number };

/** The levels are those of the Dremel paper. */
interface Levels {
  /** The definition level from which a value is not null. */
  readonly defined: number;
}

/** A stored column. */
export interface Leaf extends Levels {
  readonly kind: "leaf";
  /** Its place among the chunks of a row group. */
  readonly index: number;
  /** Its path, for messages. */
  readonly title: string;
  readonly physical: ParquetType;
  /** The bytes of a value, or 0 where that varies. */
  readonly size: number;
  readonly meaning: Meaning;
  /** The highest repetition level. */
  readonly repeated: number;
}

export interface Struct extends Levels {
  readonly kind: "struct";
  readonly names: readonly string[];
  readonly children: readonly Node[];
}

/** A list has one child, and a map two. Either has items from one level above `defined`. */
export interface Collection extends Levels {
  readonly kind: "list" | "map";
  /** The repetition level of each item but the first. */
  readonly repeated: number;
  readonly children: readonly Node[];
}

/** A part of the schema that cannot be read. It matters only if the command uses it. */
export interface Unsupported extends Levels {
  readonly kind: "unsupported";
  readonly title: string;
  readonly feature: string;
}

export type Node = Leaf | Struct | Collection | Unsupported;

/** The pages of one leaf in one row group. */
export interface Chunk {
  readonly start: number;
  readonly end: number;
  /** How far its last page may reach, where the writer has understated `end`. */
  readonly limit: number;
  readonly codec: CompressionCodec;
  /** About how many bytes its values take as text, and no less than its pages do. */
  readonly textSize: number;
  /** A feature that keeps it from being read. */
  readonly feature?: string;
}

export interface RowGroup {
  readonly rows: number;
  readonly chunks: readonly Chunk[];
}

export interface ParquetPlan {
  /** The file itself, or a temporary copy. */
  readonly file: FileState;
  /** The values of each field of the layout. An unwanted field may have none. */
  readonly nodes: readonly (Node | undefined)[];
  readonly groups: readonly RowGroup[];
}

export function leavesOf(node: Node): Leaf[] {
  if (node.kind === "unsupported") return [];
  return node.kind === "leaf" ? [node] : node.children.flatMap(leavesOf);
}
