/** The command line of a subcommand: operands, and flags that may be shortened, in any order. */
import { parameterOf, parseFlags, spellingsOf } from "../../core/cli/flags.ts";
import { type Entry, refusePasted } from "../../core/cli/mod.ts";
import { suggestion, usageError } from "../../core/messages/mod.ts";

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

function isFlag(word: string): boolean {
  return /^(--[\w-]+(=|$)|-[a-z]$)/.test(word);
}

export class Arguments {
  readonly operands: string[];
  private readonly values = new Map<string, string[]>();

  constructor(words: readonly string[], subcommand: Subcommand) {
    const { flags = [], passesOn, takesKeys } = subcommand;
    this.operands = passesOn ? [...words] : parseFlags(words, {
      flags,
      isFlag,
      take: (flag, _, attached, rest) => this.takeFlag(flag, attached, rest),
      checkOperand: (word, index) => takesKeys && index > 0 ? word : refusePasted(word),
      ambiguous: (word, candidates) =>
        `${word} could be ${candidates.flatMap(spellingsOf).join(" or ")}; write it out`,
      unknown: (word) => `unknown option ${word}${suggestion(word, flags.flatMap(spellingsOf))}`,
    });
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

  /** A command line with the same meaning but for one flag. No flag may have several values. */
  without(omitted: string): string[] {
    const flags = [...this.values].filter(([flag]) => flag !== omitted)
      .map(([flag, [value]]) => value === undefined ? flag : `${flag}=${value}`);
    return [...this.operands, ...flags];
  }

  /** The one of these flags that was given, if any. */
  oneOf(...flags: string[]): string | undefined {
    const [first, second] = flags.filter((flag) => this.has(flag));
    if (second !== undefined) throw usageError(`${first} and ${second} exclude each other`);
    return first;
  }

  private takeFlag(flag: Entry, attached: string | undefined, rest: string[]): void {
    const name = spellingsOf(flag).at(-1)!;
    const parameter = parameterOf(flag);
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
