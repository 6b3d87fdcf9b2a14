/** Copies a table out of an SQLite file that cannot be attached, as one in UTF-16 cannot. */
import { type Database, inserter, rowsOf } from "./_database.ts";
import { Results } from "./_results.ts";
import { reading } from "./_stored.ts";
import type { StoredTable } from "./_table.ts";
import { quoteName } from "./_tokens.ts";

/** No pragma tells a column's collation, but the column of a compound query inherits it. */
function collationOf(source: Database, table: string, column: string): string {
  const probe = source.prepare(
    "SELECT iif(probe = 'A', 'NOCASE', iif(probe = 'a ', 'RTRIM', 'BINARY')) " +
      `FROM (SELECT ${column} AS probe FROM ${table} WHERE 0 UNION ALL SELECT 'a' LIMIT 1)`,
  );
  return rowsOf(probe)[0][0] as string;
}

/** Makes the table that the SQL text `target` names, with the same affinities and collations. */
export function copyForeign({ stored }: StoredTable, database: Database, target: string): void {
  reading(stored.path, (source) => {
    const table = `main.${quoteName(stored.table)}`;
    const all = `SELECT * FROM ${table}`;
    const definitions = source.prepare(all).columns().map(({ name, type }) => {
      const declared = type === null || /^any$/i.test(type) ? "" : quoteName(type);
      return `${quoteName(name)} ${declared} COLLATE ${
        collationOf(source, table, quoteName(name))
      }`;
    });
    database.exec(`CREATE TABLE ${target} (${definitions.join(", ")})`);
    const { insert, finish } = inserter(database, target, definitions.map(() => "?"));
    for (const rows of new Results(source).run(all, true).batches()) insert(rows.flat());
    finish();
  });
}
