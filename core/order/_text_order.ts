/** Notices a sort that puts 10 before 9. */
import { compareText, words } from "../memory/mod.ts";
import { warnOnce } from "../messages/mod.ts";
import { cellOf, type Column, parseDouble, type Rows } from "../values/mod.ts";

/** Whether a text column holds only numbers, of which some are in another order as text. */
function misordersNumbers(rows: Rows, column: number): boolean {
  const numbers: { value: number; start: number; end: number }[] = [];
  for (let row = 0; row < rows.count; row++) {
    const word = cellOf(rows, row, column) >> 2;
    const [start, end] = [words[word], words[word + 1]];
    if (start === end) continue;
    const value = parseDouble(start, end);
    if (value === undefined) return false;
    numbers.push({ value, start, end });
  }
  numbers.sort((first, second) => compareText(first.start, first.end, second.start, second.end));
  return numbers.some(({ value }, index) => index > 0 && value < numbers[index - 1].value);
}

/** Judges the sort columns by the first rows of the input. */
export function warnOfTextOrder(
  rows: Rows,
  columns: readonly Column[],
  keys: readonly number[],
): void {
  for (const key of keys) {
    const { name, type } = columns[key];
    if (type !== "S" || !misordersNumbers(rows, key)) continue;
    warnOnce(
      `warning: column ${name} is text, so 10 sorts before 9; to sort by value, write f:${name} in -d`,
    );
  }
}
