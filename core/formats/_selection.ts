/** The arguments of `-c`: which columns to output, under which labels, in which print formats. */
import type { Entry } from "../cli/mod.ts";
import { usageError } from "../messages/mod.ts";
import { type Column, sameName } from "../values/mod.ts";
import type { OutputColumn } from "./_format.ts";

export const SELECTION_FORMS: readonly Entry[] = [
  {
    syntax: "Name[:Label][+Format]",
    help: "Add a column, perhaps under another label or in a printf format.",
  },
  { syntax: "*", help: "Add all the columns." },
  {
    syntax: "^Name[:Label][+Format]",
    help: "Change a column chosen before. If it comes first, * is implied.",
  },
  { syntax: "~Name", help: "Remove a column chosen before. If it comes first, * is implied." },
];

export interface Selected<Source> extends OutputColumn {
  readonly source: Source;
}

/** The columns to choose from. */
export interface Choices<Source extends Column> {
  /** The column of this name. Its absence is an error. */
  find(name: string): Source;
  /** The columns that a shorthand such as `*` stands for, if `word` is one. */
  expand(word: string): readonly Source[] | undefined;
  /** The label of a column that was asked for as `name`. Default: its own name. */
  labelOf?(source: Source, name: string): string;
}

function plain<Source extends Column>(source: Source): Selected<Source> {
  return { source, label: source.name, type: source.type, isNullable: source.isNullable };
}

function startsFromAll(words: readonly string[]): boolean {
  return words.length === 0 || /^[~!^]/.test(words[0]);
}

/** Whether the arguments of `-c` choose columns that they do not name. */
export function selectsAll(words: readonly string[]): boolean {
  return startsFromAll(words) || words.includes("*");
}

export function selectColumns<Source extends Column>(
  words: readonly string[],
  choices: Choices<Source>,
): Selected<Source>[] {
  let selected: Selected<Source>[] = [];
  for (const word of startsFromAll(words) ? ["*", ...words] : words) {
    const group = choices.expand(word);
    if (group !== undefined) {
      selected.push(...group.map(plain));
      continue;
    }
    const [, mark, name, label, printFormat] = word.match(
      /^([~!^]?)([^:+]*)(?::([^+]*))?(?:\+(.*))?$/s,
    )!;
    const amend = (column: Selected<Source>) => ({
      ...column,
      label: label || column.label,
      printFormat: printFormat ?? column.printFormat,
    });
    if (mark === "") {
      const source = choices.find(name);
      selected.push(
        amend({ ...plain(source), label: choices.labelOf?.(source, name) ?? source.name }),
      );
      continue;
    }
    const byLabel = selected.filter((column) => sameName(column.label, name));
    const source = byLabel.length > 0 ? undefined : choices.find(name);
    const matches = source === undefined
      ? byLabel
      : selected.filter((column) => column.source === source);
    if (matches.length === 0) {
      throw usageError(`${word}: "${name}" is not among the columns chosen before it`);
    }
    selected = mark === "^"
      ? selected.map((column) => matches.includes(column) ? amend(column) : column)
      : selected.filter((column) => !matches.includes(column));
  }
  return selected;
}
