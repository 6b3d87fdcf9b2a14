/** The page of `-o_html`. It has no script, and its policy forbids it to load or run anything. */
import { Markup, markup } from "../../core/pages/mod.ts";
import {
  type Bin,
  type ColumnSummary,
  type Distribution,
  distributionsOf,
  excerptText,
  startingWords,
  type Summary,
} from "../../core/profile/mod.ts";
import type { ColumnType } from "../../core/values/mod.ts";
import { PAGE_STYLE } from "./page_style.ts";
import * as wording from "./wording.ts";

const BINS = 24;
/** A bin that holds anything is at least this many percent as high as the highest. */
const LOWEST_BAR = 3;

const TYPE_NAMES: Readonly<Record<ColumnType, string>> = {
  S: "string",
  F: "float",
  I: "integer",
  IS: "integer",
  L: "integer",
  LS: "integer",
  IP: "address",
};

function facts(entries: Record<string, string | false>): Markup[] {
  return Object.entries(entries).map(([name, value]) =>
    value === false ? markup`` : markup`<dt>${name}</dt><dd>${value}</dd>`
  );
}

function description(summary: Summary, column: ColumnSummary): Markup {
  const { field: { name, type }, title, blanks, misfits } = column;
  const missing = summary.rows - column.lengths.count;
  const share = wording.percentText(wording.blankShare(summary, column));
  const list = facts({
    Title: title !== name && title !== "" && title,
    Blank: blanks + missing === 0 ? "none" : `${wording.countText(blanks + missing)} (${share})`,
    Unique: wording.uniqueText(column),
    [type === "S" ? "Length" : "Range"]: wording.rangeText(column) || false,
  });
  const warnings = [
    missing > 0 && `Missing from ${wording.counted(missing, "row")}.`,
    misfits > 0 && `${wording.counted(misfits, "value")} not of this type.`,
  ].map((warning) => warning && markup`<p class="warning">${warning}</p>`);
  return markup`<div><div class="name"><small>${column.index + 1}</small><h2>${name}</h2>
<span class="type">${type} · ${TYPE_NAMES[type]}</span></div><dl>${list}</dl>${warnings}</div>`;
}

/** What follows a heading whose figures are estimates. */
function sampleNote({ sampled }: Distribution): string {
  return sampled === undefined ? "" : ` · sample of ${wording.countText(sampled)}`;
}

function histogram({ field: { type }, values }: ColumnSummary, distribution: Distribution): Markup {
  const { bins, isLogarithmic } = distribution.histogram;
  if (bins.length === 0) return markup`<div><h3>No values to chart</h3></div>`;
  if (bins.length === 1 && bins[0].from === bins[0].to) {
    return markup`<div><h3>${type === "S" ? "All of one length" : "All the same"}</h3></div>`;
  }
  const highest = Math.max(...bins.map(({ share }) => share));
  const shown = (value: number) =>
    wording.valueText(type, type === "F" ? Number(value.toPrecision(6)) : value);
  const bar = ({ from, to, share }: Bin) => {
    const height = share === 0 ? 0 : Math.max(Math.round(100 * share / highest), LOWEST_BAR);
    const label = `${wording.spanText(shown(from), shown(to))}: ${wording.percentText(share)}`;
    return markup`<span title="${label}"><i style="height:${height}%"></i></span>`;
  };
  const { least, most } = type === "S"
    ? { least: bins[0].from, most: bins.at(-1)!.to }
    : values.range!;
  const ends = [least, most].map((end) => wording.valueText(type, end));
  const heading = `${type === "S" ? "Length" : "Values"}${isLogarithmic ? ", log scale" : ""}`;
  return markup`<div><h3>${heading}${sampleNote(distribution)}</h3>
<div class="bars" role="img" aria-label="Histogram">${bins.map(bar)}</div>
<div class="axis">${ends.map((end) => markup`<span>${end}</span>`)}</div></div>`;
}

function value(text: string): Markup {
  if (text.trim() === "") return markup`<small>${text === "" ? "empty" : "spaces"}</small>`;
  return markup`<code title="${text}">${text}</code>`;
}

function commonest({ values }: ColumnSummary, distribution: Distribution): Markup {
  const isExact = distribution.sampled === undefined;
  if (distribution.commonest.length === 0) {
    const examples = values.samples.map((sample) => markup`<li>${value(excerptText(sample))}</li>`);
    const heading = isExact ? "No value repeats" : "No value is common";
    return markup`<div><h3>${heading} · the first are</h3><ul>${examples}</ul></div>`;
  }
  const items = distribution.commonest.map(({ text, share }) => {
    const percent = `${isExact ? "" : "~"}${wording.percentText(share)}`;
    const width = (share * 100).toFixed(1);
    return markup`<li style="--share:${width}%">${value(text)}<small>${percent}</small></li>`;
  });
  return markup`<div><h3>Commonest${sampleNote(distribution)}</h3><ol>${items}</ol></div>`;
}

function sections(summary: Summary): Markup {
  const distributions = distributionsOf(summary, BINS);
  const all = summary.columns.map((column, position) =>
    markup`<section class="${TYPE_NAMES[column.field.type]}">
${description(summary, column)}
${histogram(column, distributions[position])}
${commonest(column, distributions[position])}
</section>\n`
  );
  const words = startingWords(summary)
    .map((word, index) => markup`${index > 0 && " "}<span>${word}</span>`);
  const hasEstimates = summary.columns.some(({ distinct }) => distinct instanceof Uint8Array);
  const footer = markup`<footer>~ marks an estimate. Unique counts are within 2%. Charts and shares
marked as a sample come from rows spread evenly over the input. All other figures are exact.</footer>`;
  return markup`<h3>Start from</h3><pre><code>${words}</code></pre>
<main>${all}</main>
${hasEstimates && footer}`;
}

export function page(summary: Summary): string {
  const { profile, rows, columns } = summary;
  const source = wording.sourceText(summary);
  const totals = facts({
    Rows: wording.countText(rows),
    Columns: wording.countText(columns.length),
    Size: wording.sizeText(profile.totals.bytes),
    Format: summary.format,
  });
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${source} · loginf</title>
<style>${new Markup(PAGE_STYLE)}</style>
</head>
<body>
<header><h1>${source}</h1>
<dl class="totals">${totals.map((fact) => markup`<div>${fact}</div>`)}</dl>
${wording.remarksOn(summary).map((remark) => markup`<p class="warning">${remark}</p>`)}</header>
${columns.length > 0 && sections(summary)}
</body>
</html>
`.source;
}
