/** Opens a Parquet file: settles its fields, and plans the reading of those that are used. */
import { Window } from "../../io/mod.ts";
import { decode } from "../../memory/mod.ts";
import { Exit, ToolError, warnOnce, within } from "../../messages/mod.ts";
import { canBeMissing, MOST_COLUMNS, sameName } from "../../values/mod.ts";
import { columnNames, renamingDoubt } from "../_detect/names.ts";
import { asNullable, type Field } from "../fields.ts";
import type { InputOptions, TypedInput } from "../_format.ts";
import { unsupported } from "./faults.ts";
import { readFooter } from "./footer.ts";
import { columnTypeOf } from "./meanings.ts";
import { leavesOf, type Node, type RowGroup } from "./plan.ts";
import { type StoredColumn, storedColumns } from "./schema.ts";
import { SLICE_SIZE } from "./slice.ts";
import { sliceSource } from "./slice_source.ts";
import { store, type StoredFile } from "./stored_file.ts";

const MOST_NAMES_SHOWN = 20;

function refusal(problem: string): ToolError {
  return new ToolError(Exit.inputProcessing, problem);
}

function ownField({ node }: StoredColumn, name: string): Field {
  const type = columnTypeOf(node);
  const isLongDecimal = type === "S" && node.kind === "leaf" && node.meaning.kind === "decimal";
  if (!isLongDecimal) return asNullable({ name, type });
  return { name, type, alternative: asNullable({ name, type: "F" }) };
}

/** The place in the file of each field of `-d`: by name, or else by position. */
function placesOf(given: readonly Field[], names: readonly string[]): number[] {
  const places = given.map(({ name }) => names.findIndex((own) => sameName(own, name ?? "")));
  const unknown = given.find(({ name }, index) => name !== undefined && places[index] < 0);
  if (unknown === undefined) return places;
  const isInOrder = places.every((place, index) => place < 0 || place === index);
  if (isInOrder && given.length === names.length) return [...given.keys()];
  const more = names.length > MOST_NAMES_SHOWN ? " and more" : "";
  throw refusal(
    `it has no column ${unknown.name}; in -d, name some of its own ` +
      `(${
        names.slice(0, MOST_NAMES_SHOWN).join(", ")
      }${more}), or list all ${names.length} in order`,
  );
}

function givenField(field: Field, node: Node | undefined): Field {
  if (node === undefined) return field;
  const type = field.type ?? columnTypeOf(node);
  const viaText = type !== columnTypeOf(node);
  return { ...field, type, isNullable: canBeMissing(type), viaText };
}

function checkSupported(node: Node, groups: readonly RowGroup[]): void {
  const refuse = (title: string, feature: string) => {
    throw unsupported(`column ${title}: ${feature}`, "leave the column out, with -c or -d");
  };
  if (node.kind === "unsupported") return refuse(node.title, node.feature);
  if (node.kind !== "leaf") return node.children.forEach((child) => checkSupported(child, groups));
  for (const { chunks } of groups) {
    const { feature } = chunks[node.index];
    if (feature !== undefined) refuse(node.title, feature);
  }
}

async function plan(
  { name, blockSize }: Window,
  stored: StoredFile,
  given: readonly Field[],
  options: InputOptions,
): Promise<TypedInput> {
  const { metadata, groups } = await readFooter(stored);
  const columns = storedColumns(metadata);
  const titles = columns.map(({ title }) => title);
  const names = columnNames(titles);
  if (columns.length === 0) throw refusal("it has no columns");
  if (given.length === 0 && columns.length > MOST_COLUMNS) {
    throw refusal(`it has more than ${MOST_COLUMNS} columns; choose some with -d`);
  }
  const doubt = given.length === 0 && options.messageLimit > 0 && renamingDoubt(titles);
  if (doubt) warnOnce(`${name}: warning: ${doubt}`);
  const places = given.length === 0 ? [...columns.keys()] : placesOf(given, names);
  const nodes = places.map((place): Node | undefined => columns[place]?.node);
  const fields = given.length === 0
    ? columns.map((column, index) => ownField(column, names[index]))
    : given.map((field, index) => givenField(field, nodes[index]));
  const select = (used: readonly boolean[]) => {
    const wanted = nodes.filter((node, index): node is Node => node !== undefined && used[index]);
    within(name, () => wanted.forEach((node) => checkSupported(node, groups)));
    const source = sliceSource(stored, groups, wanted.flatMap(leavesOf), blockSize);
    return new Window(source, name, SLICE_SIZE);
  };
  return { fields, select, options: { parquet: { file: stored.file, nodes, groups } } };
}

export async function openParquet(
  window: Window,
  given: readonly Field[],
  options: InputOptions,
): Promise<TypedInput> {
  await window.require(4);
  if (window.length === 0) {
    throw new ToolError(Exit.inputRead, "it is empty, and so not a Parquet file");
  }
  if (!/^PAR[1E]/.test(decode(window.content.subarray(0, 4)))) {
    throw refusal("it is not a Parquet file; remove the attribute parquet to read text");
  }
  const stored = await store(window);
  try {
    return await plan(window, stored, given, options);
  } catch (error) {
    stored.close();
    throw error;
  }
}
