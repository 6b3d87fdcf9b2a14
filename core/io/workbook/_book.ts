/** What the sheets of a workbook share: their list, the strings and the formats of numbers. */
import { RichText } from "./_cell_text.ts";
import { builtInCode, type DateSystem, type NumberPrinter, printerFor } from "./_number_formats.ts";
import type { Package } from "./_package.ts";

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

export interface Book {
  /** The sheets that have cells, in the order of their tabs. */
  readonly sheets: readonly Sheet[];
  /** Each shared string, as a field of CSV. */
  readonly strings: readonly string[];
  /** By the number of a cell's style. */
  readonly printers: readonly NumberPrinter[];
}

/** The shared strings are held in memory. */
const MOST_STRING_BYTES = 1024 * 1024 * 1024;

async function readStrings(parts: Package, part: string): Promise<string[]> {
  if ((parts.sizeOf(part) ?? 0) > MOST_STRING_BYTES) {
    throw new Error("its shared strings take over 1 GB; save the sheet as CSV");
  }
  const strings: string[] = [];
  const item = new RichText();
  await parts.read(part, {
    open: (name) => item.open(name),
    text: (text) => item.text(text),
    close: (name) => name === "si" ? strings.push(item.takeField()) : item.close(name),
  });
  return strings;
}

async function readPrinters(
  parts: Package,
  part: string,
  system: DateSystem,
): Promise<NumberPrinter[]> {
  const codes = new Map<number, string>();
  const ids: number[] = [];
  // Named styles and conditional formats have elements of the same names, in other lists.
  let list: string | undefined;
  await parts.read(part, {
    open(name, tag) {
      const id = Number(tag.attribute("numFmtId") ?? 0);
      if (name === "numFmts" || name === "cellXfs") list = name;
      if (list === "numFmts" && name === "numFmt") codes.set(id, tag.attribute("formatCode") ?? "");
      if (list === "cellXfs" && name === "xf") ids.push(id);
    },
    close(name) {
      if (name === list) list = undefined;
    },
  });
  return ids.map((id) => printerFor(codes.get(id) ?? builtInCode(id), system));
}

export async function readBook(parts: Package): Promise<Book> {
  const main = (await parts.relationshipsOf("")).find(({ type }) => type === "officeDocument");
  if (main?.part.endsWith(".bin")) {
    throw new Error("it is a binary workbook (.xlsb); save it as .xlsx");
  }
  const related = main === undefined ? [] : await parts.relationshipsOf(main.part);
  const worksheets = related.filter(({ type }) => type === "worksheet");
  if (main === undefined || worksheets.length === 0) {
    throw new Error("it is an office document with no sheet of cells; save the table as CSV");
  }
  const sheets: Sheet[] = [];
  let system: DateSystem = "1900";
  await parts.read(main.part, {
    open(name, tag) {
      if (name === "fileVersion" && tag.attribute("appName") === "Calc") {
        system = "1900 without leap day";
      } else if (name === "workbookPr" && /^(1|true)$/.test(tag.attribute("date1904") ?? "")) {
        system = "1904";
      } else if (name === "sheet") {
        const part = worksheets.find(({ id }) => id === tag.attribute("id"))?.part;
        const isHidden = (tag.attribute("state") ?? "visible") !== "visible";
        if (part !== undefined) sheets.push({ name: tag.attribute("name") ?? "", part, isHidden });
      }
    },
  });
  const styles = related.find(({ type }) => type === "styles")?.part;
  // Some programs refer to strings without writing any. A cell that needs one is still an error.
  const strings = related.find(({ type, part }) => type === "sharedStrings" && parts.sizeOf(part))
    ?.part;
  return {
    sheets,
    strings: strings === undefined ? [] : await readStrings(parts, strings),
    printers: styles === undefined ? [] : await readPrinters(parts, styles, system),
  };
}
