/** The size of a sheet, and the names of its cells, such as B7. */

export const MOST_SHEET_ROWS = 1_048_576;
export const MOST_SHEET_COLUMNS = 16_384;

const LETTER_COUNT = 26;
const UPPER_A = 0x41;
const LOWER_CASE_BIT = 0x20;

/** The letters of a column, counted from 0. */
export function columnLetters(column: number): string {
  const rest = Math.floor(column / LETTER_COUNT);
  const last = String.fromCharCode(UPPER_A + column % LETTER_COUNT);
  return rest === 0 ? last : columnLetters(rest - 1) + last;
}

/** The column of a cell's name, counted from 0. It is -1 if the name starts with no letter. */
export function columnOf(reference: string): number {
  let number = 0;
  for (let at = 0; at < reference.length; at++) {
    const letter = (reference.charCodeAt(at) & ~LOWER_CASE_BIT) - UPPER_A;
    if (letter < 0 || letter >= LETTER_COUNT) break;
    number = number * LETTER_COUNT + letter + 1;
  }
  return number - 1;
}
