/** Rows like the click log's, in no order of time, under an exact number of keys. */
import { Random } from "../../random.ts";
import { PAGES_PER_SECTION, SECTIONS, START_SECONDS, STATUSES } from "./clicks.ts";

const SEED = 4;
const SPAN_SECONDS = 30 * 24 * 3600;
/** Gives every key eight digits. */
const FIRST_KEY = 10_000_000;

export class Hits {
  /** The sum of the column `bytes` over the lines given so far. */
  totalBytes = 0;

  constructor(readonly rows: number, readonly keys: number) {}

  /** New keys come at an even rate, and each other row goes to any key seen before. */
  *lines(): Generator<string> {
    const random = new Random(SEED);
    let seen = 0;
    for (let row = 0; row < this.rows; row++) {
      const isNew = seen * this.rows < (row + 1) * this.keys;
      const key = FIRST_KEY + (isNew ? seen++ : random.below(seen));
      const time = START_SECONDS + random.below(SPAN_SECONDS);
      const page = `/${random.pick(SECTIONS)}/${random.skewedBelow(PAGES_PER_SECTION)}`;
      const bytes = 200 + random.skewedBelow(100_000);
      const price = `${random.skewedBelow(500)}.${10 + random.below(90)}`;
      this.totalBytes += bytes;
      yield `u${key},${time},${page},${random.pick(STATUSES)},${bytes},${price}`;
    }
  }
}
