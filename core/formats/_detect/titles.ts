/** Finds where a table starts, and whether it starts with titles. */
import { columnNames } from "./names.ts";
import { commonestWidth, filledCount, LONGEST_CELL, type Row } from "./records.ts";

/** What is known of the titles before looking. */
export interface TitleHints {
  /** The attribute `title` or `notitle`. */
  readonly title?: boolean;
  /** The names of `-d`, or of an earlier file. */
  readonly names?: readonly string[];
  /** What to take where the text does not tell. Without it, that is a doubt. */
  readonly presumesTitle?: boolean;
  /** That the first row is the titles: always, or unless it is surely a caption. */
  readonly titleFirst?: "always" | "unless caption";
}

export interface Heading {
  /** The index of the row of titles, or else of the first record. */
  readonly first: number;
  readonly hasTitle: boolean;
  readonly doubt?: "unclear" | "second title";
}

interface Verdict {
  readonly isTitle: boolean;
  readonly isSure: boolean;
}

const NUMBER = /^[+-]?(\d[\d.,' \u00a0\u202f]*|[.,]\d+)(e[+-]?\d+)?$/i;
const YEAR = /^(19|20)\d\d$/;
const MISSING = /^(-+|\?|n\/?a|nan|null|none|nil|\\N|#N\/A|-?inf)?$/i;
const USUAL_TITLE = new RegExp(
  "(^|[ _])(id|name|key|value|type|code|date|time|title|text|user|email|url|city|country|region|" +
    "state|address|category|status|description|label|comment|note|product|item|amount|count|price)s?$",
  "i",
);
/** The share of a column's values that settles what it holds. */
const CLEAR_MAJORITY = 0.8;
const MOST_CAPTION_ROWS = 30;
/** How many rows a possible title is compared with. */
const COMPARED_ROWS = 30;

export function isNumberLike(cell: string): boolean {
  return NUMBER.test(cell);
}

function shapeOf(cell: string): string {
  return cell.replace(/[a-z]+/gi, "a").replace(/\d+/g, "9");
}

type Sign = "title" | "number" | "like the rest" | "none";

/** What the first cell of a column says, beside the values under it. */
function signOf(head: string, values: readonly string[]): Sign {
  if (MISSING.test(head)) return "none";
  if (isNumberLike(head)) return "number";
  const isUsual = (test: (value: string) => boolean) =>
    values.length > 0 && values.filter(test).length >= values.length * CLEAR_MAJORITY;
  if (values.includes(head)) return "like the rest";
  if (isUsual(isNumberLike)) return "title";
  if (!/\d/.test(head)) return isUsual((value) => /\d/.test(value)) ? "title" : "none";
  const shape = shapeOf(head);
  return values.some((value) => shapeOf(value) === shape) ? "like the rest" : "none";
}

function signsOf(rows: readonly Row[], index: number): Sign[] {
  const { cells } = rows[index];
  const body = rows.slice(index + 1, index + 1 + COMPARED_ROWS).filter((row) =>
    row.cells.some((cell, at) => cell !== cells[at])
  );
  return cells.map((head, column) =>
    signOf(head, body.map((row) => row.cells[column] ?? "").filter((cell) => !MISSING.test(cell)))
  );
}

function hasNames({ cells }: Row, names: readonly string[] = []): boolean {
  const known = new Set(names.map((name) => name.toLowerCase()));
  const matches = columnNames(cells)
    .filter((name, index) => /\w/.test(cells[index]) && known.has(name.toLowerCase()));
  return matches.length * 2 > Math.min(known.size, cells.length);
}

function judge(rows: readonly Row[], index: number, hints: TitleHints): Verdict {
  const { cells } = rows[index];
  if (hasNames(rows[index], hints.names)) return { isTitle: true, isSure: true };
  const signs = signsOf(rows, index);
  const count = (wanted: Sign) => signs.filter((sign) => sign === wanted).length;
  const usual = cells.filter((cell) => USUAL_TITLE.test(cell)).length;
  const numbers = cells.filter(isNumberLike);
  if (numbers.length > 0) {
    const areYears = numbers.length > 1 &&
      numbers.every((cell, at) => YEAR.test(cell) && (at === 0 || cell !== numbers[at - 1]));
    const yearsBelow = rows[index + 1]?.cells.some((cell) => YEAR.test(cell));
    const isTitle = (areYears && !yearsBelow) || count("title") >= numbers.length;
    return { isTitle, isSure: !isTitle && count("title") === 0 && !USUAL_TITLE.test(cells[0]) };
  }
  if (count("title") > 0 || usual * 2 > cells.length) return { isTitle: true, isSure: true };
  if (count("like the rest") > 0) return { isTitle: false, isSure: usual === 0 };
  if (hints.presumesTitle !== undefined) return { isTitle: hints.presumesTitle, isSure: true };
  return { isTitle: true, isSure: usual * 2 === cells.length || usual > 1 };
}

/** The index of the row that follows any caption. A caption counts only above titles. */
function afterCaption(rows: readonly Row[], hints: TitleHints): number {
  const width = commonestWidth(
    rows.length > 1 ? rows.filter(({ cells }) => cells.length > 1) : rows,
  );
  const top = rows.slice(0, MOST_CAPTION_ROWS);
  const isComment = ({ cells }: Row) => cells[0].startsWith("#") && cells.length !== width;
  const start = Math.max(top.findIndex((row) => !isComment(row)), 0);
  const isFull = (row: Row) => row.cells.length >= width && filledCount(row) * 2 > width;
  const full = top.findIndex((row, index) => index >= start && isFull(row));
  if (full < 0 || hasNames(rows[start], hints.names)) return start;
  const isSureTitle = (index: number) => {
    const { isTitle, isSure } = judge(rows, index, { names: hints.names });
    return isTitle && isSure;
  };
  // A caption may hold separators of its own.
  const next = rows[full + 1];
  if (next?.cells.length === width && rows[full].cells.length !== width && isSureTitle(full + 1)) {
    return full + 1;
  }
  if (full === start || isSureTitle(full)) return full;
  // Titles may be sparse, as where the first column has none.
  if (rows[full - 1].cells.length >= width && isSureTitle(full - 1)) {
    if (filledCount(rows[full - 1]) > 1 || rows[full - 1].cells[0] === "") return full - 1;
  }
  return hints.title ?? judge(rows, full, hints).isTitle ? full : start;
}

export function findHeading(rows: readonly Row[], hints: TitleHints): Heading {
  if (rows.length === 0 || hints.title === false) return { first: 0, hasTitle: false };
  const first = hints.titleFirst === "always" ? 0 : afterCaption(rows, hints);
  const isOverlong = rows[first].cells.some(({ length }) => length >= LONGEST_CELL);
  if (isOverlong && !hints.title) return { first, hasTitle: false };
  if (hints.titleFirst !== undefined) {
    const { isTitle, isSure } = judge(rows, first, hints);
    return { first: isTitle && isSure ? first : 0, hasTitle: true };
  }
  if (hints.title) return { first, hasTitle: true };
  const { isTitle, isSure } = judge(rows, first, hints);
  if (!isSure) return { first, hasTitle: isTitle, doubt: "unclear" };
  const below = isTitle && first + 2 < rows.length ? signsOf(rows, first + 1) : [];
  const isSecondTitle = below.includes("title") && !below.includes("number") &&
    !below.includes("like the rest") && below.length > 1;
  return { first, hasTitle: isTitle, doubt: isSecondTitle ? "second title" : undefined };
}
