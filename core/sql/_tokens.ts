/** The tokens of SQLite's SQL. */

export interface Token {
  readonly kind: "word" | "quoted" | "symbol";
  /** Without the quotes, if it has any. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const GAP = /(?:[ \t\n\f\r]+|--[^\n]*|\/\*.*?\*\/)*/sy;
const WORD = /[\w$\u0080-\uffff]+/y;
const QUOTED = /'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*"|`[^`]*(?:``[^`]*)*`|\[[^\]]*\]/y;

/** The text that a sticky pattern matches at `start`, which may be none. */
export function matchAt(pattern: RegExp, sql: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(sql)?.[0] ?? "";
}

/** The first token from `from` on, past spaces and comments. A string counts as quoted too. */
export function tokenAt(sql: string, from: number): Token | undefined {
  const start = from + matchAt(GAP, sql, from).length;
  if (start >= sql.length) return undefined;
  const word = matchAt(WORD, sql, start);
  if (word !== "") return { kind: "word", text: word, start, end: start + word.length };
  const quoted = matchAt(QUOTED, sql, start);
  if (quoted === "") return { kind: "symbol", text: sql[start], start, end: start + 1 };
  const quote = quoted.at(-1)!;
  const text = quoted.slice(1, -1).replaceAll(quote + quote, quote);
  return { kind: "quoted", text, start, end: start + quoted.length };
}

/** All the tokens. What the sticky pattern `extra` matches at the start of one counts as quoted. */
export function tokensOf(sql: string, extra?: RegExp): Token[] {
  const tokens: Token[] = [];
  for (let token = tokenAt(sql, 0); token !== undefined; token = tokenAt(sql, token.end)) {
    const start: number = token.start;
    const text = extra === undefined ? "" : matchAt(extra, sql, start);
    const end = start + text.length;
    if (end > token.end) token = { kind: "quoted", text, start, end };
    tokens.push(token);
  }
  return tokens;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
