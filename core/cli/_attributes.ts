/** Attribute lists, such as the `+1,eok,sep=;` of `-f,+1,eok,sep=;`. */
import { suggestion, usageError } from "../messages/mod.ts";
import type { Entry } from "./_command.ts";

/** Splits a list at its commas. The comma of `sep=,` is a value. */
export function splitAttributes(list: string): string[] {
  return list.match(/\w+=,(?=,|$)|[^,]+/g) ?? [];
}

/** The name of an attribute, or of its entry in a table. All of `+1`, `+2r` and so on are `+`. */
export function attributeName(text: string): string {
  return /^\+(\d|N)/.test(text) ? "+" : text.split(/\[?=/)[0].toLowerCase();
}

const BYTE_ESCAPES: Record<string, number> = {
  "\\t": 9,
  "\\n": 10,
  "\\r": 13,
  "\\0": 0,
  "\\\\": 92,
};

/** A list that has been checked against the table of the attributes allowed in its place. */
export class Attributes {
  private readonly values = new Map<string, string | undefined>();

  constructor(list: readonly string[], table: readonly Entry[]) {
    for (const text of list) {
      const name = attributeName(text);
      const entry = table.find(({ syntax }) => attributeName(syntax) === name);
      if (entry === undefined) {
        if (table.length === 0) throw usageError(`"${text}": no attributes are allowed here`);
        const names = table.map(({ syntax }) => syntax.split(/\[?=/)[0]);
        throw usageError(`unknown attribute "${text}"${suggestion(name, names)}`);
      }
      const value = name === "+" ? text.slice(1) : text.match(/=(.*)/s)?.[1];
      const takesValue = name === "+" || entry.syntax.includes("=");
      const needsValue = takesValue && !entry.syntax.includes("[=");
      if (value === undefined ? needsValue : !takesValue) {
        throw usageError(`attribute "${text}" is written ${entry.syntax}`);
      }
      this.values.set(name, value);
    }
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  text(name: string): string | undefined {
    return this.values.get(name);
  }

  count(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parseCount(text, `${name}=`);
  }

  /** A value that is one byte: a character, `\t` or `\xHH`. */
  byte(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (text.length === 1 && text.charCodeAt(0) < 0x80) return text.charCodeAt(0);
    if (/^\\?x[0-9a-f]{2}$/i.test(text)) return parseInt(text.slice(-2), 16);
    if (Object.hasOwn(BYTE_ESCAPES, text)) return BYTE_ESCAPES[text];
    throw usageError(`${name}= takes one byte, as a character, \\t or \\xHH, not "${text}"`);
  }

  /** The one of `names` that is present, if any. */
  oneOf<Name extends string>(names: readonly Name[]): Name | undefined {
    const [first, second] = names.filter((name) => this.has(name));
    if (second !== undefined) throw usageError(`${first} and ${second} exclude each other`);
    return first;
  }
}

/** Reads a whole number of zero or more. `what` names it in the message if it is not one. */
export function parseCount(text: string, what: string): number {
  if (!/^\d{1,15}$/.test(text)) throw usageError(`${what} takes a whole number, not "${text}"`);
  return Number(text);
}
