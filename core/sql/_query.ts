/** Finds the tables and the columns that a query names. A table's name may be a bare path. */
import { ToolError } from "../messages/mod.ts";
import { foldCase } from "../values/mod.ts";
import { QueryError, SqlExit } from "./_failures.ts";
import { matchAt, type Token, tokenAt } from "./_tokens.ts";

export interface Query {
  /** Without a last semicolon. */
  readonly sql: string;
  /** The names after FROM and JOIN, in order, except those that WITH defines. */
  readonly tables: readonly Token[];
  /** Every word that could be a column, folded, or nothing if all columns are needed. */
  readonly names?: ReadonlySet<string>;
  /** The words that precede a parenthesis, folded. */
  readonly calls: ReadonlySet<string>;
  /** Whether it is a SELECT or VALUES, and so changes nothing. */
  readonly isSelect: boolean;
}

const BARE_PATH = /[^\s,;()]+/y;
const SUBQUERY_STARTS = ["select", "with", "values"];
const CHANGES = ["insert", "replace", "update", "delete"];
/** The words that end a list of tables. None of them can be an alias. */
const AFTER_TABLES = new Set(
  "select values where group having order limit union intersect except returning set".split(" "),
);
/** After any other token, a star multiplies or is that of count(*). */
const BEFORE_STAR = ["select", "distinct", "all", "returning", ",", "."];

/** What a comma separates, at one depth of parentheses. */
type List = "tables" | "definitions" | "other";

/** A token as the grammar sees it: what is in quotes is never a keyword or a symbol. */
function keyOf(token: Token | undefined): string {
  return token === undefined || token.kind === "quoted" ? "" : foldCase(token.text);
}

class QueryScanner {
  private readonly tables: Token[] = [];
  private readonly defined = new Set<string>();
  private readonly names = new Set<string>();
  private readonly calls = new Set<string>();
  private readonly lists: List[] = ["other"];
  private expected?: "table" | "definition";
  private previous = "";
  private needsAll = false;
  private verb?: string;

  constructor(private readonly sql: string) {}

  scan(): Query {
    const { sql, names, calls } = this;
    let end = 0;
    for (let token = tokenAt(sql, 0); token !== undefined; token = tokenAt(sql, end)) {
      if (keyOf(token) === ";" && this.verb !== "create") {
        this.refuseMore(token);
        break;
      }
      end = this.expected === "table" ? this.takeTable(token) : this.take(token);
    }
    if (this.expected === "table") throw missingTable();
    const isSelect = this.verb === "select" || this.verb === "values";
    return {
      sql: sql.slice(0, end),
      tables: this.tables.filter(({ text }) => !this.defined.has(foldCase(text))),
      names: this.needsAll || !isSelect ? undefined : names,
      calls,
      isSelect,
    };
  }

  private refuseMore(semicolon: Token): void {
    let token: Token | undefined = semicolon;
    while (keyOf(token) === ";") token = tokenAt(this.sql, token!.end);
    if (token === undefined) return;
    throw new QueryError(
      SqlExit.other,
      "a query is one statement; give each statement as a query of its own",
    );
  }

  private setList(list: List): void {
    this.lists[this.lists.length - 1] = list;
  }

  /** Takes what stands where a table may, and returns its end. */
  private takeTable(token: Token): number {
    const { sql } = this;
    this.previous = "";
    if (keyOf(token) === "(") {
      const isSubquery = SUBQUERY_STARTS.includes(keyOf(tokenAt(sql, token.end)));
      this.lists.push(isSubquery ? "other" : "tables");
      if (isSubquery) this.expected = undefined;
      return token.end;
    }
    this.expected = undefined;
    const path = matchAt(BARE_PATH, sql, token.start);
    const end = token.start + path.length;
    // Brackets that are followed by more, as in [ab].csv, are a pattern and not quotes.
    const isQuoted = token.kind === "quoted" && (path[0] !== "[" || end <= token.end);
    if (path === "") throw missingTable();
    const table = isQuoted ? token : { ...token, text: path, end };
    const isFunction = keyOf(tokenAt(sql, table.end)) === "(";
    if (!isFunction) this.tables.push(table);
    return table.end;
  }

  private take(token: Token): number {
    const key = keyOf(token);
    if (token.kind !== "symbol") this.names.add(foldCase(token.text));
    if (this.expected === "definition" && key !== "recursive") {
      this.defined.add(foldCase(token.text));
      this.expected = undefined;
    } else if (token.kind === "symbol") {
      this.takeSymbol(key);
    } else {
      this.takeWord(key, token);
    }
    this.previous = key;
    return token.end;
  }

  private takeSymbol(symbol: string): void {
    const { lists, previous } = this;
    if (symbol === "(") {
      this.calls.add(previous);
      lists.push("other");
    }
    if (symbol === ")" && lists.length > 1) lists.pop();
    if (symbol === "*") this.needsAll ||= BEFORE_STAR.includes(previous);
    if (symbol === "," && lists.at(-1) === "tables") this.expected = "table";
    if (symbol === "," && lists.at(-1) === "definitions") this.expected = "definition";
  }

  private takeWord(word: string, token: Token): void {
    const isStatement = ["select", "values", ...CHANGES].includes(word);
    if (
      this.lists.length === 1 && (this.verb === undefined || (this.verb === "with" && isStatement))
    ) {
      this.verb = word;
    }
    if (this.previous === ".") return;
    if (word === "natural") this.needsAll = true;
    if (word === "regexp") this.calls.add(word);
    if (word === "join" || (word === "from" && this.previous !== "distinct")) {
      this.setList("tables");
      this.expected = "table";
    } else if (word === "with" && (this.previous === "(" || this.isDefinition(token))) {
      this.setList("definitions");
      this.expected = "definition";
    } else if (AFTER_TABLES.has(word) || (word === "window" && this.isDefinition(token))) {
      this.setList("other");
    }
  }

  /** WITH and WINDOW may also be the names of columns. As keywords, they have a name and AS or ( next. */
  private isDefinition(keyword: Token): boolean {
    const name = tokenAt(this.sql, keyword.end);
    if (name === undefined || name.kind === "symbol" || keyOf(name) === "from") return false;
    return keyOf(name) === "recursive" || ["as", "("].includes(keyOf(tokenAt(this.sql, name.end)));
  }
}

function missingTable(): ToolError {
  return new ToolError(SqlExit.noTableName, "FROM or JOIN lacks a table name; give a file, or -");
}

export function parseQuery(sql: string): Query {
  return new QueryScanner(sql).scan();
}

/** The text of a query, with another name for each of its tables. */
export function withTableNames({ sql, tables }: Query, names: readonly string[]): string {
  const parts = tables.map(({ start }, index) =>
    sql.slice(tables[index - 1]?.end, start) + names[index]
  );
  return parts.join("") + sql.slice(tables.at(-1)?.end);
}
