/** A table of results, which is printed as its rows arrive and can be had as Markdown. */

const NAME_WIDTH = 34;
const USUAL_WIDTH = 11;

export interface Heading {
  readonly title: string;
  /** On the terminal. */
  readonly width?: number;
}

export class ResultTable {
  readonly #widths: number[];
  readonly #rows: string[][] = [];

  /** `about` says how to read the table. The first column, of names, is not among `headings`. */
  constructor(readonly about: string, firstTitle: string, headings: Heading[]) {
    this.#widths = headings.map(({ title, width = USUAL_WIDTH }) =>
      Math.max(title.length + 2, width)
    );
    console.log(`\n${about}\n`);
    this.add(firstTitle, headings.map(({ title }) => title));
  }

  add(name: string, cells: string[]): void {
    this.#rows.push([name, ...cells]);
    const padded = cells.map((cell, index) => ` ${cell}`.padStart(this.#widths[index]));
    console.log(`${name.padEnd(NAME_WIDTH)}${padded.join("")}`.trimEnd());
  }

  /** The reason can name local files, so it is only printed. */
  addFailure(name: string, reason: string): void {
    this.#rows.push([name, "failed", ...this.#widths.slice(1).map(() => "")]);
    console.log(`${name.padEnd(NAME_WIDTH)} failed: ${reason}`);
  }

  markdown(): string {
    const [titles, ...rows] = this.#rows;
    const rule = ["---", ...this.#widths.map(() => "--:")];
    const lines = [titles, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`);
    return `${this.about}\n\n${lines.join("\n")}`;
  }
}

export function wholeUnits(value: number | undefined, unit: string): string {
  if (value === undefined) return "";
  return `${Number.isNaN(value) ? "?" : Math.round(value).toLocaleString("en-US")} ${unit}`;
}

export function times(ratio: number | undefined): string {
  return ratio === undefined ? "" : `${ratio.toFixed(2)}x`;
}
