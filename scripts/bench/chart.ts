/** The ratios as an SVG chart. The scale is logarithmic, so a loss is as long as the equal win. */
import { times } from "./table.ts";

export interface Bar {
  readonly job: string;
  readonly hasFailed?: boolean;
  /** The fastest peer, if any took part, and its time over aq's. */
  readonly peer?: string;
  readonly ratio?: number;
}

const WIDTH = 860;
const MARGIN = 16;
const PLOT_LEFT = 250;
const PLOT_RIGHT = WIDTH - 2 * MARGIN;
const PLOT_TOP = 68;
const ROW_HEIGHT = 26;
const BAR_HEIGHT = 16;
const TEXT_DROP = 12;
const GAP = 8;
const COLOURS = { win: "#1f6fb2", loss: "#c8401e", ink: "#222", faint: "#666", grid: "#ddd" };

function text(x: number, y: number, content: string, anchor = "start", fill = COLOURS.ink): string {
  const escaped = content.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${fill}">${escaped}</text>`;
}

function box(x: number, y: number, width: number, height: number, fill: string): string {
  return `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`;
}

/** The figure stands across the line of equal speed from its bar, where there is always room. */
function row(bar: Bar, top: number, xOf: (ratio: number) => number): string[] {
  const { job, peer, ratio, hasFailed } = bar;
  const [baseline, even] = [top + TEXT_DROP, xOf(1)];
  const name = text(PLOT_LEFT - MARGIN, baseline, job, "end");
  if (ratio === undefined) {
    const [words, colour] = hasFailed ? ["failed", COLOURS.loss] : ["no peer", COLOURS.faint];
    return [name, text(even + GAP, baseline, words, "start", colour)];
  }
  const end = xOf(ratio);
  const colour = ratio < 1 ? COLOURS.loss : COLOURS.win;
  const [x, anchor] = ratio < 1 ? [even + GAP, "start"] : [even - GAP, "end"];
  return [
    name,
    box(Math.min(even, end), top, Math.abs(end - even), BAR_HEIGHT, colour),
    text(x, baseline, `${times(ratio)} against ${peer}`, anchor, colour),
  ];
}

export function chart(bars: Bar[]): string {
  const doublings = bars.map(({ ratio }) => Math.abs(Math.log2(ratio ?? 1)));
  const reach = Math.max(1, Math.ceil(Math.max(...doublings)));
  const xOf = (ratio: number) =>
    Math.round(PLOT_LEFT + (PLOT_RIGHT - PLOT_LEFT) * (Math.log2(ratio) + reach) / (2 * reach));
  const bottom = PLOT_TOP + bars.length * ROW_HEIGHT;
  const height = bottom + ROW_HEIGHT + GAP;
  const gridTop = PLOT_TOP - GAP;
  const grid = Array.from({ length: 2 * reach + 1 }, (_, step) => 2 ** (step - reach))
    .flatMap((ratio) => [
      box(xOf(ratio), gridTop, 1, bottom - gridTop, ratio === 1 ? COLOURS.ink : COLOURS.grid),
      text(xOf(ratio), bottom + MARGIN, ratio < 1 ? `1/${1 / ratio}` : `${ratio}x`, "middle"),
    ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}"` +
    ` viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13">`,
    box(0, 0, WIDTH, height, "#fff"),
    text(xOf(1), MARGIN + GAP, "The fastest peer's time over aq's", "middle"),
    text(xOf(1) - GAP, gridTop - GAP, "← aq is slower", "end", COLOURS.loss),
    text(xOf(1) + GAP, gridTop - GAP, "aq is faster →", "start", COLOURS.win),
    ...grid,
    ...bars.flatMap((bar, index) => row(bar, PLOT_TOP + index * ROW_HEIGHT, xOf)),
    "</svg>\n",
  ].join("\n");
}
