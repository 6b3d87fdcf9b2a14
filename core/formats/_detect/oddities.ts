/** Notices what is read faithfully, but is unlikely to be what the user expects. */
import { shown, textOf } from "../../memory/mod.ts";
import { Kind, kindOf } from "./value_kind.ts";

/** The start and the end of each value of a column, in turn. */
export type Cells = readonly number[];

/** Digits with a currency or percent sign, in brackets, with another minus, or in full width. */
const DRESSED_NUMBER = new RegExp(
  "^(-?[$€£¥] ?-?[0-9.,]+|-?[0-9.,]+ ?[$€£¥%]|\\([0-9.,]+\\)|[−–][0-9.,]+|[0-9.,]+-|" +
    "[-－]?[０-９][０-９．，.,]*)$",
);
/** What is text only because a number would lose some of it. */
const CODE = /^[+-]?[\d.]+$/;
const TOTAL = /^((grand )?totals?|sum|summe|gesamt|合計):?$/i;
/** A column is expected to be of numbers if it has this many for each other value. */
const NUMBERS_PER_STRAY = 3;
/** A column that starts with this many more other values than numbers is not looked at further. */
const HOPELESS_STRAYS = 50;

/** A doubt about a column of text that is nearly one of numbers. */
export function nearNumberDoubt(name: string, cells: Cells): string | undefined {
  let numbers = 0;
  const strays: number[] = [];
  for (let at = 0; at < cells.length && strays.length < numbers + HOPELESS_STRAYS; at += 2) {
    const kind = kindOf(cells[at], cells[at + 1]);
    if (kind === Kind.string || kind === Kind.address) strays.push(at);
    else if (kind !== Kind.blank) numbers++;
  }
  const textAt = (at: number) => textOf(cells[at], cells[at + 1]);
  const first = strays.find((at) => !CODE.test(textAt(at)));
  if (first === undefined || strays.some((at) => /^0\d+$/.test(textAt(at)))) return undefined;
  const isNear = numbers >= strays.length * NUMBERS_PER_STRAY ||
    strays.every((at) => DRESSED_NUMBER.test(textAt(at)));
  if (!isNear) return undefined;
  const value = shown(cells[first], cells[first + 1]);
  return `column ${name} is kept as text, since ${value} is not a plain number; -d settles its type`;
}

/** A doubt about a last row that sums up the others, where this column holds its label. */
export function totalDoubt(name: string, cells: Cells): string | undefined {
  if (cells.length < 2 * NUMBERS_PER_STRAY) return undefined;
  const [start, end] = cells.slice(-2);
  if (!TOTAL.test(textOf(start, end))) return undefined;
  return `the row whose ${name} is ${shown(start, end)} looks like a total, but is read as a ` +
    "record; remove it, or filter it out";
}
