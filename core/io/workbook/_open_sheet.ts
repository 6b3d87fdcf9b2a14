/** Chooses a sheet of a workbook, and streams it as CSV. */
import { encode } from "../../memory/mod.ts";
import { usageError, visibleText, warnOnce } from "../../messages/mod.ts";
import { namingDamage, withDamageNamed } from "../codecs/feed.ts";
import { fromStream, type Source } from "../_source.ts";
import { type Book, readBook, type Sheet } from "./_book.ts";
import { Package } from "./_package.ts";
import { SheetText } from "./_sheet_text.ts";

export interface SheetChoice {
  /** The input's name, for messages. */
  readonly name: string;
  /** A name, or a number from 1. Default: the first sheet. */
  readonly sheet?: string;
  /** What ends the warning that other sheets are not read. */
  readonly remedy?: string;
  readonly isQuiet?: boolean;
}

const FORMAT = "workbook";

function namesOf(sheets: readonly Sheet[]): string {
  return sheets.map(({ name, isHidden }) => `"${visibleText(name)}"${isHidden ? " (hidden)" : ""}`)
    .join(", ");
}

function report({ name, isQuiet }: SheetChoice, doubt: string): void {
  if (!isQuiet) warnOnce(`${name}: warning: ${doubt}`);
}

function chooseSheet({ sheets }: Book, choice: SheetChoice): Sheet {
  const { name, sheet: wanted, remedy = "sheet= chooses one" } = choice;
  if (sheets.length === 0) throw new Error("it is a workbook with no sheet of cells");
  if (wanted !== undefined) {
    const found = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ??
      (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
    if (found !== undefined) return found;
    throw usageError(`${name}: no sheet "${wanted}"; it has ${namesOf(sheets)}`);
  }
  const first = sheets.find(({ isHidden }) => !isHidden) ?? sheets[0];
  const others = sheets.filter((sheet) => sheet !== first);
  if (others.length > 0) {
    report(choice, `the sheet ${namesOf([first])} is read, and not ${namesOf(others)}; ${remedy}`);
  }
  return first;
}

async function* csvOf(parts: Package, book: Book, sheet: Sheet, choice: SheetChoice) {
  const text = new SheetText(book);
  for await (const _ of parts.scan(sheet.part, text)) {
    for (const piece of text.take(false)) yield encode(piece);
  }
  if (text.uncalculated !== undefined) {
    report(
      choice,
      `formulas with no stored value, as in ${text.uncalculated}, are read as empty; ` +
        "save the workbook from a spreadsheet program to calculate them",
    );
  }
  for (const piece of text.take(true)) yield encode(piece);
}

export async function openSheet(source: Source, choice: SheetChoice): Promise<Source> {
  let parts: Package | undefined;
  const close = () => {
    parts?.close();
    source.close();
  };
  try {
    parts = await Package.open(source);
    const book = await readBook(parts);
    const pieces = csvOf(parts, book, chooseSheet(book, choice), choice);
    const packed = source.file === undefined ? source.packed : parts;
    return { ...fromStream(namingDamage(FORMAT, pieces), close), packed };
  } catch (error) {
    close();
    throw withDamageNamed(FORMAT, error);
  }
}
