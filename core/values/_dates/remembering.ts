import { view } from "../../memory/mod.ts";
import type { Integer } from "../_types.ts";

const MOST_REMEMBERED = 64;

function wordAt(address: number): bigint {
  return view.getBigInt64(address, true);
}

/** The lines of a log come many to a second, so most dates are the same as the one before. */
export function remembering<Time extends Integer>(
  parse: (start: number, end: number) => Time,
): typeof parse {
  const last = new DataView(new ArrayBuffer(MOST_REMEMBERED));
  const state = { length: 0, time: 0 as Time };
  return function parseDate(start, end) {
    const length = end - start;
    if (length < 8 || length > MOST_REMEMBERED) return parse(start, end);
    let isSame = length === state.length && wordAt(end - 8) === last.getBigInt64(length - 8, true);
    for (let offset = 0; isSame && offset < length - 8; offset += 8) {
      isSame = wordAt(start + offset) === last.getBigInt64(offset, true);
    }
    if (isSame) return state.time;
    state.time = parse(start, end);
    state.length = length;
    for (let offset = 0; offset < length; offset += 8) {
      last.setBigInt64(offset, wordAt(start + offset), true);
    }
    return state.time;
  };
}
