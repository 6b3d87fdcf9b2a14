/** Names that are compared without regard to case. */

/** A name with its ASCII letters in lower case, as key paths and SQLite compare it. */
export function foldCase(name: string): string {
  return name.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
}
