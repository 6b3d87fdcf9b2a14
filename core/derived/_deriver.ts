/** Fills the derived columns of whole batches, for the tools that run no rules. */
import { kernel, returned, type SharedArena, words } from "../memory/mod.ts";
import { RecordError } from "../messages/mod.ts";
import {
  cellOf,
  type ColumnType,
  copyColumn,
  isMissing,
  isSlice,
  readCell,
  type Rows,
  setSlice,
  storeInteger,
} from "../values/mod.ts";
import { compileRecipe, type Compute, ignoresSeconds } from "./_recipes.ts";
import type { Derivation } from "./_table.ts";

/** A derived column that has a place in the rows. */
export interface PlacedDerivation extends Derivation {
  readonly place: number;
  readonly sourceType: ColumnType;
}

interface Batch extends Rows {
  readonly arena: SharedArena;
  readonly problems: ReadonlyMap<number, string>;
  reject(row: number, reason: string): void;
}

export class Deriver {
  private readonly computes: readonly (Compute | undefined)[];
  private arena!: SharedArena;

  constructor(private readonly derivations: readonly PlacedDerivation[]) {
    this.computes = derivations.map(({ name, recipes }) =>
      recipes.length === 0 ? undefined : compileRecipe(name, recipes, () => this.arena)
    );
  }

  fill(batch: Batch): void {
    const { stride, count } = batch;
    this.arena = batch.arena;
    this.derivations.forEach((derivation, index) => {
      const compute = this.computes[index];
      if (compute !== undefined) return fillColumn(batch, derivation, compute);
      const { sources: [source], place } = derivation;
      copyColumn(cellOf(batch, 0, source), stride, cellOf(batch, 0, place), stride, count);
    });
  }
}

function numberAt(type: ColumnType, cell: number): number {
  return isMissing(cell) ? 0 : Number(readCell(type, cell));
}

function fillColumn(batch: Batch, derivation: PlacedDerivation, compute: Compute): void {
  const { sources: [first, second = first], sourceType, type, place } = derivation;
  const [readsText, givesText] = [isSlice(sourceType), isSlice(type)];
  const { stride, count } = batch;
  const isByMinute = readsText && first === second && ignoresSeconds(derivation.recipes);
  for (let row = 0; row < count; row++) {
    if (batch.problems.size > 0 && batch.problems.has(row)) continue;
    const word = cellOf(batch, row, first) >> 2;
    const other = cellOf(batch, row, second) >> 2;
    try {
      const value = readsText
        ? compute(words[word], words[word + 1], words[other], words[other + 1])
        : compute(numberAt(sourceType, cellOf(batch, row, first)), 0, 0, 0);
      if (givesText) setSlice(cellOf(batch, row, place), value, returned.end);
      else storeInteger(cellOf(batch, row, place), value);
      if (!isByMinute) continue;
      const run = kernel.countSameMinute(word << 2, stride, count - row);
      copyColumn(cellOf(batch, row, place), 0, cellOf(batch, row, place), stride, run);
      row += run - 1;
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      batch.reject(row, error.message);
    }
  }
}
