/** GNU-style flags: `--name=value`, a unique prefix of a name, joined letters as in `-Hd`, and `--`. */
import { usageError } from "../messages/mod.ts";
import type { Entry } from "./_command.ts";

/** What tools differ in: which words are flags and values, and how mistakes are worded. */
export interface FlagGrammar<Flag> {
  readonly flags: readonly Flag[];
  isFlag(word: string): boolean;
  /** Stores a flag. If no value is attached, it may remove some from the front of `rest`. */
  take(flag: Flag, spelling: string, attached: string | undefined, rest: string[]): void;
  checkOperand(word: string, index: number): string;
  ambiguous(spelling: string, candidates: Flag[]): string;
  /** `word` is the whole argument, if `spelling` is one letter of it. */
  unknown(spelling: string, word: string): string;
}

export function spellingsOf({ syntax }: Entry): string[] {
  return syntax.match(/(?<!\S)-[\w-]+/g)!;
}

/** What follows the names in a flag's syntax. It is empty for a switch. */
export function parameterOf({ syntax }: Entry): string {
  return syntax.replace(/^(-[\w-]+[, =]*)+/, "");
}

/** Hands each flag to the grammar, and returns the operands, which may come between the flags. */
export function parseFlags<Flag extends Entry>(
  args: readonly string[],
  grammar: FlagGrammar<Flag>,
): string[] {
  function find(spelling: string, word = spelling): Flag {
    const candidates = grammar.flags.filter((flag) =>
      spellingsOf(flag).some((name) => name.startsWith(spelling))
    );
    const exact = candidates.find((flag) => spellingsOf(flag).includes(spelling));
    if (exact !== undefined || candidates.length === 1) return exact ?? candidates[0];
    if (candidates.length > 1) throw usageError(grammar.ambiguous(spelling, candidates));
    throw usageError(grammar.unknown(spelling, word));
  }
  const operands: string[] = [];
  const rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, long, value] = word.match(/^(--[^=]+)(?:=(.*))?$/s) ?? [];
    if (word === "--") operands.push(...rest.splice(0));
    else if (!grammar.isFlag(word)) operands.push(grammar.checkOperand(word, operands.length));
    else if (long !== undefined) grammar.take(find(long), long, value, rest);
    else {
      for (let at = 1; at < word.length; at++) {
        const flag = find(`-${word[at]}`, word);
        const attached = parameterOf(flag) === "" ? "" : word.slice(at + 1);
        grammar.take(flag, `-${word[at]}`, attached || undefined, rest);
        at += attached.length;
      }
    }
  }
  return operands;
}
