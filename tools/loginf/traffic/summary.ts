/** Picks what the traffic report shows out of the groups. */
import type { Group, Groups } from "./groupings.ts";

/** The length of each list. */
export const LISTED = 10;
/** The files that pages pull in, which would otherwise crowd the pages out. */
const ASSET =
  /\.(css|m?js|map|png|jpe?g|gif|svg|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|swf|wasm)$/i;
const SITE = /^[a-z][\w+.-]*:\/\/(?:[^/?#@]*@)?(?:www\.)?([^/?#]+)/i;
const NOT_FOUND = "404";

/** A list is left out if the log has no column for it. */
type List = readonly Group[] | undefined;

export interface Traffic {
  readonly total: Group;
  readonly visitors?: number;
  /** In order of time, without the requests that have none. */
  readonly hours: readonly Group[];
  readonly days: readonly Group[];
  /** All of them, in order of their codes. */
  readonly statuses: List;
  readonly pages: List;
  readonly assets: List;
  readonly notFound: List;
  readonly errors: List;
  readonly sites: List;
  readonly referrers: List;
  readonly countries: List;
  readonly clients: List;
  readonly browsers: List;
  readonly systems: List;
  readonly devices: List;
  readonly bots: List;
}

export function isError(status: string): boolean {
  return Number(status) >= 400;
}

function byKey(groups: Iterable<Group>): Group[] {
  return [...groups].filter(({ keys }) => keys[0] !== "")
    .sort(({ keys: [one] }, { keys: [other] }) => one < other ? -1 : 1);
}

/** Fills `count` lists with the first groups that `listOf` sends to each. */
function firstOf(
  groups: Iterable<Group>,
  count: number,
  listOf: (keys: readonly string[]) => number | undefined,
): Group[][] {
  const lists = Array.from({ length: count }, (): Group[] => []);
  for (const group of groups) {
    const list = lists[listOf(group.keys) ?? count];
    if (list === undefined || list.length === LISTED) continue;
    list.push(group);
    if (lists.every(({ length }) => length === LISTED)) break;
  }
  return lists;
}

/** The busiest of the larger groups that `nameOf` puts these in. */
function rolledUp(
  groups: Iterable<Group>,
  nameOf: (keys: readonly string[]) => string | undefined,
): Group[] {
  const sums = new Map<string, number>();
  for (const { keys, hits } of groups) {
    const name = nameOf(keys);
    if (name !== undefined) sums.set(name, (sums.get(name) ?? 0) + hits);
  }
  return [...sums].sort(([, one], [, other]) => other - one).slice(0, LISTED)
    .map(([name, hits]) => ({ keys: [name], hits }));
}

function requestLists(groups: Groups): Pick<Traffic, "pages" | "assets" | "notFound" | "errors"> {
  const [pages, assets] = groups.has("paths")
    ? firstOf(groups.busiest("paths"), 2, ([path]) => Number(ASSET.test(path)))
    : [];
  const listOf = ([status]: readonly string[]) =>
    isError(status) ? Number(status !== NOT_FOUND) : undefined;
  const [notFound, errors] = groups.has("responses")
    ? firstOf(groups.busiest("responses"), 2, listOf)
    : [];
  return { pages, assets, notFound, errors };
}

function referrerLists(groups: Groups): Pick<Traffic, "sites" | "referrers"> {
  if (!groups.has("referrers")) return { sites: undefined, referrers: undefined };
  const listOf = ([referrer]: readonly string[]) => ["", "-"].includes(referrer) ? undefined : 0;
  return {
    sites: rolledUp(groups.all("referrers"), ([url]) => url.match(SITE)?.[1].toLowerCase()),
    referrers: firstOf(groups.busiest("referrers"), 1, listOf)[0],
  };
}

export function summarize(groups: Groups): Traffic {
  const agents = [...groups.all("agents")];
  const agentList = (place: number, ofBots = false) =>
    groups.has("agents")
      ? rolledUp(agents, (keys) => (keys[0] !== "0") === ofBots ? keys[place] : undefined)
      : undefined;
  const busiest = (grouping: "countries" | "clients") =>
    groups.has(grouping) ? [...groups.busiest(grouping).take(LISTED)] : undefined;
  return {
    total: [...groups.all("total")][0],
    visitors: groups.size("clients"),
    hours: byKey(groups.all("hours")),
    days: byKey(groups.all("days")),
    statuses: groups.has("statuses") ? byKey(groups.all("statuses")) : undefined,
    ...requestLists(groups),
    ...referrerLists(groups),
    countries: busiest("countries"),
    clients: busiest("clients"),
    browsers: agentList(1),
    systems: agentList(2),
    devices: agentList(3),
    bots: agentList(1, true),
  };
}
