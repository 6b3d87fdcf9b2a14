/** Where an address is, by the built-in table or by the file that `AQ_GEOIP` names. */
import { bytes, give, type SharedArena } from "../memory/mod.ts";
import { causeOf, Exit, ToolError } from "../messages/mod.ts";
import { IPV4_SIZE, isMappedIpv4 } from "../values/mod.ts";
import { builtInCountries, type IpVersion, knowledge } from "./_files.ts";
import type { GeoTable, Location } from "./_knowledge/mod.ts";

const REMEDY = "name a country or city database in the MaxMind format (.mmdb), or unset AQ_GEOIP";

function usersTable(path: string): GeoTable {
  const refuse = (code: number, cause: string) =>
    new ToolError(code, `AQ_GEOIP: ${path}: ${cause}; ${REMEDY}`);
  let content;
  try {
    content = Deno.readFileSync(path);
  } catch (error) {
    throw refuse(Exit.inputOpen, causeOf(error));
  }
  return new (knowledge().GeoTable)(content, (cause) => refuse(Exit.inputRead, cause));
}

function builtInTable(version: IpVersion): GeoTable {
  const refuse = (cause: string) =>
    new ToolError(Exit.inputRead, `the built-in table of countries: ${cause}; install aq again`);
  return new (knowledge().GeoTable)(builtInCountries(version), refuse);
}

class Locator {
  private ipv4?: GeoTable;
  private ipv6?: GeoTable;

  /** The user's file is read at once, so that a fault in it shows before any output. */
  constructor(path: string | undefined) {
    if (path) this.ipv4 = this.ipv6 = usersTable(path);
  }

  locate(start: number, end: number): Location | undefined {
    if (start === end) return undefined;
    if (end - start === IPV4_SIZE || isMappedIpv4(start, end)) {
      return (this.ipv4 ??= builtInTable(4)).findIpv4(bytes, end - IPV4_SIZE);
    }
    return (this.ipv6 ??= builtInTable(6)).findIpv6(bytes, start);
  }
}

let shared: Locator | undefined;

/** The function from an address to its country, or to its code with any region. */
export function locationReader(
  part: keyof Location,
  arena: () => SharedArena,
): (start: number, end: number) => number {
  const locator = shared ??= new Locator(Deno.env.get("AQ_GEOIP"));
  const isCountry = part === "country";
  return (start, end) => {
    const location = locator.locate(start, end);
    if (location === undefined) return give(0, 0);
    const text = isCountry ? location.country : location.code;
    const room = arena();
    const out = room.reserve(text.length);
    for (let index = 0; index < text.length; index++) bytes[out + index] = text[index];
    return give(out, room.top = out + text.length);
  };
}
