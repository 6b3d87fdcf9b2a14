/** The text of a spec file, which names a database's servers and defines its tables. */
import { suggestion, usageError, within } from "../messages/mod.ts";
import {
  checkColumns,
  checkName,
  indexOfName,
  isInteger,
  isNumeric,
  parseType,
  sameName,
  splitSpec,
} from "../values/mod.ts";
import { type Merge, MERGES, type Schema, type TableColumn, type TableSchema } from "./_schema.ts";
import {
  DEFAULT_PORT,
  parsePort,
  parseServerAddress,
  type ServerAddress,
} from "./_server_address.ts";

export interface Spec {
  /** Empty where the user's own local server is to be used. */
  readonly servers: readonly ServerAddress[];
  readonly port?: number;
  /** The name of the file, beside the spec file, that holds the servers' token. */
  readonly tokenName?: string;
  readonly isDurable: boolean;
  readonly schema: Schema;
}

interface Word {
  readonly text: string;
  readonly line: number;
}

interface Section {
  readonly keyword: string;
  readonly line: number;
  readonly words: Word[];
}

const KEYWORDS = ["Server", "Port", "Token", "PKey", "Table", "Vector", "Var", "Durable"];
const ATTRIBUTES = ["pkey", "tkey", "+key", "+nozero", ...MERGES.map((merge) => `+${merge}`)];

