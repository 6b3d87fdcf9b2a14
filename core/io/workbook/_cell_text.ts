/** The text of a string in a workbook, as a field of CSV. */

const NEEDS_QUOTES = /[",\r\n]|^\s|\s$/;
/** How a workbook spells the characters that XML cannot hold. */
const ESCAPE = /_x([\da-fA-F]{4})_/g;

export function asField(stored: string): string {
  const text = stored.includes("_x")
    ? stored.replace(ESCAPE, (_, code) => String.fromCharCode(parseInt(code, 16)))
    : stored;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Joins the runs of a string, without the phonetic guides that Japanese text may carry. */
export class RichText {
  private gathered = "";
  private isInText = false;
  private isInGuide = false;

  open(name: string): void {
    if (name === "t") this.isInText = !this.isInGuide;
    else if (name === "rPh") this.isInGuide = true;
  }

  close(name: string): void {
    if (name === "t") this.isInText = false;
    else if (name === "rPh") this.isInGuide = false;
  }

  text(text: string): void {
    if (this.isInText) this.gathered += text;
  }

  takeField(): string {
    const field = asField(this.gathered);
    this.gathered = "";
    return field;
  }
}
