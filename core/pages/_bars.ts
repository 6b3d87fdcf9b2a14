/** A list of labelled bars, which needs no script. */
import { type Markup, markup } from "./_markup.ts";

export interface Bar {
  readonly label: string;
  readonly value: number;
  /** The value in words, and any figures to show after it. */
  readonly figures: readonly string[];
}

export interface BarOptions {
  /** A title for each of the figures. */
  readonly headings?: readonly string[];
  readonly tone?: number;
}

/** A share from 0 to 1, as a length in CSS. */
export function percentLength(share: number): string {
  return `${(100 * (share || 0)).toFixed(2)}%`;
}

export function barList(bars: readonly Bar[], { headings, tone = 0 }: BarOptions = {}): Markup {
  if (bars.length === 0) return markup`<p class="note">None.</p>`;
  const scale = Math.max(...bars.map(({ value }) => Math.abs(value) || 0));
  const rows = bars.map(({ label, value, figures }) =>
    markup`<tr><th scope="row" title="${label}" class="${value < 0 ? "negative" : ""}"
style="--share:${percentLength(Math.abs(value) / scale)}"><bdi>${
      label.trim() === "" ? markup`<i>empty</i>` : label
    }</bdi></th>${figures.map((figure) => markup`<td>${figure}</td>`)}</tr>\n`
  );
  const head = headings !== undefined &&
    markup`<thead><tr><td></td>${headings.map((text) => markup`<th>${text}</th>`)}</tr></thead>`;
  return markup`<table class="bars" style="--tone:var(--tone${tone})">${head}<tbody>
${rows}</tbody></table>`;
}
