/** The templates that the lines of a log fit, written as `{name:kind}` between literal text. */
import type { Field } from "../fields.ts";

export interface Traits {
  /** How the field starts: `9` is a digit, `A` a letter, and `?` any byte. */
  readonly start?: string;
  readonly width?: number;
  /** A character that it cannot hold. */
  readonly forbidden?: string;
  readonly escapes?: boolean;
  /** What it gives where it is a list with commas. */
  readonly list?: "Whole" | "First";
  /** Whether the first character of its separator is its own last. */
  readonly keepsCloser?: boolean;
  /** Whether its type is detected from its values. The others stay strings. */
  readonly isTyped?: boolean;
}

const KINDS = {
  text: {},
  word: { forbidden: " " },
  escaped: { escapes: true },
  value: { isTyped: true },
  digits: { start: "9", forbidden: " ", isTyped: true },
  client: { list: "First", isTyped: true },
  list: { list: "Whole" },
  /** Its leading zeros are dropped, since nginx writes `000` and `009`. */
  status: { isTyped: true },
  /** A `-` is 0. */
  size: { isTyped: true },
  /** A `-` before a space. */
  unset: { start: "- " },
  /** It makes the text before it a separator of its own. */
  empty: { width: 0 },
  dash: { start: "-", width: 1 },
  bracketed: { start: "[", escapes: true, keepsCloser: true },
  webTime: { start: "99/AAA/9999:" },
  isoTime: { start: "9999-99-99T99:99" },
  bsdTime: { start: "AAA ?9 99:99:99", width: 15 },
  /** The same, to the microsecond. */
  fineBsdTime: { start: "AAA ?9 99:99:99.", width: 22 },
  stream: { start: "stdAAA", width: 6 },
} as const satisfies Record<string, Traits>;

export type SlotKind = keyof typeof KINDS;

/** A field and the text after it. */
export interface Slot {
  readonly name?: string;
  readonly kind: SlotKind;
  readonly separator: string;
  /** In place of those of its kind. */
  readonly traits?: Traits;
}

export interface Template {
  readonly slots: readonly Slot[];
  /** Whether a line may go on after the last separator. */
  readonly isOpen?: boolean;
}

export function traitsOf({ kind, traits }: Slot): Traits {
  return { ...KINDS[kind], ...traits };
}

/** The slot for literal text at the start of a line. */
export function opening(separator: string): Slot {
  return { kind: "text", separator, traits: { width: 0 } };
}

/** Reads a template. One that ends in `...` is open. */
export function template(text: string): Template {
  const [first, ...parts] = text.replace(/\.\.\.$/, "").split("{");
  const slots = parts.map((part, index): Slot => {
    const [, name, kind = "text", separator] = part.match(/^(\w*)(?::(\w+))?\}(.*)$/)!;
    const isLastWord = index === parts.length - 1 && separator === "" && kind !== "text";
    const traits = isLastWord ? { forbidden: " " } : undefined;
    return { name: name || undefined, kind: kind as SlotKind, separator, traits };
  });
  return { slots: first === "" ? slots : [opening(first), ...slots], isOpen: text.endsWith("...") };
}

/** Every way to join one choice from each list, with the first choices first. */
export function combinations(...choices: readonly (readonly string[])[]): string[] {
  return choices.reduce<string[]>(
    (heads, tails) => heads.flatMap((head) => tails.map((tail) => head + tail)),
    [""],
  );
}

/** The columns that some templates fill, in the order first named. */
export function columnsIn(templates: readonly Template[]): { fields: Field[]; typed: string[] } {
  const named = templates.flatMap(({ slots }) => slots).filter(({ name }) => name !== undefined);
  const firsts = [...Map.groupBy(named, ({ name }) => name).values()].map(([slot]) => slot);
  return {
    fields: firsts.map(({ name, kind }) => ({
      name,
      type: "S",
      escape: kind === "escaped" ? "clf" : undefined,
    })),
    typed: firsts.filter((slot) => traitsOf(slot).isTyped).map(({ name }) => name!),
  };
}
