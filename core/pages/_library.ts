/** The chart library, uPlot, and the script that draws each `timeChart` with it in the browser. */
import UPLOT from "uplot/dist/uPlot.iife.min.js" with { type: "text" };
import UPLOT_STYLE from "uplot/dist/uPlot.min.css" with { type: "text" };

const CREDIT = "/*! uPlot: Copyright (c) 2022 Leon Sorokin, under the MIT licence. */";

/** The times are those of a wall clock, counted as if in UTC, so that every reader sees the same. */
const DRAWING = String.raw`
const color = (name) => getComputedStyle(document.body).getPropertyValue("--" + name).trim();
const DAY = 86400;
const DAY_STEPS = [1, 2, 3, 7, 14, 30, 60, 90, 180, 365, 730, 1825, 3650, 36500].map((n) => n * DAY);
const CLOCK_STEPS = [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200];
const utc = (options) => new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", ...options });
const iso = (time) => new Date(time * 1000).toISOString().replace("T", " ");

function tickText(time, step) {
  if (step >= 365 * DAY) return iso(time).slice(0, 4);
  if (step >= 28 * DAY) return utc({ month: "short", year: "numeric" }).format(time * 1000);
  if (time % DAY === 0) return utc({ day: "numeric", month: "short" }).format(time * 1000);
  return iso(time).slice(11, step < 60 ? 19 : 16);
}

function numberText(value, isBytes, notation) {
  if (value === null) return "–";
  const digits = notation === "compact" || isBytes ? { maximumSignificantDigits: 3 } : {};
  if (!isBytes) return value.toLocaleString("en", { notation, maximumFractionDigits: 6, ...digits });
  const power = Math.max(Math.min(Math.floor(Math.log10(value) / 3), 6), 0);
  const prefix = power === 0 ? "" : "kMGTPE"[power - 1];
  return (value / 1000 ** power).toLocaleString("en", digits) + " " + prefix + "B";
}

function draw(box) {
  const { times, series, isBytes } = JSON.parse(box.dataset.chart);
  const areDays = times.every((time) => time % DAY === 0);
  const timeLength = areDays ? 10 : times.every((time) => time % 60 === 0) ? 16 : 19;
  const areWhole = series.every(({ values }) => values.every((value) => value % 1 === 0));
  const axis = {
    stroke: () => color("quiet"),
    font: "12px system-ui, sans-serif",
    ticks: { show: false },
    grid: { stroke: () => color("line"), width: 1 },
  };
  const size = () => ({ width: box.clientWidth, height: box.closest(".wide") ? 240 : 190 });
  const margin = areDays ? DAY : 3600;
  box.replaceChildren();
  const chart = new uPlot({
    ...size(),
    padding: [10, 22, 0, 0],
    tzDate: (time) => uPlot.tzDate(new Date(time * 1000), "Etc/UTC"),
    scales: {
      x: { range: (_, least, most) => times.length > 1 ? [least, most] : [times[0] - margin, times[0] + margin] },
      y: { range: (_, least, most) => uPlot.rangeNum(Math.min(least, 0), Math.max(most, 0) || +!least, 0.1, true) },
    },
    axes: [{
      ...axis,
      size: 28,
      space: 64,
      grid: { show: false },
      incrs: areDays ? DAY_STEPS : [...CLOCK_STEPS, ...DAY_STEPS],
      values: (_, ticks, _axis, _space, step) => ticks.map((time) => tickText(time, step)),
    }, {
      ...axis,
      size: isBytes ? 60 : 48,
      space: 36,
      filter: (_, ticks) => ticks.map((tick) => areWhole && tick % 1 !== 0 ? null : tick),
      values: (_, ticks) => ticks.map((tick) => tick === null ? "" : numberText(tick, isBytes, "compact")),
    }],
    series: [
      { label: "Time", value: (_, time) => time === null ? "–" : iso(time).slice(0, timeLength) },
      ...series.map(({ label, tone }) => ({
        label,
        width: 2,
        spanGaps: true,
        stroke: () => color("tone" + tone),
        fill: series.length > 2 ? undefined : () => color("tone" + tone) + "1f",
        points: { show: times.length <= 40, size: 6, fill: () => color("tone" + tone) },
        value: (_, value) => numberText(value, isBytes, "standard"),
      })),
    ],
  }, [times, ...series.map(({ values }) => values)], box);
  new ResizeObserver(() => box.clientWidth !== chart.width && chart.setSize(size())).observe(box);
  return chart;
}

const charts = [...document.querySelectorAll("[data-chart]")].map(draw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const chart of charts) chart.redraw(false);
});
`;

export const SCRIPT = `${CREDIT}\n${UPLOT}${DRAWING}`;
export const STYLE = UPLOT_STYLE;
