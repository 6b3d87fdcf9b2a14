/** Turns the schema of a Parquet file into columns. Structs flatten, as the objects of JSON do. */
import type { FileMetaData, ParquetType, SchemaElement, SchemaTree } from "hyparquet";
import { parquetSchema } from "hyparquet/src/metadata.js";
import { DEEPEST_COLUMN } from "../_detect/json_keys.ts";
import { damaged } from "./faults.ts";
import { meaningOf } from "./meanings.ts";
import type { Leaf, Node } from "./plan.ts";

export interface StoredColumn {
  /** The names that lead to it, with dots between them. */
  readonly title: string;
  readonly node: Node;
}

/** The levels of the group that holds a part of the schema. */
type Levels = Pick<Leaf, "defined" | "repeated">;

const SIZES: Partial<Record<ParquetType, number>> = {
  INT32: 4,
  INT64: 8,
  INT96: 12,
  FLOAT: 4,
  DOUBLE: 8,
};

function annotationOf({ logical_type, converted_type }: SchemaElement): string | undefined {
  return logical_type?.type ?? converted_type;
}

function isRepeated({ element }: SchemaTree): boolean {
  return element.repetition_type === "REPEATED";
}

function itemLevels({ defined, repeated }: Levels): Levels {
  return { defined: defined + 1, repeated: repeated + 1 };
}

/** The rules by which the format keeps lists of two levels readable. */
function isOwnItem(list: SchemaTree, repeated: SchemaTree): boolean {
  const { element: { name }, children } = repeated;
  return children.length !== 1 || isRepeated(children[0]) || name === "array" ||
    name === `${list.element.name}_tuple`;
}

class SchemaReader {
  leafCount = 0;

  constructor(private readonly metadata: FileMetaData) {}

  /** A member of a group. One that is repeated, with no annotation around it, is a list. */
  member(tree: SchemaTree, outer: Levels): Node {
    if (!isRepeated(tree)) {
      const isOptional = tree.element.repetition_type === "OPTIONAL";
      return this.value(tree, { ...outer, defined: outer.defined + Number(isOptional) });
    }
    const item = itemLevels(outer);
    return { kind: "list", ...item, defined: outer.defined, children: [this.value(tree, item)] };
  }

  private value(tree: SchemaTree, levels: Levels): Node {
    const { element, children, path } = tree;
    const { defined } = levels;
    if (children.length === 0) return this.leaf(tree, levels);
    const annotation = annotationOf(element);
    const [inner] = children;
    const item = itemLevels(levels);
    const wraps = children.length === 1 && isRepeated(inner);
    const isMap = annotation === "MAP" || annotation === "MAP_KEY_VALUE";
    if (wraps && isMap && inner.children.length === 2) {
      const pair = inner.children.map((child) => this.member(child, item));
      return { kind: "map", ...item, defined, children: pair };
    }
    // A map without values is a list of its keys.
    if (wraps && (isMap || annotation === "LIST")) {
      const child = isOwnItem(tree, inner)
        ? this.value(inner, item)
        : this.member(inner.children[0], item);
      return { kind: "list", ...item, defined, children: [child] };
    }
    const members = children.map((child) => this.member(child, levels));
    if (annotation === "VARIANT") {
      return { kind: "unsupported", defined, title: path.join("."), feature: "the VARIANT type" };
    }
    const names = children.map(({ element }) => element.name);
    return { kind: "struct", defined, names, children: members };
  }

  private leaf({ element, path }: SchemaTree, levels: Levels): Leaf {
    const { type: physical, type_length: length = 0 } = element;
    const title = path.join(".");
    const isFixed = physical === "FIXED_LEN_BYTE_ARRAY";
    if (physical === undefined || (isFixed && !(length > 0))) {
      throw damaged(`its footer gives column ${title} no valid type`);
    }
    const index = this.leafCount++;
    const size = isFixed ? length : SIZES[physical] ?? 0;
    const meaning = meaningOf(element, () => this.magnitude(index, element));
    return { kind: "leaf", ...levels, index, title, physical, size, meaning };
  }

  private magnitude(index: number, element: SchemaElement): number {
    // Only under the older annotation does the library scale the statistics of a decimal.
    if (element.converted_type !== "DECIMAL") return Infinity;
    return this.metadata.row_groups.reduce((largest, { columns }) => {
      const { statistics, num_values } = columns[index]?.meta_data ?? {};
      if (!num_values || statistics?.null_count === num_values) return largest;
      const ends = [statistics?.min_value, statistics?.max_value];
      return Math.max(
        largest,
        ...ends.map((end) => typeof end === "number" ? Math.abs(end) : Infinity),
      );
    }, 0);
  }
}

function flatten(node: Node, path: readonly string[]): StoredColumn[] {
  if (node.kind !== "struct" || path.length >= DEEPEST_COLUMN) {
    return [{ title: path.join("."), node }];
  }
  return node.children.flatMap((child, index) => flatten(child, [...path, node.names[index]]));
}

function treeOf(metadata: FileMetaData): SchemaTree {
  try {
    if (metadata.schema.every(({ name }) => name !== undefined)) return parquetSchema(metadata);
  } catch {
    // It is reported below.
  }
  throw damaged("its schema is not valid");
}

export function storedColumns(metadata: FileMetaData): StoredColumn[] {
  const reader = new SchemaReader(metadata);
  const columns = treeOf(metadata).children.flatMap((tree) =>
    flatten(reader.member(tree, { defined: 0, repeated: 0 }), [tree.element.name])
  );
  const types = metadata.schema.filter(({ num_children }, at) => at > 0 && !num_children);
  const fits = metadata.row_groups.every(({ columns }) =>
    columns.length === reader.leafCount &&
    columns.every(({ meta_data }, at) => !meta_data || meta_data.type === types[at].type)
  );
  if (!fits) throw damaged("its row groups do not have the columns of its schema");
  return columns;
}
