/** The pictures of a funnel and of cohorts. Each knows its rows by the titles of their columns. */
import { percentLength } from "./_bars.ts";
import { panel } from "./_frame.ts";
import { type Markup, markup } from "./_markup.ts";
import type { Result, ResultRow } from "./_result.ts";
import { countText, percentText } from "./wording.ts";

const MOST_FUNNELS = 12;
const MOST_COHORTS = 120;
const MOST_PERIODS = 120;

/** The places of the columns with these titles, if the result has them all and the last two hold counts. */
function placesOf({ columns, rows }: Result, ...labels: string[]): number[] | undefined {
  const places = labels.map((label) => columns.findLastIndex((column) => column.label === label));
  const areCounts = ({ cells }: ResultRow) =>
    places.slice(-2).every((place) => /^\d+$/.test(cells[place]));
  return !places.includes(-1) && rows.every(areCounts) ? places : undefined;
}

function funnel(steps: readonly { name: string; keys: number }[]): Markup {
  const widest = Math.max(...steps.map(({ keys }) => keys));
  const items = steps.map(({ name, keys }, index) => {
    const next = steps[index + 1]?.keys;
    const inset = (count: number) => percentLength((1 - (count / widest || 0)) / 2);
    const neck = next !== undefined &&
      markup`<div class="neck" style="--from:${inset(keys)};--to:${inset(next)}"></div>
<small class="onward">${keys > 0 && `↓ ${percentText(next / keys)}`}</small>`;
    return markup`<li><bdi>${name}</bdi>
<div class="stage"><i style="width:${percentLength(keys / widest)}"></i></div>
<span><b>${countText(keys)}</b> <small>${
      percentText(keys / widest || 0)
    }</small></span>${neck}</li>\n`;
  });
  return markup`<ol class="funnel">${items}</ol>`;
}

/** One funnel for each value of the columns before `step`. */
export function funnelPanels(result: Result): Markup | undefined {
  const [step, keys] = placesOf(result, "step", "keys") ?? [];
  if (step === undefined) return undefined;
  const { columns, rows } = result;
  const nameOf = ({ cells }: ResultRow) =>
    cells.slice(0, Math.min(step, keys))
      .map((cell, place) => `${columns[place].label}: ${cell || "empty"}`).join(", ");
  const funnels = [...Map.groupBy(rows, nameOf)];
  const panels = funnels.slice(0, MOST_FUNNELS).map(([name, own]) => {
    const ordered = own.toSorted((one, other) => +one.cells[step] - +other.cells[step]);
    const steps = ordered.map(({ cells }) => ({
      name: columns[step].captions?.[Number(cells[step]) - 1] ?? `Step ${cells[step]}`,
      keys: Number(cells[keys]),
    }));
    return panel(name || "Keys that reach each step", funnel(steps), {
      isWide: funnels.length === 1,
    });
  });
  const rest = funnels.length > MOST_FUNNELS &&
    markup`<p class="note wide">The first ${MOST_FUNNELS} of ${funnels.length} funnels are drawn.</p>`;
  return markup`${panels}${rest}`;
}

export function cohortPanel(result: Result): Markup | undefined {
  const [cohort, period, keys] = placesOf(result, "cohort", "period", "keys") ?? [];
  if (cohort === undefined) return undefined;
  const all = [...Map.groupBy(result.rows, ({ cells }) => cells[cohort])].map(([name, rows]) => (
    { name, counts: new Map(rows.map(({ cells }) => [Number(cells[period]), Number(cells[keys])])) }
  ));
  // Without period 0 there is nothing to take a share of.
  if (!all.every(({ counts }) => counts.get(0))) return undefined;
  const cohorts = all.slice(0, MOST_COHORTS);
  const lastOf = (counts: Map<number, number>) => Math.max(...counts.keys());
  const last = Math.max(...cohorts.map(({ counts }) => lastOf(counts)));
  const periods = Array.from({ length: Math.min(last, MOST_PERIODS) }, (_, index) => index + 1);
  const shareOf = (counts: Map<number, number>, at: number) =>
    (counts.get(at) ?? 0) / counts.get(0)!;
  const deepest = Math.max(
    ...cohorts.flatMap(({ counts }) => periods.map((at) => shareOf(counts, at))),
  );
  const cell = (counts: Map<number, number>, at: number) => {
    if (at > lastOf(counts)) return markup`<td></td>`;
    const depth = shareOf(counts, at) / deepest;
    return markup`<td class="heat"
style="--depth:${percentLength(depth)}" title="${countText(counts.get(at) ?? 0)} keys">${
      percentText(shareOf(counts, at))
    }</td>`;
  };
  const rows = cohorts.map(({ name, counts }) =>
    markup`<tr><th scope="row">${name}</th><td>${countText(counts.get(0)!)}</td>${
      periods.map((at) => cell(counts, at))
    }</tr>\n`
  );
  const isCut = all.length > MOST_COHORTS || last > MOST_PERIODS;
  const map = markup`<div class="scroll"><table class="cohorts"><thead><tr><th>cohort</th>
<th>keys</th>${periods.map((at) => markup`<th>${at}</th>`)}</tr></thead><tbody>
${rows}</tbody></table></div>
${isCut && markup`<p class="note">At most ${MOST_COHORTS} cohorts and periods are drawn.</p>`}`;
  return panel("Share of each cohort that comes back, by period", map, { isWide: true });
}
