/** Column specs, `Type[,Attribute...]:Name`, as `-d`, `-eval`, `-var` and spec files write them. */
import { splitAttributes } from "../cli/mod.ts";
import { suggestion, usageError } from "../messages/mod.ts";
import { type Column, COLUMN_TYPES, type ColumnType } from "./_types.ts";

export const MOST_COLUMNS = 2048;
export const LONGEST_NAME = 31;

export function parseType(text: string): ColumnType {
  const type = COLUMN_TYPES.find((type) => type === text.toUpperCase());
  if (type === undefined) {
    throw usageError(`unknown type "${text}"; the types are ${COLUMN_TYPES.join(", ")}`);
  }
  return type;
}

export function checkName(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name) && name.length <= LONGEST_NAME) return name;
  throw usageError(
    `"${name}" is not a valid name; use up to ${LONGEST_NAME} letters, digits and _, ` +
      "with no digit first",
  );
}

/** The three parts of a spec, none of them checked yet. */
export function splitSpec(spec: string): { type: string; attributes: string[]; name: string } {
  const [, type, attributes, name] = spec.match(/^([^,:]*),?([^:]*):?(.*)$/s)!;
  return { type, attributes: splitAttributes(attributes), name };
}

/** Reads a plain `Type:Name`. */
export function parseColumn(spec: string): Column {
  const { type, attributes, name } = splitSpec(spec);
  if (!spec.includes(":")) throw usageError(`"${spec}" needs a type, as in s:${spec}`);
  if (attributes.length > 0) throw usageError(`"${spec}": no attributes are allowed here`);
  return { type: parseType(type), name: checkName(name) };
}

/** Names are compared without regard to case. */
export function sameName(first: string, second: string): boolean {
  return first.toLowerCase() === second.toLowerCase();
}

export function indexOfName(items: readonly { name: string }[], name: string): number {
  return items.findIndex((item) => sameName(item.name, name));
}

/** The index of the item called `name`. Its absence is an error that suggests another. */
export function requireName(
  items: readonly { name: string }[],
  name: string,
  kind = "column",
): number {
  const index = indexOfName(items, name);
  if (index >= 0) return index;
  throw usageError(`no ${kind} "${name}"${suggestion(name, items.map((item) => item.name))}`);
}

/** Refuses a list that is too long, or that has a name twice. */
export function checkColumns(columns: readonly { name: string }[]): void {
  if (columns.length > MOST_COLUMNS) throw usageError(`more than ${MOST_COLUMNS} columns`);
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(name.toLowerCase())) throw usageError(`column "${name}" is defined twice`);
    seen.add(name.toLowerCase());
  }
}
