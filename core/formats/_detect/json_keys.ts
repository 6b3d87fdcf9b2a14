/** Finds the columns of JSON records. */
import { foldCase } from "../../values/mod.ts";
import type { Field } from "../fields.ts";
import { DEEPEST } from "../_keyed/key_path.ts";
import { MOST_CELLS } from "./records.ts";

/** Objects nested deeper than this are kept as their text. */
export const DEEPEST_COLUMN = 4;

type JsonObject = Record<string, unknown>;

export interface JsonKey {
  /** The names that lead to the value, or the index of an element. */
  readonly steps: readonly (string | number)[];
  /** Whether some value is in quotes, or is `true` or `false`, so that the column is no number. */
  isText: boolean;
  /** Whether some value is neither an object nor null. */
  hasValue: boolean;
  readonly members: Map<string, JsonKey>;
}

/** Shorter text takes little memory to parse, however it nests. */
const LONGEST_UNCHECKED = 64 * 1024;

/** The place of the quote that ends a string, or of the end of a line that leaves it open. */
function stringEnd(text: string, opening: number): number {
  let at = opening + 1;
  while (at < text.length && text[at] !== '"' && text[at] !== "\n") at += text[at] === "\\" ? 2 : 1;
  return at;
}

/** The places of the brackets outside strings. A pattern would need memory for each byte of a string. */
function* brackets(text: string): Generator<number> {
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = stringEnd(text, at);
    else if ("{}[]".includes(character)) yield at;
  }
}

/** Text that is cut short or nests too deep could take much memory before it is refused. */
function isWorthParsing(text: string): boolean {
  let depth = 0;
  for (const index of brackets(text)) {
    const token = text[index];
    if (token === "}" || token === "]") depth--;
    if ((token === "{" || token === "[") && ++depth > DEEPEST) return false;
  }
  return depth === 0;
}

function parsed(text: string): unknown[] {
  if (text.length > LONGEST_UNCHECKED && !isWorthParsing(text)) return [];
  try {
    return [JSON.parse(text)];
  } catch {
    return [];
  }
}

/** The whole objects that stand outside any other, in text that may be cut short. */
function outerObjects(text: string): unknown[] {
  const objects: unknown[] = [];
  let start = 0;
  let depth = 0;
  for (const index of brackets(text)) {
    const token = text[index];
    if (token === "{" && depth++ === 0) start = index;
    if (token === "}" && depth > 0 && --depth === 0) {
      objects.push(...parsed(text.slice(start, index + 1)));
    }
  }
  return objects;
}

function recordsOf(text: string): unknown[] {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const isWrapped = /^\s*\[\s*\{/.test(text);
  const records = isWrapped ? [] : lines.filter((line) => /^\s*[[{]/.test(line)).flatMap(parsed);
  return records.length * 2 >= lines.length ? records : outerObjects(text);
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function memberOf(key: JsonKey, step: string | number): JsonKey {
  // The reader matches names without regard to the case of ASCII letters.
  const folded = foldCase(String(step));
  if (!key.members.has(folded)) key.members.set(folded, newKey([...key.steps, step]));
  return key.members.get(folded)!;
}

function newKey(steps: JsonKey["steps"]): JsonKey {
  return { steps, isText: false, hasValue: false, members: new Map() };
}

function note(key: JsonKey, value: unknown): void {
  if (value === null) return;
  key.isText ||= typeof value !== "number";
  if (key.steps.length === 0 && Array.isArray(value)) {
    value.slice(0, MOST_CELLS).forEach((element, index) => note(memberOf(key, index), element));
  } else if (isObject(value) && key.steps.length < DEEPEST_COLUMN && !Object.hasOwn(value, "")) {
    for (const name in value) note(memberOf(key, name), value[name]);
  } else {
    key.hasValue = true;
  }
}

function leavesOf(key: JsonKey): JsonKey[] {
  return [...key.members.values()].flatMap((member) =>
    member.hasValue || member.members.size === 0 ? [member] : leavesOf(member)
  );
}

/** The values that the records of some pieces of JSON have, in the order first seen. */
export function jsonKeys(texts: readonly string[]): JsonKey[] {
  const root = newKey([]);
  for (const record of texts.flatMap(recordsOf)) note(root, record);
  return leavesOf(root);
}

/** A key as `-d` writes it. */
export function keyPath({ steps }: JsonKey): string {
  return steps.map((step, index) =>
    typeof step === "number"
      ? `[${step}]`
      : (index > 0 ? "." : "") + step.replace(/[\\.[]/g, "\\$&")
  ).join("");
}

/** An element of an array has no title. */
export function titleOf({ steps }: JsonKey): string {
  return typeof steps[0] === "number" ? "" : steps.join(".");
}

/** The string field that reads a key into the column `name`. */
export function keyedField(name: string, key: JsonKey): Field {
  const path = keyPath(key);
  return { name, type: "S", key: path === name ? undefined : path };
}
