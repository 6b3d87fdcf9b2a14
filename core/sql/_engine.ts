/** Runs queries over tables from any source. It knows nothing of files or of a command line. */
import { causeOf, debugging, ToolError, warn } from "../messages/mod.ts";
import { foldCase } from "../values/mod.ts";
import { type Database, openDatabase, readOnlyAddress, rowsOf } from "./_database.ts";
import { explainFailure, queryError } from "./_failures.ts";
import { createTable, fillTable } from "./_filling.ts";
import { copyForeign } from "./_foreign_copy.ts";
import { defineFunctions, functionName, type SqlFunction } from "./_functions/define.ts";
import { SQL_FUNCTIONS } from "./_functions/q.ts";
import { oracleOf } from "./_pushdown/oracle.ts";
import type { Pushed } from "./_pushdown/planner.ts";
import { type Query, withTableNames } from "./_query.ts";
import { type Result, Results } from "./_results.ts";
import { writeWhole } from "./_stored.ts";
import type { LoadedColumns, Resolve, SqlTable, StoredTable } from "./_table.ts";
import { quoteName } from "./_tokens.ts";

/** What a query could have named. */
export interface Names {
  readonly columns: readonly string[];
  readonly functions: readonly string[];
}

export interface EngineOptions {
  readonly resolve: Resolve;
  /** All the queries that will run. A table gets only the columns that they name. Default: all. */
  readonly queries?: readonly Query[];
  /** How many SQLite files are read in place. The tables of further ones are copied. */
  readonly mostAttached?: number;
  /** The functions that queries have besides SQLite's own. Default: those of q. */
  readonly functions?: readonly SqlFunction[];
  /** Whether a name in double quotes must be a column's. Otherwise it may be a string. */
  readonly isStrict?: boolean;
  /** Whether a number is seconds since 1970, beside a date or in SQLite's functions of dates. */
  readonly readsDates?: boolean;
  /** Gives a message of its own for a complaint of SQLite's, if it has one. */
  readonly advise?: (problem: string, names: Names) => Promise<string | undefined>;
  /** How many threads may read a table. Default: as the environment says. */
  readonly threads?: number;
  /** Whether the engine may filter, group and cut rows before SQLite gets them. Default: it may. */
  readonly pushesDown?: boolean;
  /** Hears what is done with a table's rows before SQLite gets them. */
  readonly onPushdown?: (table: SqlTable, steps: string) => void;
}

/** A table as a query uses it. */
export interface Binding {
  readonly table: SqlTable;
  /** A name that no other table has. */
  readonly name: string;
  /** The indexes of the columns that are loaded. */
  readonly wanted: readonly number[];
}

interface Entry extends Binding {
  /** How SQL refers to it. */
  readonly target: string;
  isFilled: boolean;
}

export interface Planned {
  readonly sql: string;
  readonly titles: readonly string[];
  readonly pushed?: ReadonlyMap<string, Pushed>;
}

