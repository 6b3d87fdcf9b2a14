/** The page of `-o_web`. */
import { inputName } from "../../../core/io/mod.ts";
import {
  barList,
  chartPage,
  counted,
  countText,
  type Markup,
  markup,
  panel,
  percentText,
  type Series,
  sizeText,
  timeChart,
  wallClock,
  withZeros,
} from "../../../core/pages/mod.ts";
import type { Group } from "./groups.ts";
import { isError, LISTED, type Traffic } from "./summary.ts";

const HOUR = 3600;
const DAY = 24 * HOUR;
/** A longer log is drawn by the day. */
const MOST_DAYS_BY_HOUR = 14;
/** A longer label is cut, since a request may be megabytes long. */
const LONGEST_LABEL = 500;
const TONE = { hits: 0, bots: 1, visitors: 2, bytes: 3, errors: 4, statuses: 5 };
const MOST_STATUSES = 60;
const STATUS_CLASSES = [
  "",
  "informational",
  "success",
  "redirection",
  "client error",
  "server error",
];

export interface Origin {
  readonly paths: readonly string[];
  readonly filters: readonly string[];
  readonly brokenLines: number;
}

function totals({ total, visitors, statuses }: Traffic): Markup {
  const { hits, bytes, bots } = total;
  const hitsWith = (test: (status: string) => boolean) =>
    statuses?.reduce((sum, group) => sum + (test(group.keys[0]) ? group.hits : 0), 0);
  const card = (name: string, figure: string, remark: string) =>
    markup`<div><dt>${name}</dt><dd>${figure}</dd><small>${remark}</small></div>\n`;
  const part = (name: string, count: number | undefined) =>
    count !== undefined &&
    card(name, countText(count), `${percentText(count / hits || 0)} of hits`);
  const cards = [
    card("Hits", countText(hits), "requests"),
    visitors !== undefined && card("Visitors", countText(visitors), "distinct addresses"),
    bytes !== undefined && card("Sent", sizeText(bytes), counted(Math.round(bytes), "byte")),
    part("Bots", bots),
    part("Not found", hitsWith((status) => status === "404")),
    part("Other errors", hitsWith((status) => isError(status) && status !== "404")),
  ];
  return markup`<dl class="totals wide">${cards}</dl>\n`;
}

function timePanels({ hours, days }: Traffic): Markup {
  if (days.length === 0) return markup``;
  const timeOf = ({ keys }: Group) => wallClock(keys[0]);
  const isByHour = timeOf(days.at(-1)!) - timeOf(days[0]) < MOST_DAYS_BY_HOUR * DAY;
  const [all, unit, period] = isByHour ? [hours, "hour", HOUR] : [days, "day", DAY];
  const groups = all.filter((group) => Number.isFinite(timeOf(group)));
  if (groups.length === 0) return markup``;
  const line = (label: string, tone: number, figure: (group: Group) => number | undefined) => (
    { label, tone, values: groups.map((group) => figure(group) ?? 0) }
  );
  const chart = (series: Series[], isBytes = false) =>
    timeChart(withZeros({ times: groups.map(timeOf), series, isBytes }, period));
  const [{ bots, visitors, bytes }] = groups;
  const hits = bots === undefined ? [line("Hits", TONE.hits, ({ hits }) => hits)] : [
    line("People", TONE.hits, ({ hits, bots }) => hits - bots!),
    line("Bots", TONE.bots, ({ bots }) => bots),
  ];
  const isWide = visitors === undefined || bytes === undefined;
  return markup`${[
    panel(`Hits by ${unit}`, chart(hits), { isWide: true }),
    visitors !== undefined && panel(
      `Visitors by ${unit}`,
      chart([line("Visitors", TONE.visitors, ({ visitors }) => visitors)]),
      { isWide },
    ),
    bytes !== undefined && panel(
      `Bytes by ${unit}`,
      chart([line("Sent", TONE.bytes, ({ bytes }) => bytes)], true),
      { isWide },
    ),
  ]}`;
}

