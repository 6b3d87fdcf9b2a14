import type { Node, Variable } from "./_tree.ts";

/** What the names in an expression mean. aq_pp and the Udb server each have their own. */
export interface Scope {
  /** The column or variable of this name. Its absence is an error. */
  variable(name: string): Variable;
  /** Every column and variable, under the name that finds it. */
  variables(): ReadonlyMap<string, Variable>;
  rowNumber(): Node;
  random(): Node;
  /** The number of rows that the current key has in a table, where there are keys and tables. */
  rowCount?(table: string): Node;
  /** Whether any of its variables has `perValue`. */
  readonly numbersValues?: boolean;
  /** The attributes that `-rx` gives to regular expressions. */
  readonly regexDefaults?: readonly string[];
  /** Tells the user of something doubtful. */
  warn(message: string): void;
  /** Tells of something doubtful in the data, from any thread. The same text is shown once. */
  readonly warnOfData?: (message: string) => void;
}
