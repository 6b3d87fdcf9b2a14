/** The report of `-o_txt`. */
import { TableAligner } from "../../core/formats/writers/table_aligner.ts";
import { decode, encode } from "../../core/memory/mod.ts";
import { visibleText } from "../../core/messages/mod.ts";
import {
  type ColumnSummary,
  type Distribution,
  distributionsOf,
  excerptText,
  startingWords,
  type Summary,
} from "../../core/profile/mod.ts";
import * as wording from "./wording.ts";

const BINS = 10;
const BARS = " ▁▂▃▄▅▆▇█";
const LONGEST_VALUE = 20;
/** Further values are listed only while the list stays within this. */
const LONGEST_LIST = 32;

/** The titles, and for their alignment a type. */
const HEADINGS = [
  { label: "#", type: "I" },
  { label: "column", type: "S" },
  { label: "type", type: "S" },
  { label: "blank", type: "I" },
  { label: "unique", type: "I" },
  { label: "range", type: "S" },
  { label: "histogram", type: "S" },
  { label: "commonest", type: "S" },
] as const;

function barsOf({ histogram: { bins, isLogarithmic }, sampled }: Distribution): string {
  if (bins.length < 2) return "";
  const highest = Math.max(...bins.map(({ share }) => share));
  const bars = bins.map(({ share }) => BARS[Math.ceil(share / highest * (BARS.length - 1))]);
  return `${sampled === undefined ? "" : "~"}${bars.join("")}${isLogarithmic ? " log" : ""}`;
}

function shortened(text: string): string {
  const characters = [...text];
  if (characters.length > LONGEST_VALUE) {
    return `${characters.slice(0, LONGEST_VALUE - 1).join("")}…`;
  }
  return /^[^\s,]([^,]*[^\s,])?$/.test(text) ? text : `"${text}"`;
}

function listOf(items: readonly string[]): string {
  let list = items.at(0) ?? "";
  for (const item of items.slice(1)) {
    if (list.length + item.length > LONGEST_LIST) break;
    list += `, ${item}`;
  }
  return list;
}

function commonestOf({ values }: ColumnSummary, { commonest, sampled }: Distribution): string {
  if (commonest.length === 0 && values.samples.length > 0) {
    return `e.g. ${listOf(values.samples.map((sample) => shortened(excerptText(sample))))}`;
  }
  const mark = sampled === undefined ? "" : "~";
  return listOf(
    commonest.map(({ text, share }) => `${shortened(text)} ${mark}${wording.percentText(share)}`),
  );
}

function tableOf(summary: Summary, distributions: readonly Distribution[]): string {
  const rows = summary.columns.map((column, position) => [
    String(column.index + 1),
    column.field.name,
    column.field.type,
    wording.percentText(wording.blankShare(summary, column)),
    wording.uniqueText(column),
    wording.rangeText(column),
    barsOf(distributions[position]),
    commonestOf(column, distributions[position]),
  ]);
  const lines = [HEADINGS.map(({ label }) => label), ...rows].map((row) => JSON.stringify(row));
  const aligner = new TableAligner(HEADINGS, true);
  return decode(aligner.add(encode(`${lines.join("\n")}\n`))) + decode(aligner.release());
}

export function textReport(summary: Summary): string {
  const { profile, rows, columns } = summary;
  const facts = [
    summary.format,
    wording.counted(rows, "row"),
    wording.counted(columns.length, "column"),
    wording.sizeText(profile.totals.bytes),
  ];
  const heading = `${visibleText(wording.sourceText(summary))}: ${facts.join(", ")}\n`;
  if (columns.length === 0) return heading;
  const notes = wording.remarksOn(summary);
  if (columns.some(({ distinct }) => distinct instanceof Uint8Array)) {
    notes.push("~ marks an estimate.");
  }
  const table = tableOf(summary, distributionsOf(summary, BINS));
  const footer = [...notes, startingWords(summary).join(" ")].join("\n");
  return `${heading}\n${table}\n${footer}\n`;
}
