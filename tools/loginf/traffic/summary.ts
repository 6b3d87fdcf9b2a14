/** Picks what the traffic report shows out of the groups. */
import type { Grouping } from "./groupings.ts";
import type { Group, Groups } from "./groups.ts";

/** The length of each list. */
export const LISTED = 10;
/** The files that pages pull in, which would otherwise crowd the pages out. */
const ASSET =
  /\.(css|m?js|map|png|jpe?g|gif|svg|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|swf|wasm)$/i;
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

type Tallies = Partial<Record<Grouping, Groups>>;

function byKey(groups: Groups | undefined): Group[] {
  return [...groups?.all() ?? []].filter(({ keys }) => keys[0] !== "")
    .sort(({ keys: [one] }, { keys: [other] }) => one < other ? -1 : 1);
}

/** Fills `count` lists, each with the busiest of the groups that `listOf` sends to it. */
function busiest(
  groups: Groups | undefined,
  count = 1,
  listOf: (keys: readonly string[]) => number | undefined = () => 0,
): List[] {
  if (groups === undefined) return [];
  const lists = Array.from({ length: count }, (): Group[] => []);
  const hasPlaceIn = (list: Group[], hits: number) => hits > (list[LISTED - 1]?.hits ?? 0);
  for (const group of groups.all((hits) => lists.some((list) => hasPlaceIn(list, hits)))) {
    const list = lists[listOf(group.keys) ?? count];
    if (list === undefined || !hasPlaceIn(list, group.hits)) continue;
    list.splice(list.findLastIndex(({ hits }) => hits >= group.hits) + 1, 0, group);
    list.splice(LISTED);
  }
  return lists;
}

/** The busiest of the larger groups that `nameOf` puts these in. */
function rolledUp(
  groups: Groups | undefined,
  nameOf: (keys: readonly string[]) => string | undefined,
): List {
  if (groups === undefined) return undefined;
  const sums = new Map<string, number>();
  for (const { keys, hits } of groups.all()) {
    const name = nameOf(keys);
    if (name !== undefined) sums.set(name, (sums.get(name) ?? 0) + hits);
  }
  return [...sums].sort(([, one], [, other]) => other - one).slice(0, LISTED)
    .map(([name, hits]) => ({ keys: [name], hits }));
}

export function summarize(tallies: Tallies): Traffic {
  const { responses, referrers, clients } = tallies;
  const served = responses?.where((status) => !isError(status), 1) ?? tallies.paths;
  const [pages, assets] = busiest(served, 2, ([path]) => Number(ASSET.test(path)));
  const failed = responses?.where(isError, 2);
  const [notFound, errors] = busiest(failed, 2, ([, status]) => Number(status !== NOT_FOUND));
  const agents = tallies.agents?.by(["bot", "browser", "os", "device"], "agent");
  const ofPeople = (place: number) =>
    rolledUp(agents, (keys) => keys[0] === "0" ? keys[place] : undefined);
  const siteOf = ([host]: readonly string[]) => host.toLowerCase().replace(/^www\./, "");
  return {
    total: [...tallies.total!.all()][0],
    visitors: clients?.size,
    hours: byKey(tallies.hours),
    days: byKey(tallies.days),
    statuses: tallies.statuses && byKey(tallies.statuses),
    pages,
    assets,
    notFound,
    errors,
    sites: rolledUp(referrers?.by(["host"], "url"), (keys) => siteOf(keys) || undefined),
    referrers: busiest(referrers, 1, ([url]) => url === "" || url === "-" ? undefined : 0)[0],
    countries: busiest(clients?.by(["country"], "ip"))[0],
    clients: busiest(clients)[0],
    browsers: ofPeople(1),
    systems: ofPeople(2),
    devices: ofPeople(3),
    bots: rolledUp(agents, ([bot, name]) => bot === "0" ? undefined : name),
  };
}