function statusText(status: string): string {
  return /^[1-5]\d\d$/.test(status) ? `${status}  ${STATUS_CLASSES[Number(status[0])]}` : status;
}

function countryText(code: string): string {
  if (!/^[A-Z]{2}$/.test(code)) return code || "Unknown";
  return new Intl.DisplayNames("en", { type: "region" }).of(code)!;
}

function listPanels(traffic: Traffic): Markup {
  const list = (
    title: string,
    groups: readonly Group[] | undefined,
    tone: number,
    labelOf = (keys: readonly string[]) => keys[0],
  ) => {
    if (groups === undefined) return false;
    const bars = groups.map(({ keys, hits, visitors, bytes }) => {
      const label = labelOf(keys);
      return {
        label: label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL)}…` : label,
        value: hits,
        figures: [
          countText(hits),
          percentText(hits / traffic.total.hits),
          ...visitors === undefined ? [] : [countText(visitors)],
          ...bytes === undefined ? [] : [sizeText(bytes)],
        ],
      };
    });
    const headings = [
      "hits",
      "share",
      ...groups[0]?.visitors === undefined ? [] : ["visitors"],
      ...groups[0]?.bytes === undefined ? [] : ["sent"],
    ];
    return panel(title, barList(bars, { headings, tone }));
  };
  const named = ([name]: readonly string[]) => name || "Unknown";
  const { days } = traffic;
  const daysTitle = days.length > LISTED ? `The last ${LISTED} days` : "Days";
  return markup`${[
    list("Pages", traffic.pages, TONE.hits),
    list("Images, scripts and styles", traffic.assets, TONE.hits),
    list("Not found", traffic.notFound, TONE.errors),
    list("Other errors", traffic.errors, TONE.errors, ([path, status]) => `${status}  ${path}`),
    list("Referring sites", traffic.sites, TONE.bytes),
    list("Referrers", traffic.referrers, TONE.bytes),
    list("Countries", traffic.countries, TONE.visitors, ([code]) => countryText(code)),
    list("Clients", traffic.clients, TONE.visitors),
    list("Browsers of people", traffic.browsers, TONE.hits, named),
    list("Bots", traffic.bots, TONE.bots, named),
    list("Systems of people", traffic.systems, TONE.hits, named),
    list("Devices of people", traffic.devices, TONE.hits, named),
    list(
      "Statuses",
      traffic.statuses?.slice(0, MOST_STATUSES),
      TONE.statuses,
      ([code]) => statusText(code),
    ),
    list(daysTitle, days.length > 0 ? days.slice(-LISTED) : undefined, TONE.statuses),
  ]}`;
}

function subtitleOf({ days }: Traffic, { filters, brokenLines }: Origin): Markup {
  const [first, last] = [days.at(0)?.keys[0], days.at(-1)?.keys[0]];
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  const zone = Deno.env.get("TZ") || timeZone;
  const parts = [
    ...first === undefined ? [] : [markup`${first}${first !== last && ` to ${last}`}, ${zone}`],
    ...filters.map((filter) => markup`where <code>${filter}</code>`),
    ...brokenLines === 0
      ? []
      : [markup`<span class="warning">${counted(brokenLines, "broken line")} skipped</span>`],
  ];
  return markup`${parts.map((part, index) => markup`${index > 0 && " · "}${part}`)}`;
}

export function trafficPage(traffic: Traffic, origin: Origin): Promise<string> {
  const [first, ...others] = origin.paths;
  const rest = others.length === 0 ? "" : ` and ${counted(others.length, "other file")}`;
  const panels = traffic.total.hits === 0
    ? markup`<p class="note wide">There are no requests to show.</p>`
    : markup`${timePanels(traffic)}${listPanels(traffic)}`;
  return chartPage({
    title: `Traffic in ${inputName(first)}${rest}`,
    subtitle: subtitleOf(traffic, origin),
    body: markup`${totals(traffic)}${panels}`,
  });
}
