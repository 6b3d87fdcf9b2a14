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

/** Strings, and the brackets outside them. */
const TOKENS = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[{}[\]]/g;
/** Shorter text takes little memory to parse, however it nests. */
const LONGEST_UNCHECKED = 64 * 1024;

function nestsTooDeep(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(TOKENS)) {
    if (token === "}" || token === "]") depth--;
    if ((token === "{" || token === "[") && ++depth > DEEPEST) return true;
  }
  return false;
}

function parsed(text: string): unknown[] {
  if (text.length > LONGEST_UNCHECKED && nestsTooDeep(text)) return [];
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
  for (const { 0: token, index } of text.matchAll(TOKENS)) {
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
