/** The computations that derived columns are made with. */
import { returned, type SharedArena } from "../memory/mod.ts";
import { RecordError } from "../messages/mod.ts";
import { localZone, UTC } from "../values/dates.ts";
import type { ColumnType } from "../values/mod.ts";
import { agentReader, botReader, locationReader } from "../visitors/mod.ts";
import { clientReader, count, firstItem, present } from "./_fields.ts";
import { domainOrHost, host, method, path, query } from "./_request.ts";
import { dateAndTimeReader, seconds, timePrinter, timeReader } from "./_time.ts";

/** A text is two of its arguments, and a result of text follows the convention of `give`. */
export type Compute = (first: number, second: number, third: number, fourth: number) => number;

/** Tells where new strings go. */
export type ArenaSource = () => SharedArena;

interface Recipe {
  readonly type: ColumnType;
  create(arena: ArenaSource): Compute;
}

export const RECIPES = {
  seconds: { type: "LS", create: () => seconds },
  time: { type: "LS", create: () => timeReader(localZone()) },
  dateAndTime: { type: "LS", create: () => dateAndTimeReader(localZone()) },
  utcDateAndTime: { type: "LS", create: () => dateAndTimeReader(UTC) },
  day: { type: "S", create: (arena) => timePrinter("%Y-%m-%d", arena) },
  hour: { type: "S", create: (arena) => timePrinter("%Y-%m-%d %H:00", arena) },
  method: { type: "S", create: () => method },
  path: { type: "S", create: () => path },
  query: { type: "S", create: () => query },
  host: { type: "S", create: () => host },
  domainOrHost: { type: "S", create: () => domainOrHost },
  client: { type: "IP", create: (arena) => clientReader({}, arena) },
  clientOrName: { type: "IP", create: (arena) => clientReader({ allowsNames: true }, arena) },
  clientWithPort: { type: "IP", create: (arena) => clientReader({ hasPort: true }, arena) },
  count: { type: "LS", create: () => count },
  present: { type: "S", create: () => present },
  firstItem: { type: "S", create: () => firstItem },
  browser: { type: "S", create: (arena) => agentReader("browser", arena) },
  os: { type: "S", create: (arena) => agentReader("os", arena) },
  device: { type: "S", create: (arena) => agentReader("device", arena) },
  bot: { type: "I", create: botReader },
  country: { type: "S", create: (arena) => locationReader("country", arena) },
} as const satisfies Record<string, Recipe>;

export type RecipeName = keyof typeof RECIPES;

/** Whether recipes give the same for all the times of one minute. */
export function ignoresSeconds([first, second]: readonly RecipeName[]): boolean {
  return first === "time" && (second === "day" || second === "hour");
}

/** The function that runs recipes one after another. Its record errors name the column. */
export function compileRecipe(
  name: string,
  recipes: readonly RecipeName[],
  arena: ArenaSource,
): Compute {
  const [head, ...rest] = recipes.map((recipe): Compute => RECIPES[recipe].create(arena));
  return (first, second, third, fourth) => {
    try {
      let value = head(first, second, third, fourth);
      for (let step = 0; step < rest.length; step++) value = rest[step](value, returned.end, 0, 0);
      return value;
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      throw new RecordError(`derived column ${name}: ${error.message}`);
    }
  };
}
