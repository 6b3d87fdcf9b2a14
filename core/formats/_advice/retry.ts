/** Tells what to type when a record does not fit what was detected from other lines. */
import { textOf, withoutBlanks, words } from "../../memory/mod.ts";
import { Exit, ToolError, warnOnce } from "../../messages/mod.ts";
import { type ColumnType, foldCase, isInteger, sameName } from "../../values/mod.ts";
import { type JsonKey, jsonKeys, keyedField, keyPath, titleOf } from "../_detect/json_keys.ts";
import { columnNames } from "../_detect/names.ts";
import { Kind, kindOf, KINDS_HELD } from "../_detect/value_kind.ts";
import type { Field } from "../fields.ts";
import type { InputOptions, Layout } from "../_format.ts";
import { visiblePart } from "../_invisible.ts";
import { fieldsText, markerText, optionText } from "./spec_text.ts";

/** The advice to read a detected input with other fields. */
export function retryWith(options: InputOptions, fields: readonly Field[]): string {
  if (options.detected !== "by title") return `use ${optionText(options)} -d ${fieldsText(fields)}`;
  const named = fields.filter(({ name }) => name !== undefined);
  const all = [...named, ...options.otherColumns ?? []];
  const { option = "-f", comment } = options;
  const skipping = comment === undefined ? "" : `,comment=${markerText(comment)}`;
  return `use ${option},bytitle,exact${skipping} -d ${fieldsText(all)}`;
}

/** The advice to make room for a record of `count` fields. */
export function retryWider(layout: Layout, count: number): string {
  const { fields, options } = layout;
  const titles = Array.from({ length: count }, (_, index) => fields[index]?.name ?? "");
  const added = columnNames(titles).slice(fields.length).map((name): Field => ({
    name,
    type: "S",
  }));
  const padded: InputOptions = { ...options, padsShortRows: true, detected: "by position" };
  return retryWith(padded, [...fields, ...added]);
}

/** The advice to skip the bad record at the address `record`, if it looks like a comment. */
export function commentAdvice({ option = "-f" }: InputOptions, record: number): string | undefined {
  const [marker] = textOf(record, record + 2).match(/^#|^\/\//) ?? [];
  return marker && `if this line is a comment, use ${option},comment='${marker}'`;
}

export const LATE_KEY = "a record has a key that the sample lacks";

/** The fields that take keys of JSON. In a CRI log, those that precede the payload lose their names. */
export function jsonFields({ fields, options: { log } }: Layout): readonly Field[] {
  if (log?.syntax !== "cri json") return fields;
  const { slots } = log.templates[0];
  return fields.map((field) =>
    slots.some(({ name }) => sameName(field.name ?? "", name!)) ? {} : field
  );
}

/** The keys of a JSON record that no field takes. */
export function untakenKeys(layout: Layout, record: string): JsonKey[] {
  const known = new Set(jsonFields(layout).map(({ name, key = name }) => foldCase(key ?? "")));
  // A column may take one element of an array, which the list of keys does not go into.
  const isEntered = (path: string) => [...known].some((taken) => taken.startsWith(`${path}[`));
  return jsonKeys([record]).filter((key) => {
    const path = foldCase(keyPath(key));
    return !isCovered(path, known) && !isEntered(path);
  });
}

const warnedOfExtra = new WeakSet<Layout>();

/** Words a JSON record that has a value which no column takes, unless a warning is enough. */
export function extraValueProblem(layout: Layout, start: number, end: number): string | undefined {
  if (warnedOfExtra.has(layout)) return undefined;
  const { name, options, fields } = layout;
  if (options.onExtra !== undefined) return void options.onExtra(textOf(start, end));
  if (options.stopsAtExtra) throw new ToolError(Exit.inputProcessing, LATE_KEY);
  const extra = untakenKeys(layout, textOf(start, end));
  const problem = extra.length === 0
    ? "the record has a key or element that no column takes"
    : `no column takes the key ${JSON.stringify(keyPath(extra[0]))}`;
  if (options.warnsOfExtra) {
    warnedOfExtra.add(layout);
    return void warnOnce(
      `${name}: warning: ${problem}, so it is left out; the columns come from a sample, ` +
        "so put a record with all the keys first",
    );
  }
  if (options.detected === undefined) return `${problem}; add one, or remove nox`;
  const names = columnNames([...fields.map(({ name }) => name!), ...extra.map(titleOf)]);
  const added = extra.map((key, index) => keyedField(names[fields.length + index], key));
  const lenient = { ...options, refusesExtra: false };
  const advice = retryWith(lenient, [...fields, ...added]);
  return `${problem}; the keys were detected from other lines; ` +
    `name the columns to print with -c, or ${advice}`;
}

/** Whether a key path, or a path that leads to it, is among `known`. */
function isCovered(path: string, known: ReadonlySet<string>): boolean {
  return known.has(path) ||
    [...path.matchAll(/\./g)].some(({ index }) => known.has(path.slice(0, index)));
}

/** A field that would hold both the values of `field` and the text. */
function widened(field: Field, start: number, end: number): Field {
  const [first, last] = visiblePart(start, end);
  const kind = kindOf(first, last);
  const [firstShown, lastShown] = withoutBlanks(start, end);
  const hasInvisible = last - first < lastShown - firstShown;
  const trim = hasInvisible ? "invisible" : field.trim || last - first < end - start;
  const type = field.type as Exclude<ColumnType, "S">;
  const choices = isInteger(type) ? [type, "F", "L"] as const : [type];
  const wider = choices.find((type) => kind === Kind.blank || KINDS_HELD[type].includes(kind));
  if (wider !== undefined) return { ...field, type: wider, trim };
  return { ...field, type: "S", decimal: undefined, grouping: undefined };
}

/** Words a value that does not fit the detected type of field `index`. */
export function misfitProblem(
  layout: Layout,
  index: number,
  reason: string,
  cell: number,
): string {
  const [start, end] = [words[cell >> 2], words[(cell >> 2) + 1]];
  const field = layout.fields[index];
  const { option = "-f" } = layout.options;
  const fault = reason.replace(/; (use type|add the)[^;]*$/, "");
  if (sameName(columnNames([textOf(start, end)])[0], field.name!)) {
    return `${fault}; the titles are repeated here; skip them with ${option},eok`;
  }
  const fields = layout.fields.with(index, widened(field, start, end));
  const retry = retryWith(layout.options, fields);
  const cause = `${fault}; the type was detected from other lines`;
  if (fields[index].type !== "S") return `${cause}; ${retry}`;
  // As text, the column would not do for a command that computes with it.
  const isComment = index === 0 && commentAdvice(layout.options, start);
  const skipping = isComment || `to skip such records, use ${option},eok`;
  return `${cause}; ${skipping}; to read the column as text, ${retry}`;
}
