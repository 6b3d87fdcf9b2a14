/** The command line of a subcommand: operands, and flags that may be shortened, in any order. */
import type { Entry } from "../../core/cli/command.ts";
import { usageError } from "../../core/cli/errors.ts";
import { refusePasted } from "../../core/cli/pasted.ts";
import { suggestion } from "../../core/cli/suggest.ts";

export interface Subcommand extends Entry {
  /** Its words in lower case, then its operands: `[Name]` is optional, and `Name...` repeats. */
  readonly syntax: string;
  /** `--flag`, `--flag Value`, `--flag [Value]` or `--flag Value...`. A short name may come first. */
  readonly flags?: readonly Entry[];
  /** Whether all its words are operands, to be handed to another tool. */
  readonly passesOn?: boolean;
  /** Whether a stray word may be a key, which no message may repeat. */
  readonly takesKeys?: boolean;
  run(args: Arguments): number | void | Promise<number | void>;
}

export const LABEL_FLAG: Entry = {
  syntax: "--label [Label]",
  help: "Use this datastore in place of the selected one.",
};

export function wordsOf({ syntax }: Subcommand): string[] {
  return syntax.split(" ").filter((word) => /^[a-z]+$/.test(word));
}

function isFlag(word: string | undefined): boolean {
  return word !== undefined && /^(--[\w-]+(=|$)|-[a-z]$)/.test(word);
}

function namesOf({ syntax }: Entry): string[] {
  return syntax.match(/(?<!\S)-[\w-]+/g)!;
}

function findFlag(word: string, flags: readonly Entry[]): Entry {
  const exact = flags.find((flag) => namesOf(flag).includes(word));
  const longer = flags.filter((flag) => namesOf(flag).some((name) => name.startsWith(word)));
  if (exact !== undefined || longer.length === 1) return exact ?? longer[0];
  if (longer.length > 1) {
    throw usageError(`${word} could be ${longer.flatMap(namesOf).join(" or ")}; write it out`);
  }
  throw usageError(`unknown option ${word}${suggestion(word, flags.flatMap(namesOf))}`);
}

export class Arguments {
  readonly operands: string[] = [];
  private readonly values = new Map<string, string[]>();

  constructor(words: readonly string[], subcommand: Subcommand) {
    const rest = [...words];
    while (rest.length > 0) {
      if (subcommand.passesOn) this.operands.push(...rest.splice(0));
      else if (rest[0] === "--") this.operands.push(...rest.splice(0).slice(1));
      else if (isFlag(rest[0])) this.takeFlag(rest, subcommand.flags ?? []);
      else if (subcommand.takesKeys && this.operands.length > 0) this.operands.push(rest.shift()!);
      else this.operands.push(refusePasted(rest.shift()!));
    }
    this.checkOperands(subcommand);
  }

  has(flag: string): boolean {
    return this.values.has(flag);
  }

  text(flag: string): string | undefined {
    return this.values.get(flag)?.[0];
  }

  list(flag: string): readonly string[] {
    return this.values.get(flag) ?? [];
  }

  count(flag: string, least = 0): number | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw usageError(`${flag} takes a whole number from ${least} up, not "${text}"`);
  }

  /** The one of these flags that was given, if any. */
  oneOf(...flags: string[]): string | undefined {
    const [first, second] = flags.filter((flag) => this.has(flag));
    if (second !== undefined) throw usageError(`${first} and ${second} exclude each other`);
    return first;
  }

  private takeFlag(rest: string[], flags: readonly Entry[]): void {
    const [, word, attached] = rest.shift()!.match(/^([^=]*)(?:=(.*))?$/s)!;
    const flag = findFlag(word, flags);
    const name = namesOf(flag).at(-1)!;
    const parameter = flag.syntax.slice(flag.syntax.indexOf(name) + name.length).trim();
    const values = attached === undefined ? [] : [attached];
    const hasNext = () => rest.length > 0 && !isFlag(rest[0]);
    if (parameter === "" && attached !== undefined) throw usageError(`${name} takes no value`);
    if (parameter !== "" && attached === undefined && hasNext()) values.push(rest.shift()!);
    while (parameter.endsWith("...") && /^\d+$/.test(rest[0] ?? "")) values.push(rest.shift()!);
    if (values.length === 0 && /^\w/.test(parameter)) {
      throw usageError(`${name} lacks its value; write ${flag.syntax}`);
    }
    this.values.set(name, values);
  }

  private checkOperands(subcommand: Subcommand): void {
    const { syntax } = subcommand;
    const wanted = syntax.split(" ").slice(wordsOf(subcommand).length);
    const missing = wanted[this.operands.length];
    if (missing !== undefined && !missing.startsWith("[")) {
      throw usageError(`${missing.replace("...", "")} is missing; write ess ${syntax}`);
    }
    if (this.operands.length > wanted.length && !syntax.includes("...")) {
      const stray = subcommand.takesKeys ? "there" : `"${this.operands[wanted.length]}"`;
      throw usageError(
        `${stray} is one word too many for ess ${syntax}; ` +
          "put quotes around each pattern, * and command",
      );
    }
  }
}
