/** The pictures of any groups: lines where a key is a time, and otherwise bars. */
import { barList } from "./_bars.ts";
import { panel } from "./_frame.ts";
import { type Markup, markup } from "./_markup.ts";
import type { Result, ResultRow } from "./_result.ts";
import { type TimeChart, timeChart, TONES, wallClock, withZeros } from "./_time_chart.ts";
import { countText } from "./wording.ts";

const MOST_MEASURES = 4;
const MOST_BARS = 40;
/** The titles under which a number is seconds since 1970. */
const TIME_TITLE = /^(ts|time|timestamp|start)$/i;
/** The years 1973 and 5138. */
const [EARLIEST, LATEST] = [1e8, 1e11];
const PERIODS: Readonly<Record<string, number>> = { day: 86_400, hour: 3600 };

export function keysOf({ columns, measures }: Result): number[] {
  return [...columns.keys()].filter((place) => !measures.includes(place));
}

function labelOf({ cells }: ResultRow, keys: readonly number[]): string {
  return keys.map((place) => cells[place]).join(" · ");
}

/** A panel for each of the first measures. With an odd number, the first has a row to itself. */
function panelsOf(
  { columns, measures }: Result,
  drawn: readonly number[],
  draw: (measure: number, tone: number) => Markup,
): Markup {
  const shown = drawn.slice(0, MOST_MEASURES);
  return markup`${
    shown.map((place, tone) =>
      panel(columns[place].label, draw(measures.indexOf(place), tone), {
        isWide: tone === 0 && shown.length % 2 === 1,
      })
    )
  }`;
}

/** The time of each row, if the column holds times. An empty cell gives NaN. */
function timesIn({ columns, rows }: Result, place: number): number[] | undefined {
  const { label, isNumeric } = columns[place];
  if (isNumeric && !TIME_TITLE.test(label)) return undefined;
  const seconds = (text: string) => +text >= EARLIEST && +text < LATEST ? Number(text) : NaN;
  const times = rows.map(({ cells }) => (isNumeric ? seconds : wallClock)(cells[place]));
  const fits = times.every((time, row) => !Number.isNaN(time) || rows[row].cells[place] === "");
  return fits && times.some(Number.isFinite) ? times : undefined;
}

interface Line {
  readonly label: string;
  readonly points: readonly { time: number; row: ResultRow }[];
}

/** Puts lines on one axis. A time comes as often as any line has it, so that no point is lost. */
function chartOf(lines: readonly Line[], measure: number, firstTone: number): TimeChart {
  const byTime = lines.map(({ points }) => Map.groupBy(points, ({ time }) => time));
  const distinct = [...new Set(byTime.flatMap((points) => [...points.keys()]))];
  const slots = distinct.sort((one, other) => one - other).flatMap((time) => {
    const length = Math.max(...byTime.map((points) => points.get(time)?.length ?? 0));
    return Array.from({ length }, (_, turn) => ({ time, turn }));
  });
  const series = lines.map(({ label }, line) => ({
    label,
    tone: firstTone + line,
    values: slots.map(({ time, turn }) =>
      byTime[line].get(time)?.[turn]?.row.values[measure] ?? NaN
    ),
  }));
  return { times: slots.map(({ time }) => time), series };
}

/** Lines over the first column of times, one for each value of the other keys. */
export function linePanels(result: Result): Markup | undefined {
  const { columns, measures, rows } = result;
  const keys = keysOf(result);
  const place = [...columns.keys()].find((place) => timesIn(result, place));
  const drawn = measures.filter((measure) => measure !== place);
  if (place === undefined || drawn.length === 0) return undefined;
  const points = timesIn(result, place)!.map((time, row) => ({ time, row: rows[row] }))
    .filter(({ time }) => !Number.isNaN(time));
  const others = keys.filter((key) => key !== place);
  const sizeOf = ({ points }: Line) =>
    points.reduce((sum, { row }) => sum + (row.values[measures.indexOf(drawn[0])] || 0), 0);
  const all = [...Map.groupBy(points, ({ row }) => labelOf(row, others))]
    .map(([label, points]) => ({ label: label || "empty", points }))
    .sort((one, other) => sizeOf(other) - sizeOf(one));
  // Rows that each have a name of their own, and a date beside it, are not a line.
  if (all.length > 1 && all.length === points.length) return undefined;
  const note = all.length > TONES &&
    markup`<p class="note">The ${TONES} largest of ${countText(all.length)} lines.</p>`;
  return panelsOf(result, drawn, (measure, tone) => {
    const { label } = columns[measures[measure]];
    const lines = others.length === 0 ? [{ ...all[0], label }] : all.slice(0, TONES);
    const chart = chartOf(lines, measure, others.length === 0 ? tone : 0);
    const period = /^Count$|\.(sum|count|uniq)$/.test(label) && PERIODS[columns[place].label];
    const isFilled = typeof period === "number" && chart.times.every((time) => time % period === 0);
    return markup`${timeChart(isFilled ? withZeros(chart, period) : chart)}${note}`;
  });
}

function withCommas(figure: string): string {
  return figure.replace(/^-?[1-9]\d{3,14}(?=\.|$)/, (whole) => countText(Number(whole)));
}

export function barPanels(result: Result): Markup {
  const { measures, rows, total } = result;
  const keys = keysOf(result);
  const note = rows.length > MOST_BARS &&
    markup`<p class="note">The first ${MOST_BARS} of ${countText(total)} rows.</p>`;
  return panelsOf(result, measures, (measure, tone) => {
    const bars = rows.slice(0, MOST_BARS).map((row, index) => ({
      label: keys.length === 0 ? `Row ${index + 1}` : labelOf(row, keys),
      value: row.values[measure],
      figures: [withCommas(row.cells[measures[measure]])],
    }));
    return markup`${barList(bars, { tone })}${note}`;
  });
}
