/** Moves the values of a column between rows. Both arrays are of the given width. */
import { newValues, type Values, type Width } from "./_widths.ts";

/** Row `i` of the target gets row `rows[i]` of the source. */
export function gather(width: Width, source: Values, rows: Int32Array, target: Values): void {
  if (width < 8) {
    for (let index = 0; index < rows.length; index++) target[index] = source[rows[index]];
    return;
  }
  for (let index = 0; index < rows.length; index++) {
    target[index * 2] = source[rows[index] * 2];
    target[index * 2 + 1] = source[rows[index] * 2 + 1];
  }
}

/** A private array of the values in some rows. */
export function gathered(
  { width, values }: { width: Width; values: Values },
  rows: Int32Array,
): Values {
  const target = newValues(width, rows.length, { shared: false });
  gather(width, values, rows, target);
  return target;
}

/** Row `rows[i]` of the target gets row `first + i` of the source. */
export function scatter(
  width: Width,
  source: Values,
  first: number,
  rows: Int32Array,
  target: Values,
): void {
  if (width < 8) {
    for (let index = 0; index < rows.length; index++) target[rows[index]] = source[first + index];
    return;
  }
  for (let index = 0; index < rows.length; index++) {
    target[rows[index] * 2] = source[(first + index) * 2];
    target[rows[index] * 2 + 1] = source[(first + index) * 2 + 1];
  }
}

/** Copies the rows from `from` up to `to`, to the target's row `at` and on. */
export function copyRows(
  width: Width,
  source: Values,
  from: number,
  to: number,
  target: Values,
  at: number,
): void {
  const each = width === 8 ? 2 : 1;
  const shift = (at - from) * each;
  for (let index = from * each; index < to * each; index++) target[index + shift] = source[index];
}
