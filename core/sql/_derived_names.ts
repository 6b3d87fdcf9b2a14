/** What the words of a query ask of the way in which a table is read. */
import { derive } from "../derived/mod.ts";
import { type Column, foldCase, indexOfName, MISSING_MARKERS } from "../values/mod.ts";
import type { Token } from "./_tokens.ts";

/** After these, a name is that of a result or of a table. */
const BEFORE_OWN_NAME = /^(as|from|join|end|\)|\d+)$/;

/** Whether a query has a string such as 'NA', and so takes that for text. */
export function namesMarker(sql: string, tokens: readonly Token[]): boolean {
  return tokens.some(({ kind, text, start }) =>
    kind === "quoted" && `'"`.includes(sql[start]) && MISSING_MARKERS.includes(text)
  );
}

/** The derived columns that a query names, but for a name that it first gives to a result of its own. */
export function derivedIn(
  sql: string,
  tokens: readonly Token[],
  columns: readonly Column[],
): Column[] {
  const isOwn = new Map<string, boolean>();
  let previous = "";
  for (const { kind, text, start } of tokens) {
    const isName = kind !== "symbol" && sql[start] !== "'";
    if (isName) isOwn.getOrInsert(foldCase(text), BEFORE_OWN_NAME.test(previous));
    previous = kind === "quoted" ? "" : foldCase(text);
  }
  return [...isOwn].filter(([name, own]) => !own && indexOfName(columns, name) < 0)
    .flatMap(([name]) => derive(name, columns) ?? [])
    .map(({ name, type }) => ({ name, type }));
}