/** A query with none of these needs every row, and is spared the loading of the parser. */
const MAY_NARROW = /\b(where|on|group|distinct|limit)\b|\(/i;
const MAY_HAVE_TIMES = /'\d|\d-\d+-\d|(date|time|julianday|unixepoch)\s*\(/i;
/** Tables past this size spill to a file, which SQLite unlinks as soon as it has opened it. */
const TABLE_KILOBYTES = 512 * 1024;
/** The sorter goes by the cache of `main`, and is fastest on runs that fit the processor's cache. */
const SORT_KILOBYTES = 1024;
const PAGE_SIZE = 32768;
/** SQLite's limit is 10, and one is needed to copy or to save. */
const MOST_ATTACHED = 9;

export class Engine {
  private readonly database: Database;
  private readonly results: Results;
  /** By label, and by each name that a query has used. */
  private readonly entries = new Map<string, Entry>();
  private readonly found = new Map<string, Entry>();
  private readonly schemas = new Map<string, string>();
  private functionProblem?: string;

  constructor(private readonly options: EngineOptions) {
    this.database = openDatabase("", options);
    this.results = new Results(this.database);
    // SQLite's sorter gets no threads: with them, ties would fall differently from run to run.
    this.database.exec(`
      PRAGMA cache_size = -${SORT_KILOBYTES};
      PRAGMA temp.page_size = ${PAGE_SIZE}; PRAGMA temp.cache_size = -${TABLE_KILOBYTES};
      PRAGMA temp.journal_mode = MEMORY; PRAGMA threads = 0`);
  }

  /** Finds the tables of a query and their columns, but loads no rows. */
  async bind(query: Query): Promise<Binding[]> {
    const entries = await this.entriesOf(query);
    return [...new Set(entries)].filter((entry) => entry !== undefined);
  }

  /** Throws if SQLite would refuse the query. Returns its text as SQLite gets it. */
  async check(query: Query): Promise<string> {
    const entries = await this.entriesOf(query);
    const sql = this.rewrite(query, entries.map((entry) => entry?.target));
    await defineFunctions(
      this.database,
      this.options.functions ?? SQL_FUNCTIONS,
      (problem) => this.functionProblem ??= problem,
      query.calls,
    );
    await this.attempt(() => this.database.prepare(sql));
    return sql;
  }

  async run(query: Query): Promise<Result> {
    const { sql, titles, pushed } = await this.plan(query);
    await this.fill(pushed);
    const result = await this.attempt(() => this.results.run(sql, query.isSelect));
    return { ...result, columns: titles };
  }

  /** Checks a query, and settles what SQLite is to run, and on which rows. */
  async plan(query: Query): Promise<Planned> {
    let sql = await this.check(query);
    const tables = this.unfilled;
    const hasDerived = [...tables.values()].flat().some(({ isDerived }) => isDerived);
    if (hasDerived && query.names === undefined) {
      sql = (await import("./_stars.ts")).withoutDerivedInStars(sql, tables);
    }
    const statement = await this.attempt(() => this.database.prepare(sql));
    const titles = statement.columns().map(({ name }) => name);
    if (this.options.readsDates && MAY_HAVE_TIMES.test(sql)) {
      sql = (await import("./_times.ts")).withSecondsAsTimes(sql, tables);
    }
    // A further query would find the tables with too few rows.
    const isWorthTrying = this.options.queries?.length === 1 && query.isSelect && tables.size > 0 &&
      MAY_NARROW.test(sql) && (this.options.pushesDown ?? !debugging("nopushdown"));
    if (!isWorthTrying) return { sql, titles };
    const { planPushdown } = await import("./_pushdown/planner.ts");
    const oracle = oracleOf(this.database, this.options.functions !== undefined);
    const planned = planPushdown(sql, tables, oracle);
    for (const { name, table } of this.entries.values()) {
      const { steps = [] } = planned.pushed.get(name) ?? {};
      if (steps.length > 0) this.options.onPushdown?.(table, steps.join("; "));
    }
    return { ...planned, titles };
  }

  /** Writes the tables of some queries to an SQLite file, and returns the queries to run on that. */
  async save(path: string, queries: readonly Query[]): Promise<string[]> {
    const rewritten: string[] = [];
    for (const query of queries) {
      const entries = await this.entriesOf(query);
      rewritten.push(this.rewrite(query, entries.map((entry) => entry && quoteName(entry.name))));
    }
    await this.fill();
    await writeWhole(path, (draft) => {
      this.database.prepare("ATTACH ? AS saved").run(draft);
      this.database.exec("PRAGMA saved.journal_mode = MEMORY");
      for (const { name, target } of this.entries.values()) {
        this.copy(target, `saved.${quoteName(name)}`);
      }
      this.database.exec("DETACH saved");
    });
    return rewritten;
  }

  close(): void {
    this.database.close();
  }

  private rewrite(query: Query, names: readonly (string | undefined)[]): string {
    return withTableNames(
      query,
      query.tables.map(({ start, end }, index) => names[index] ?? query.sql.slice(start, end)),
    );
  }

  /** An entry for each table of a query, or none where the table is SQLite's or a statement's own. */
  private async entriesOf(query: Query): Promise<(Entry | undefined)[]> {
    const entries: (Entry | undefined)[] = [];
    for (const { text } of query.tables) {
      if (!this.found.has(text) && !this.isOwnTable(text)) {
        const table = await this.options.resolve(text);
        const entry = this.entries.get(table.label) ?? await this.attempt(() => this.enter(table));
        this.entries.set(table.label, entry);
        this.found.set(text, entry);
      }
      entries.push(this.found.get(text));
    }
    return entries;
  }

  private isOwnTable(name: string): boolean {
    if (/^(sqlite_(temp_)?(master|schema)|pragma_\w+)$/i.test(name)) return true;
    const created = this.database.prepare(
      "SELECT 1 FROM (SELECT name FROM sqlite_schema UNION ALL SELECT name FROM sqlite_temp_schema) " +
        "WHERE name = ? COLLATE NOCASE",
    );
    return rowsOf(created, name).length > 0 && !this.isTaken(name);
  }

  private isTaken(name: string): boolean {
    return [...this.entries.values()].some((entry) => foldCase(entry.name) === foldCase(name));
  }

  private isNamed(column: string): boolean {
    return this.options.queries?.some(({ names }) => names?.has(foldCase(column)) ?? true) ?? true;
  }

  private enter(table: SqlTable): Entry {
    let name = table.name;
    for (let count = 2; this.isTaken(name) || this.isOwnTable(name); count++) {
      name = `${table.name}_${count}`;
    }
    // The schema keeps a table of the same name in WITH from standing in for it.
    const target = `temp.${quoteName(name)}`;
    const all = [...table.columns.keys()];
    if ("stored" in table && table.stored.isUtf16) {
      copyForeign(table, this.database, target);
      return { table, name, target, wanted: all, isFilled: true };
    }
    if ("stored" in table) {
      return { table, name, target: this.attach(table, target), wanted: all, isFilled: true };
    }
    const named = all.filter((index) => this.isNamed(table.columns[index].name));
    const wanted = named.length > 0 ? named : all.slice(0, 1);
    createTable(this.database, target, table, wanted);
    return { table, name, target, wanted, isFilled: false };
  }

  /** Returns how SQL refers to the table: in its own file, or as `copy`. */
  private attach({ stored: { path, table } }: StoredTable, copy: string): string {
    const { database, schemas } = this;
    const schema = schemas.get(path) ?? `file${schemas.size + 1}`;
    const target = `${schema}.${quoteName(table)}`;
    if (schemas.has(path)) return target;
    database.prepare(`ATTACH ? AS ${schema}`).run(readOnlyAddress(path));
    if (schemas.size < Math.min(this.options.mostAttached ?? Infinity, MOST_ATTACHED)) {
      schemas.set(path, schema);
      return target;
    }
    this.copy(target, copy);
    database.exec(`DETACH ${schema}`);
    return copy;
  }

  private copy(source: string, target: string): void {
    this.database.prepare(`CREATE TABLE ${target} AS SELECT * FROM ${source}`).run();
  }

  /** The columns of each table that has yet to be loaded. */
  private get unfilled(): LoadedColumns {
    const entries = [...this.entries.values()];
    return new Map(
      entries.flatMap(({ name, table, isFilled }) =>
        !isFilled && "load" in table ? [[name, table.columns]] : []
      ),
    );
  }

  private async fill(pushed?: Planned["pushed"]): Promise<void> {
    for (const entry of this.entries.values()) {
      const { table, name, target, wanted, isFilled } = entry;
      entry.isFilled = true;
      if (!isFilled && "load" in table) {
        await this.attempt(() =>
          fillTable(this.database, target, table, wanted, {
            pushed: pushed?.get(name),
            threads: this.options.threads,
          })
        );
      }
    }
  }

  /** Words the failures of SQLite and of our functions. */
  private async attempt<Value>(action: () => Value | Promise<Value>): Promise<Value> {
    this.functionProblem = undefined;
    try {
      const value = await action();
      if (this.functionProblem === undefined) return value;
    } catch (error) {
      if (this.functionProblem === undefined) {
        if (error instanceof ToolError) throw error;
        const [problem, columns] = [causeOf(error), this.columnNames];
        const advice = await this.options.advise?.(problem, {
          columns,
          functions: this.functionNames,
        });
        throw advice ? queryError(advice) : explainFailure(problem, columns, this.readsLog);
      }
    }
    throw queryError(this.functionProblem!);
  }

  private get readsLog(): boolean {
    return [...this.entries.values()].some(({ table }) => "load" in table && table.facts?.isLog);
  }

  private get functionNames(): string[] {
    const builtIn = rowsOf(this.database.prepare("SELECT name FROM pragma_function_list")).flat();
    return [...(this.options.functions ?? SQL_FUNCTIONS).map(functionName), ...builtIn.map(String)];
  }

  private get columnNames(): string[] {
    return [...this.entries.values()].flatMap(({ table }) => table.columns.map(({ name }) => name));
  }
}

/** An `onPushdown` for a person to read. */
export function tellOfPushdown({ label }: SqlTable, steps: string): void {
  warn(`${label}: pushed down: ${steps}`);
}
