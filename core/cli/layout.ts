/** Sizes, counts and aligned tables, as they are printed for a person. */

const SIZE_UNITS = ["", "K", "M", "G", "T", "P"];

export function sizeText(bytes: number): string {
  let power = 0;
  for (; Number(bytes.toFixed(1)) >= 1024; power++) bytes /= 1024;
  return `${Number(bytes.toFixed(1))}${SIZE_UNITS[power]}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function tableLines(titles: readonly string[], rows: readonly string[][]): string {
  const widths = titles.map((title, column) =>
    Math.max(title.length, ...rows.map((row) => row[column].length))
  );
  return [titles, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join("  ").trimEnd())
    .join("\n");
}
