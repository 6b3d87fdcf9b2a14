/** Reads what `ess query` adds to SQL: ranges of categories, and the forms with an output of their own. */
import { matchAt, type Token, tokenAt, tokensOf } from "./_tokens.ts";

/** `category:from:to`. */
export interface Range {
  readonly category: string;
  readonly from: string;
  readonly to: string;
}

interface Common {
  readonly range: Range;
  readonly where?: string;
}

export type Form =
  | Common & {
    readonly kind: "rows";
    /** `*` stands for all. */
    readonly columns: readonly string[];
    readonly order?: { readonly column: string; readonly isDescending: boolean };
    readonly limit?: number;
  }
  | Common & { readonly kind: "count"; readonly counted: string }
  | Common & { readonly kind: "distinct"; readonly column: string }
  | Common & { readonly kind: "groups"; readonly counted: string; readonly column: string };

const QUOTED = /'(?:[^']|'')*'|"(?:\\.|[^"\\])*"/.source;
const END = /\*|\d[\d/-]*(?:[T ]\d\d(?::\d\d){0,2}(?![\w-]))?/.source;
const RANGE = `([^\\s:,()'"=<>]+):(${END}):(${END})`;
const NAME = /[A-Za-z_]\w*/.source;

const CLAUSES = ["select", "from", "where", "group", "order", "limit"];
/** The tokens that SQLite lacks: a range, and a string with backslash escapes. */
const EXTRA_TOKEN = new RegExp(`${QUOTED}|${RANGE}`, "sy");
const GROUP = new RegExp(`^by\\s+(${NAME})$`, "i");
const ORDER = new RegExp(`^by\\s+(${NAME})(?:\\s+(asc|desc))?$`, "i");
const COUNT = new RegExp(`^count\\s*\\(\\s*(distinct\\s+)?(\\*|${NAME})\\s*\\)$`, "i");
const FURTHER_SQL =
  /\b(select|group|order|limit|having|window|union|intersect|except)\b|--|\/\*|['";]/i;

export function parseRange(text: string): Range | undefined {
  const [, category, from, to] = text.match(`^${RANGE}$`) ?? [];
  return category === undefined ? undefined : { category, from, to };
}

/** The tokens of a query, in which a range is one quoted name. */
export function rangedTokens(query: string): Token[] {
  return tokensOf(query, EXTRA_TOKEN);
}

function withoutStrings(text: string): string {
  return text.replace(new RegExp(QUOTED, "gs"), '""');
}

/** The text after each keyword of `CLAUSES`. Out of its place, a keyword may name a column. */
function clausesOf(query: string): Partial<Record<string, string>> {
  const clauses: Record<string, string> = {};
  let [clause, clauseStart, previous] = ["select", "select".length, ""];
  for (let at = clauseStart, token; (token = tokenAt(query, at)) !== undefined;) {
    at = token.start + matchAt(EXTRA_TOKEN, query, token.start).length;
    if (at === token.start) at = token.end;
    const word = query.slice(token.start, at).toLowerCase();
    const isInPlace = clause === "select"
      ? word === "from" && new RegExp(`^\\s+${RANGE}`).test(query.slice(at))
      : CLAUSES.indexOf(word) > CLAUSES.indexOf(clause) &&
        (clause === "where" || previous !== "by");
    if (isInPlace && /\s/.test(query[token.start - 1])) {
      clauses[clause] = query.slice(clauseStart, token.start).trim();
      [clause, clauseStart] = [word, at];
    }
    previous = word;
  }
  return { ...clauses, [clause]: query.slice(clauseStart).replace(/;$/, "").trim() };
}

/** The form that a query has, if it has one. */
export function parseForm(query: string): Form | undefined {
  if (!/^\s*select\s/i.test(query)) return undefined;
  const { select, from = "", where, limit, ...clauses } = clausesOf(query.trim());
  const range = parseRange(from);
  const [, group] = clauses.group?.match(GROUP) ?? [];
  const [, order, direction] = clauses.order?.match(ORDER) ?? [];
  if (range === undefined || where === "" || !/^\d{1,15}$/.test(limit ?? "0")) return undefined;
  if (("group" in clauses && !group) || ("order" in clauses && !order)) return undefined;
  if (FURTHER_SQL.test(where?.replace(new RegExp(QUOTED, "gs"), " ") ?? "")) return undefined;
  const common = { range, where };
  const items = select!.split(",").map((item) => item.trim());
  const columns = items.filter((item) => new RegExp(`^(\\*|${NAME})$`).test(item));
  if (columns.some((name) => /^(null|true|false|rowid|current_\w+)$/i.test(name))) return undefined;
  if (columns.length === items.length && group === undefined) {
    const isDescending = direction?.toLowerCase() === "desc";
    return {
      ...common,
      kind: "rows",
      columns,
      order: order === undefined ? undefined : { column: order, isDescending },
      limit: limit === undefined ? undefined : Number(limit),
    };
  }
  const [, distinct, counted] = items.find((item) => !columns.includes(item))?.match(COUNT) ?? [];
  const isCount = counted !== undefined && columns.length === items.length - 1 &&
    columns.every((column) => column.toLowerCase() === group?.toLowerCase());
  if (!isCount || order !== undefined || limit !== undefined) return undefined;
  if (group !== undefined) {
    return distinct ? undefined : { ...common, kind: "groups", counted, column: group };
  }
  if (distinct === undefined) return { ...common, kind: "count", counted };
  return counted === "*" ? undefined : { ...common, kind: "distinct", column: counted };
}

const OPERATORS: Record<string, string> = { "and": "&&", "or": "||", "=": "==", "<>": "!=" };
const CONDITION_PART = new RegExp(`${QUOTED}|\\b(?:and|or)\\b|[~!<>=]+`, "gis");

/** A string or a name that stands alone on one side of `||`. */
const LONE_OPERAND = new RegExp(
  `(?<=(?:^|[(&|]|\\b(?:and|or|not)\\s)\\s*)(?:""|${NAME})(?=\\s*\\|\\|)|` +
    `(?<=\\|\\|\\s*)(?:""|${NAME})(?=\\s*(?:$|[)&|]|\\b(?:and|or)\\b))`,
  "gi",
);

/** `||` is "or" in an expression, but with mere text on one side it is SQL's joining of strings. */
function joinsStrings(where: string, isText: (name: string) => boolean): boolean {
  const operands: string[] = withoutStrings(where).match(LONE_OPERAND) ?? [];
  const hasSqlEquals = /(?<![~!<>=])=(?![~=])|<>/.test(withoutStrings(where));
  return operands.some((operand) => operand === '""' || (hasSqlEquals && isText(operand)));
}

/**
 * A condition as a `-filt` expression. There is none for arithmetic, whose precedence differs, or for
 * joined strings. `isText` tells the columns of type S.
 */
export function filterOf(where: string, isText: (name: string) => boolean): string | undefined {
  if (/[\w)"]\s*[-+*/%]/.test(withoutStrings(where))) return undefined;
  if (joinsStrings(where, isText)) return undefined;
  return where.replace(CONDITION_PART, (part) => {
    if (!part.startsWith("'")) return OPERATORS[part.toLowerCase()] ?? part;
    return `"${part.slice(1, -1).replaceAll("''", "'").replace(/["\\]/g, "\\$&")}"`;
  });
}

/** Puts each range in quotes, since one with a time holds a space. */
export function quoteRanges(query: string): string {
  return query.replace(
    new RegExp(`${QUOTED}|${RANGE}`, "gs"),
    (part, category) => category === undefined ? part : `"${part}"`,
  );
}
