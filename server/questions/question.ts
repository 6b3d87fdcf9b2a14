/** What a question about each key has to provide. `bind.ts` lists them. */
import type { Rows } from "../../core/values/mod.ts";
import type { Answer } from "./answer.ts";
import type { Tally } from "./tally.ts";
import type { KeyWalk } from "./walk.ts";

/** Turns each key's rows into rows of its own, which are then sent or grouped. */
export interface Question {
  readonly columns: readonly Answer[];
  /** The words of a `-by` that groups its rows, unless they are the result. */
  readonly grouping?: readonly string[];
  /** Whether each row has one more cell, with the number of rows that it stands for. */
  readonly isWeighted?: boolean;
  /** Writes the code for one key, which gives its rows to `deliver`, or counts them in a tally. */
  emit(walk: KeyWalk, deliver: (rows: Rows) => void): Tally | void;
}
