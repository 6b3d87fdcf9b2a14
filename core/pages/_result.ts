/** The rows that a tool has put out, as a page sees them. */

export interface ResultColumn {
  readonly label: string;
  readonly isNumeric: boolean;
  /** What its values 1, 2 and so on stand for. */
  readonly captions?: readonly string[];
}

export interface ResultRow {
  readonly cells: readonly string[];
  /** The value of each measure. One that is missing or not finite is NaN. */
  readonly values: readonly number[];
}

export interface Result {
  readonly columns: readonly ResultColumn[];
  /** The places of the columns that can be drawn. The others are keys. */
  readonly measures: readonly number[];
  readonly rows: readonly ResultRow[];
  /** The number of rows, with those that were left out. */
  readonly total: number;
}
