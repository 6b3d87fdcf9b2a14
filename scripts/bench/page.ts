/** Records results in the marked parts of docs/performance.md. */
import { ROOT } from "../paths.ts";
import { runOrThrow } from "../process.ts";
import { type Bar, chart } from "./chart.ts";

const PAGE = "docs/performance.md";
const CHART = "performance.svg";

/** `page` with `paragraphs` between the two markers of `part`. */
export function withPart(page: string, part: string, paragraphs: string[]): string {
  const [opening, closing] = [`<!-- bench: ${part} -->`, `<!-- bench: end of ${part} -->`];
  const [start, end] = [page.indexOf(opening), page.indexOf(closing)];
  if (start < 0 || end < start) throw new Error(`${PAGE} needs ${opening} and then ${closing}`);
  return [page.slice(0, start) + opening, ...paragraphs, page.slice(end)].join("\n\n");
}

/** Formatted, so that `deno task check` still passes. */
async function writeFormatted(file: string, text: string): Promise<void> {
  Deno.writeTextFileSync(`${ROOT}/${file}`, text);
  await runOrThrow(Deno.execPath(), ["fmt", file], { cwd: ROOT });
}

export async function recordPart(part: string, paragraphs: string[]): Promise<void> {
  const page = Deno.readTextFileSync(`${ROOT}/${PAGE}`);
  await writeFormatted(PAGE, withPart(page, part, paragraphs));
  console.log(`\nRecorded the ${part} in ${PAGE}.`);
}

/** Returns the Markdown that shows the chart. */
export async function recordChart(bars: Bar[]): Promise<string> {
  await writeFormatted(`docs/${CHART}`, chart(bars));
  return `![The ratios of the table below, as bars](${CHART})`;
}
