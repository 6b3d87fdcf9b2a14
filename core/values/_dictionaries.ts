/**
 * The dictionaries that this thread's readers hold. The bytes of one stay as they are while it is
 * listed, so two strings at the same addresses in it are equal without a look at them.
 */

/** A range of the heap. Each new content has a new object. */
export interface DictionaryText {
  readonly start: number;
  readonly end: number;
}

export const dictionaries = new Set<DictionaryText>();

export function dictionaryAround(address: number): DictionaryText | undefined {
  for (const text of dictionaries) if (address >= text.start && address < text.end) return text;
}