function splitSections(text: string): Section[] {
  const sections: Section[] = [];
  text.split(/\r\n?|\n/).forEach((content, index) => {
    const line = index + 1;
    for (const word of content.replace(/(?<![A-Za-z0-9])#.*/, "").match(/\S+/g) ?? []) {
      const [, name, rest] = word.match(/^@(\w*):?(.*)$/) ?? [undefined, undefined, word];
      if (name !== undefined) {
        const keyword = KEYWORDS.find((keyword) => sameName(keyword, name));
        if (keyword === undefined) {
          throw usageError(`line ${line}: no section @${name}:${suggestion(name, KEYWORDS)}`);
        }
        sections.push({ keyword, line, words: [] });
      }
      if (sections.length === 0) {
        throw usageError(`line ${line}: "${word}" comes before any section, such as @PKey:`);
      }
      if (rest) sections.at(-1)!.words.push({ text: rest, line });
    }
  });
  return sections;
}

function checkMerge(merge: Merge, { type }: Pick<TableColumn, "type">): void {
  const suits = merge === "bor"
    ? isInteger(type)
    : merge === "min" || merge === "max"
    ? isNumeric(type)
    : merge !== "add" || type !== "IP";
  if (!suits) throw usageError(`+${merge} does not suit the type ${type}`);
}

/** A column of the key is given `keyPart` 0 here, and its true part by its table. */
function parseTableColumn(spec: string, kind: TableSchema["kind"]): TableColumn {
  if (!spec.includes(":")) throw usageError("write a column as Type[,Attributes]:Name");
  const parts = splitSpec(spec);
  const attributes = parts.attributes.map((attribute) => attribute.toLowerCase());
  const unknown = attributes.find((attribute) => !ATTRIBUTES.includes(attribute));
  if (unknown !== undefined) {
    throw usageError(`unknown attribute "${unknown}"${suggestion(unknown, ATTRIBUTES)}`);
  }
  const [merge = "last", second] = MERGES.filter((merge) => attributes.includes(`+${merge}`));
  if (second !== undefined) throw usageError(`+${merge} and +${second} exclude each other`);
  const isKey = kind === "keys" || attributes.includes("pkey");
  const column: TableColumn = {
    name: checkName(parts.name),
    type: parseType(parts.type),
    keyPart: isKey ? 0 : undefined,
    merge,
    ignoresZero: attributes.includes("+nozero"),
    isMergeKey: attributes.includes("+key"),
    isTime: attributes.includes("tkey"),
  };
  checkMerge(merge, column);
  if (isKey && attributes.some((attribute) => attribute !== "pkey")) {
    throw usageError("a column of the primary key takes no other attribute");
  }
  if (isKey && kind === "var") throw usageError("Var has no key");
  if (column.isMergeKey && kind !== "table") {
    throw usageError("+key is for tables; a vector has only one row for each key");
  }
  if (column.isMergeKey && (merge !== "last" || column.ignoresZero)) {
    throw usageError("a +key column is not merged");
  }
  return column;
}

function parseTable(kind: TableSchema["kind"], name: string, words: readonly Word[]): TableSchema {
  let keyParts = 0;
  const columns = words.map(({ text, line }) => {
    const column = within(`line ${line}: ${text}`, () => parseTableColumn(text, kind));
    return column.keyPart === undefined ? column : { ...column, keyPart: keyParts++ };
  });
  return { name, kind, columns };
}

function keyOf({ columns }: TableSchema): TableColumn[] {
  return columns.filter(({ keyPart }) => keyPart !== undefined);
}

/** Puts the key's columns before a table's own, unless it has marked them with `pkey` itself. */
function withKey(table: TableSchema, keys: TableSchema): TableSchema {
  const own = keyOf(table).map(({ type }) => type).join(" ");
  const wanted = keys.columns.map(({ type }) => type).join(" ");
  if (own !== "" && own !== wanted) {
    throw usageError(`its pkey has the type ${own}, but the database's key has ${wanted}`);
  }
  const repeated = table.columns.find(({ name }) => indexOfName(keys.columns, name) >= 0);
  if (own === "" && repeated !== undefined) {
    throw usageError(
      `${repeated.name} is in @PKey:, so every table has it already; remove it here`,
    );
  }
  const columns = own === "" ? [...keys.columns, ...table.columns] : table.columns;
  checkColumns(columns);
  return { ...table, columns };
}

function parseSchema(sections: readonly Section[]): Schema {
  const single = (keyword: string) => {
    const [first, second] = sections.filter((section) => section.keyword === keyword);
    if (second !== undefined) {
      throw usageError(`line ${second.line}: a second @${keyword}: section`);
    }
    return first?.words ?? [];
  };
  const tables = sections.filter(({ keyword }) => keyword === "Table" || keyword === "Vector").map(
    ({ keyword, line, words }, index) => {
      const name = within(`line ${line}: @${keyword}`, () => checkName(words[0]?.text ?? ""));
      if (sameName(name, "var")) {
        throw usageError(`line ${line}: the name "${name}" is kept for @Var:`);
      }
      return {
        line,
        index,
        table: parseTable(keyword === "Table" ? "table" : "vector", name, words.slice(1)),
      };
    },
  );
  const declared = parseTable("keys", ".", single("PKey"));
  const columns = [declared, ...tables.map(({ table }) => table)].map(keyOf).find((key) =>
    key.length > 0
  );
  if (columns === undefined) {
    throw usageError("there is no primary key; add a section such as @PKey: s:user");
  }
  const keys = { ...declared, columns };
  const variables = parseTable("var", "var", single("Var"));
  within("@PKey", () => checkColumns(keys.columns));
  within("@Var", () => checkColumns(variables.columns));
  return {
    keys,
    variables,
    tables: tables.map(({ line, index, table }) =>
      within(`line ${line}: ${table.kind} ${table.name}`, () => {
        if (indexOfName(tables.map(({ table }) => table), table.name) !== index) {
          throw usageError("it is defined twice");
        }
        return withKey(table, keys);
      })
    ),
  };
}

export function parseSpec(text: string): Spec {
  const sections = splitSections(text);
  const wordsOf = (keyword: string) =>
    sections.flatMap((section) => section.keyword === keyword ? section.words : []);
  const port = wordsOf("Port").map(({ text, line }) =>
    within(`line ${line}`, () => parsePort(text))
  ).at(-1);
  const servers = wordsOf("Server").map(({ text, line }) =>
    within(`line ${line}`, () => parseServerAddress(text, port ?? DEFAULT_PORT))
  );
  const token = wordsOf("Token").at(-1);
  // A spec from elsewhere must not have any secret of the user's proved to its servers.
  if (token !== undefined && !/^[\w.-]+\.token$/.test(token.text)) {
    throw usageError(`line ${token.line}: @Token: takes a Name.token that is beside the spec file`);
  }
  const [stray] = wordsOf("Durable");
  if (stray !== undefined) {
    throw usageError(
      `line ${stray.line}: @Durable takes nothing after it, but has "${stray.text}"`,
    );
  }
  const isDurable = sections.some(({ keyword }) => keyword === "Durable");
  return { servers, port, tokenName: token?.text, isDurable, schema: parseSchema(sections) };
}
