/** The built-in module `roi`: how many of a list of pages each key has visited, in that order. */
import { Attributes, type Entry } from "../../core/cli/mod.ts";
import { grown, type KeyTable } from "../../core/keys/mod.ts";
import { encode, findByte, NUMBER_SIGN, QUESTION_MARK, scratch } from "../../core/memory/mod.ts";
import type { ScanHooks } from "../../core/modules/api.ts";
import { compileWildcard, hasWildcard } from "../../core/patterns/mod.ts";
import { type TableSchema, valueColumns } from "../../core/udb/mod.ts";
import type { ColumnType } from "../../core/values/mod.ts";
import type { Table } from "../table/table.ts";
import type { View } from "./view.ts";

const ATTRIBUTES: readonly Entry[] = [
  { syntax: "ncas", help: "Ignore the case of ASCII letters." },
  { syntax: "seq", help: "The page must come straight after the one before it." },
];

const Verdict = { unknown: 0, fails: 1, matches: 2 } as const;

/** Splits at each `separator` that has no backslash before it. The escapes stay. */
function splitUnescaped(text: string, separator: string): string[] {
  const parts = [""];
  for (const [piece] of text.matchAll(/\\.|./gs)) {
    if (piece === separator) parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts;
}

class Page {
  readonly isImmediate: boolean;
  /** The verdict on each of the dictionary's strings, so that none is looked at twice. */
  private verdicts = new Uint8Array(0);
  private dictionary?: KeyTable;
  private readonly test: (start: number, end: number) => boolean;

  constructor(spec: string) {
    const [text, ...list] = splitUnescaped(spec, ",");
    const attributes = new Attributes(list, ATTRIBUTES);
    const matches = compileWildcard(encode(text), attributes.has("ncas"));
    const pathEnd = (start: number, end: number) =>
      findByte(NUMBER_SIGN, start, findByte(QUESTION_MARK, start, end));
    this.isImmediate = attributes.has("seq");
    this.test = hasWildcard(encode(text))
      ? matches
      : (start, end) => matches(start, end) || matches(start, pathEnd(start, end));
  }

  matches(dictionary: KeyTable, id: number): boolean {
    // Rules may add strings during the scan, and tidying numbers them afresh.
    if (dictionary !== this.dictionary) this.verdicts = new Uint8Array(dictionary.size);
    else if (id >= this.verdicts.length) this.verdicts = grown(this.verdicts, dictionary.size);
    this.dictionary = dictionary;
    if (this.verdicts[id] === Verdict.unknown) {
      const start = dictionary.load(id);
      this.verdicts[id] = this.test(start, scratch.top) ? Verdict.matches : Verdict.fails;
      scratch.top = start;
    }
    return this.verdicts[id] === Verdict.matches;
  }
}

function requireColumn(view: View, name: string, kind: TableSchema["kind"], type: ColumnType) {
  const { table, column } = view.find(name);
  if (table.kind !== kind || column.type !== type || column.keyPart !== undefined) {
    throw new Error(`${name} must be a column of type ${type} in a ${kind}`);
  }
  return { cursor: view.cursor(table), column, index: valueColumns(table).indexOf(column) };
}

export function roi(view: View): ScanHooks {
  const { args } = view.module.spec;
  // The first edition has one argument, with colons between its parts.
  const texts = args.length === 1 ? splitUnescaped(String(args[0]), ":") : args;
  if (texts.length < 3 || !texts.every((text) => typeof text === "string")) {
    throw new Error('write roi("Vector.Count", "Table.Page", "Page", ...)');
  }
  const result = requireColumn(view, texts[0], "vector", "I");
  const source = requireColumn(view, texts[1], "table", "S");
  const pages = texts.slice(2).map((spec) => new Page(spec));
  const slot = result.cursor.slot(result.column);
  /** For each page, the last row's place at which it matched with all the pages before it. */
  const matchedAt = new Int32Array(pages.length);

  return {
    key() {
      const { runs: { begins, ends }, deleted, store } = source.cursor.part as Table;
      const { values, dictionary } = store.columns[source.index];
      const end = ends[view.key];
      let count = 0;
      for (let row = begins[view.key], place = 0; row < end && count < pages.length; row++) {
        if (deleted![row] === 1) continue;
        place++;
        // A page that matched before matters again only as a new start for a seq page after it.
        for (let index = count, isWanted = true; index >= 0 && isWanted; index--) {
          const page = pages[index];
          isWanted = page.isImmediate;
          if (index > 0 && page.isImmediate && matchedAt[index - 1] !== place - 1) continue;
          if (!page.matches(dictionary!, values[row])) continue;
          matchedAt[index] = place;
          if (index === count) count++;
        }
      }
      slot.write(count, 0);
    },
  };
}
