/** Commands pasted from a web page have curly quotes and long dashes, which a shell takes for letters. */
import { usageError } from "../messages/mod.ts";

export const TYPOGRAPHIC_QUOTE = /[‘’“”]/;

export function pastedProblem(word: string): string {
  return `${word} has typographic quotes; type plain ones (' and ") in their place`;
}

/** Returns `word` unless it starts with such a character. Free text may start with a dash. */
export function refusePasted(word: string, isFreeText = false): string {
  if (word.search(TYPOGRAPHIC_QUOTE) === 0) throw usageError(pastedProblem(word));
  if (!isFreeText && /^[–—−]/.test(word)) {
    throw usageError(`"${word}" starts with a typographic dash; type a plain -`);
  }
  return word;
}
