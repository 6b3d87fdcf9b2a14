/** Lines over time. The page holds their data, and `_library.ts` draws it in the browser. */
import { visibleText } from "../messages/mod.ts";
import { type Markup, markup } from "./_markup.ts";

/** The style sheet has this many colours for lines. */
export const TONES = 6;

export interface Series {
  readonly label: string;
  /** Its colour, from 0. */
  readonly tone: number;
  /** One for each time. NaN is no value. */
  readonly values: readonly number[];
}

export interface TimeChart {
  /** In ascending order, as `wallClock` gives them. */
  readonly times: readonly number[];
  readonly series: readonly Series[];
  readonly isBytes?: boolean;
}

const DATE = /^(\d{4}-\d\d)(-\d\d)?(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/;

/** The seconds of a text such as `2015-05-17 10:00`, in UTC unless it has a zone, or else NaN. */
export function wallClock(text: string): number {
  const [, month, day = "-01", clock = "00:00", zone = "Z"] = text.match(DATE) ?? [];
  return month === undefined ? NaN : Date.parse(`${month}${day}T${clock}${zone}`) / 1000;
}

/** A chart of counts by `period` seconds, which is 0 wherever a period has none. */
export function withZeros(chart: TimeChart, period: number): TimeChart {
  const points = chart.times.flatMap((time, place) => {
    const next = chart.times[place + 1] ?? time;
    // The two ends of a gap are enough, however long it is.
    const ends = next - time > period ? new Set([time + period, next - period]) : [];
    return [{ time, place }, ...Array.from(ends, (time) => ({ time, place: -1 }))];
  });
  const series = chart.series.map((each) => (
    { ...each, values: points.map(({ place }) => each.values[place] || 0) }
  ));
  return { ...chart, times: points.map(({ time }) => time), series };
}

export function timeChart(chart: TimeChart): Markup {
  const series = chart.series.map((each) => ({ ...each, label: visibleText(each.label) }));
  return markup`<div class="chart" data-chart="${JSON.stringify({ ...chart, series })}">
<p class="note">This chart needs JavaScript.</p></div>`;
}
