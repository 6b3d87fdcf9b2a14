/** Notices a sort that puts 10 before 9. */
import { textOf, words } from "../memory/mod.ts";
import { warnOnce } from "../messages/mod.ts";
import { cellOf, DECIMAL, MOST_ROWS, type Rows } from "../values/mod.ts";

/** Judges one text column by the first records of the input, which a pipe may give a few at a time. */
export class TextOrderCheck {
  /** The values so far, while all are numbers. */
  private numbers?: string[] = [];

  constructor(private readonly column: number, private readonly name: string) {}

  /** `first` is the number of the first row's record. */
  add(rows: Rows, first: number): void {
    const { numbers, name } = this;
    if (numbers === undefined || first > MOST_ROWS) return;
    for (let row = 0; row < rows.count; row++) {
      const word = cellOf(rows, row, this.column) >> 2;
      const text = textOf(words[word], words[word + 1]);
      if (DECIMAL.test(text)) numbers.push(text);
      else if (text !== "") return this.numbers = undefined;
    }
    const values = numbers.sort().map(Number);
    if (!values.some((value, index) => value < values[index - 1])) return;
    this.numbers = undefined;
    warnOnce(
      `warning: column ${name} is text, so 10 sorts before 9; to sort by value, write f:${name} in -d`,
    );
  }
}
