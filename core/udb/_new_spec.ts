/** The spec file that `-imp,key=` writes for a database that has none. */
import { causeOf, Exit, ToolError, usageError } from "../messages/mod.ts";
import { checkName, type Column, sameName } from "../values/mod.ts";
import { isFile } from "./_target.ts";

/** A spec file of one table, which is not yet written. */
export interface NewSpec {
  readonly path: string;
  readonly table: string;
  /** The sections that are about the whole database. */
  readonly head: string;
  readonly tableSection: string;
}

export interface Layout {
  readonly key: readonly Column[];
  /** The columns other than the key's. */
  readonly values: readonly Column[];
  /** The one of those that is the `tkey`. */
  readonly time?: Column;
  readonly isDurable?: boolean;
}

function section(title: string, words: readonly string[]): string {
  return [title, ...words.map((word) => `  ${word}`), ""].join("\n");
}

export function newSpec(
  path: string,
  table: string,
  servers: readonly string[],
  { key, values, time, isDurable }: Layout,
): NewSpec {
  const specOf = (column: Column) =>
    `${column.type.toLowerCase()}${column === time ? ",tkey" : ""}:${checkName(column.name)}`;
  const serverSection = servers.length > 0 ? section("@Server:", servers) : "";
  return {
    path,
    table,
    head: serverSection + (isDurable ? "@Durable\n" : "") + section("@PKey:", key.map(specOf)),
    tableSection: section(`@Table:${checkName(table)}`, values.map(specOf)),
  };
}

/** The text of one file with all these tables. Of two with one name, the first counts. */
export function specTextOf(specs: readonly NewSpec[]): string {
  const [{ path, head }] = specs;
  if (!specs.every((spec) => sameName(spec.head, head))) {
    throw usageError(
      `the imports that write ${path} need the same key= and the same -server, and all or none durable`,
    );
  }
  const tables = specs.filter((spec) =>
    spec === specs.find(({ table }) => sameName(table, spec.table))
  );
  return head + tables.map(({ tableSection }) => tableSection).join("");
}

/** Unlike a rename, a link leaves the file of an import that came first. Nobody sees half a file. */
function publish(path: string, text: string): void {
  const draft = `${path}.${crypto.randomUUID()}`;
  Deno.writeTextFileSync(draft, text);
  try {
    Deno.linkSync(draft, path);
  } catch (error) {
    if (error instanceof Deno.errors.AlreadyExists) return;
    // Some file systems have no hard links.
    Deno.writeTextFileSync(path, text, { createNew: true });
  } finally {
    Deno.removeSync(draft);
  }
}

/** Writes each file, unless it has appeared in the meantime. */
export function writeSpecs(specs: readonly NewSpec[]): void {
  const files = [...Map.groupBy(specs, ({ path }) => path)]
    .map(([path, tables]) => ({ path, text: specTextOf(tables) }));
  for (const { path, text } of files) {
    try {
      Deno.mkdirSync(path.replace(/[^/]*$/, "") || ".", { recursive: true });
      publish(path, text);
    } catch (error) {
      if (error instanceof Deno.errors.AlreadyExists && isFile(path)) continue;
      throw new ToolError(
        Exit.outputOpen,
        `cannot write the spec file ${path}: ${causeOf(error)}; name another with spec=`,
      );
    }
  }
}
