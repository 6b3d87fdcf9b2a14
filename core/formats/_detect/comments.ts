/** Tells comment lines from titles and records that start with `#`. */
import { type Row, splitRows } from "./records.ts";
import { type Shape, type ShapeHints, shapeOf } from "./shape.ts";

const MARKER = "#";
/** A value may start with the marker, as a colour or a rank does, but seldom with a space next. */
const PROSE = /^#+(\s|$)/;

/** The text with its comments as blank lines, which keeps the numbers of the others. */
function withoutComments(text: string, marker: string): { rest: string; comments: string[] } {
  const comments: string[] = [];
  let isInQuotes = false;
  const lines = text.split("\n").map((line) => {
    if (!isInQuotes && line.startsWith(marker)) {
      comments.push(line);
      return "";
    }
    if (line.split('"').length % 2 === 0) isInQuotes = !isInQuotes;
    return line;
  });
  return { rest: lines.join("\n"), comments };
}

function rowsOf(text: string, { kind, separator, quoted, fields }: Shape): Row[] {
  if (kind !== "delimited") return splitRows(text, "\n", false);
  return splitRows(text, String.fromCharCode(separator), quoted, fields[0].escape !== undefined);
}

/** What the table without the marked lines says about them. */
class Evidence {
  /** Whether every record starts with a number, a date or the like, so none has the marker. */
  readonly startsWithDigits: boolean;

  constructor(private readonly table: Shape, rest: string) {
    const records = rowsOf(rest, table).filter(({ line }) => line >= table.linesToSkip);
    this.startsWithDigits = records.length > 0 &&
      records.every(({ cells }) => /^[-+.]?\d/.test(cells[0]));
  }

  /** Whether a line has as many fields as the table. */
  fits(line: string): boolean {
    if (this.table.kind !== "delimited") return true;
    return rowsOf(`${line}\n`, this.table)[0]?.cells.length === this.table.fields.length;
  }

  isComment(line: string): boolean {
    if (PROSE.test(line)) return this.startsWithDigits || !this.fits(line);
    // With some of the fields, it is more likely a record that is too short or too long.
    return !this.fits(line) && rowsOf(`${line}\n`, this.table)[0]?.cells.length === 1;
  }
}

/** The marked and blank lines that text starts with. */
function leadingLines(text: string): string[] {
  const lines = text.split("\n");
  return lines.slice(0, lines.findIndex((line) => line !== "" && !line.startsWith(MARKER)));
}

/** Like `shapeOf`, for text that may have comments. */
export function commentedShape(
  pieces: readonly string[],
  hints: ShapeHints,
  firstLine: number,
): Shape {
  const shapeWithout = (marker: string): Shape => {
    const rests = pieces.map((piece) => withoutComments(piece, marker).rest);
    return { ...shapeOf(rests, hints, firstLine), comment: marker };
  };
  if (hints.comment !== undefined) return shapeWithout(hints.comment);
  const plain = shapeOf(pieces, hints, firstLine);
  const isMarked = pieces.some((piece) => piece.startsWith(MARKER) || piece.includes("\n#"));
  if (!isMarked || ["log", "html", "xml"].includes(plain.kind)) return plain;
  const table = shapeWithout(MARKER);
  if (table.kind === "json") return table;
  if (table.fields.length === 0 || table.kind === "html") return plain;

  const [text, ...spots] = pieces;
  const leading = leadingLines(text);
  const above = leading.filter((line) => line !== "");
  const { rest, comments } = withoutComments(text, MARKER);
  const evidence = new Evidence(table, rest);
  // A piece from the middle may start inside a value of several lines.
  const hasLongValues = rowsOf(rest, table).some(({ line, nextLine }) => nextLine > line + 1);
  const later = (hasLongValues ? [] : spots).flatMap((spot) =>
    withoutComments(spot, MARKER).comments
  );
  const among = [...comments.slice(above.length), ...later];
  const isAmong = among.length > 0 && among.every((line) => evidence.isComment(line));

  const unbiased = shapeOf(
    [rest],
    { ...hints, title: undefined, titleFirst: undefined },
    firstLine,
  );
  const isRemark = (line: string) => PROSE.test(line) || !evidence.fits(line);
  const hasOwnTitles = unbiased.hasTitle && unbiased.doubts.length === 0 &&
    (evidence.startsWithDigits || above.every(isRemark));
  // The last line above the records may be their titles, as in `#chrom,start,end`.
  const endsInTitles = !hasOwnTitles && hints.title !== false && above.length > 0 &&
    evidence.fits(above.at(-1)!);
  const remarks = endsInTitles ? above.slice(0, -1) : above;
  const isAbove = hasOwnTitles || remarks.every(isRemark);
  if (!isAbove || (remarks.length === 0 && !isAmong)) return plain;

  // The space keeps a later record that starts with `#N/A` from being skipped.
  const isSpaced = among.every((line) => line.startsWith("# "));
  const isSkipped = isAmong || (among.length === 0 && evidence.startsWithDigits);
  const comment = isSkipped ? (isSpaced ? "# " : MARKER) : undefined;
  const titles = endsInTitles ? above.at(-1)! : undefined;
  const top = leading.map((line) => line === titles ? `${line}\n` : "\n").join("");
  const body = (isAmong ? rest : text).split("\n").slice(leading.length).join("\n");
  return { ...shapeOf([top + body], hints, firstLine), comment };
}
