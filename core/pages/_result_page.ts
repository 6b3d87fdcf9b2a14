/** The page of `-o,html`: the picture that suits the rows, and their table. */
import { chartPage, panel } from "./_frame.ts";
import { barPanels, keysOf, linePanels } from "./_groups.ts";
import { type Markup, markup } from "./_markup.ts";
import { cohortPanel, funnelPanels } from "./_questions.ts";
import type { Result } from "./_result.ts";
import { counted, countText } from "./wording.ts";

const MOST_NAMED = 4;

function titleOf(result: Result): string {
  const [measures, keys] = [result.measures, keysOf(result)].map((places) => {
    const labels = places.map((place) => result.columns[place].label);
    return [...labels.slice(0, MOST_NAMED), ...labels.length > MOST_NAMED ? ["…"] : []].join(", ");
  });
  return measures && keys ? `${measures} by ${keys}` : measures || keys;
}

function pictureOf(result: Result): [title: string, picture: Markup] {
  if (result.rows.length === 0) return [titleOf(result), markup``];
  const funnels = funnelPanels(result);
  if (funnels !== undefined) return ["Funnel", funnels];
  const cohorts = cohortPanel(result);
  if (cohorts !== undefined) return ["Retention", cohorts];
  return [titleOf(result), linePanels(result) ?? barPanels(result)];
}

function tableOf({ columns, rows }: Result): Markup {
  const heads = columns.map(({ label, isNumeric }) =>
    markup`<th class="${isNumeric ? "number" : ""}">${label}</th>`
  );
  const cell = (text: string, place: number) =>
    columns[place].isNumeric ? markup`<td class="number">${text}</td>` : markup`<td>${text}</td>`;
  return markup`<div class="scroll"><table class="rows"><thead><tr>${heads}</tr></thead><tbody>
${rows.map(({ cells }) => markup`<tr>${cells.map(cell)}</tr>\n`)}</tbody></table></div>`;
}

export function resultPage(result: Result): Promise<string> {
  const { rows, total } = result;
  const [title, picture] = pictureOf(result);
  const subtitle = rows.length === total
    ? markup`${counted(total, "row")}`
    : markup`<span class="warning">The first ${countText(rows.length)} of ${
      countText(total)
    } rows</span>`;
  const body = markup`${picture}${panel("Rows", tableOf(result), { isWide: true })}`;
  return chartPage({ title, subtitle, body });
}
