/** The database and table that an option such as `-exp Db:Table` means, and the servers that hold it. */
import { type Attributes, type Clause, type Entry, named } from "../cli/mod.ts";
import { readSmallFile } from "../io/mod.ts";
import { causeOf, suggestion, usageError, within } from "../messages/mod.ts";
import { lookUpTable, type Schema } from "./_schema.ts";
import {
  addressText,
  DEFAULT_PORT,
  isLocal,
  parseServerAddress,
  type ServerAddress,
} from "./_server_address.ts";
import { parseSpec, type Spec } from "./_spec_file.ts";

export const SPEC_ATTRIBUTE: Entry = {
  syntax: "spec=File",
  help: "The spec file. Default: .conf/Db.spec, or else udb.spec.",
};

export const SERVER_OPTIONS: readonly Entry[] = [
  {
    syntax: "-server Address...",
    help: "Use these servers in place of the spec file's: Host[|OtherHost][:Port][*Weight].",
  },
  { syntax: "-local", help: "Use only those of the servers that are on this machine." },
];

export interface Target {
  readonly database: string;
  /** The table that was named, if one was. */
  readonly table?: string;
  readonly specPath: string;
  readonly specText: string;
  readonly schema: Schema;
  readonly isDurable: boolean;
  /** The whole pool. It is empty where the user's own local server is meant. */
  readonly servers: readonly ServerAddress[];
  /** The port of that local server, if the spec sets one. */
  readonly port?: number;
  /** Whether `-server` has named them, and not the spec file. */
  readonly hasGivenServers: boolean;
  /** The indexes of the servers to use. */
  readonly chosen: readonly number[];
}

export type Location = Pick<Target, "database" | "table" | "specPath">;

/** The options whose argument is `Db[:Table]`. */
export const TAKE_TABLES: readonly string[] = [
  "-imp",
  "-clr",
  "-ord",
  "-exp",
  "-cnt",
  "-scn",
  "-visits",
  "-funnel",
  "-retain",
  "-paths",
];

/** Holds the name of the node, in a command that ess runs on one. */
export const NODE_VARIABLE = "ESS_SLURM_NODE";

const DEFAULT_SPEC = "udb.spec";
const LONGEST_SPEC = 1024 * 1024;

export function specFolder(): string {
  return Deno.env.get("ESS_WORK_DIR") || ".conf";
}

export function specPathOf(database: string): string {
  return `${specFolder()}/${database}.spec`;
}

export function checkDatabaseName(name: string): string {
  if (/^\w[\w.-]{0,63}$/.test(name)) return name;
  throw usageError(
    `"${name}" is not a valid database name; use up to 64 letters, digits, _, - and dots`,
  );
}

export function isFile(path: string): boolean {
  try {
    return !Deno.statSync(path).isDirectory;
  } catch {
    return false;
  }
}

/** Whether a word names neither `Db:Table` nor a database with a spec file of its own. */
export function isBareTable(word: string): boolean {
  return /^[^:]+$/.test(word) && !isFile(specPathOf(word));
}

function readSpec(path: string): Spec & { specText: string } {
  let specText: string;
  try {
    const content = readSmallFile(path, LONGEST_SPEC);
    if (content === undefined) throw new Error("it is larger than 1 MB");
    const encoding = content[0] === 0xff ? "utf-16le" : content[0] === 0xfe ? "utf-16be" : "utf-8";
    specText = new TextDecoder(encoding).decode(content);
  } catch (error) {
    throw usageError(`cannot read the spec file ${path}: ${causeOf(error)}`);
  }
  return { ...within(path, () => parseSpec(specText)), specText };
}

/** The name of the database in a spec file that no name came with. */
function nameFromPath(path: string): string {
  const stem = path.replace(/^.*\//, "").replace(/\.spec$/, "");
  return stem.replace(/[^\w.-]|^\W/g, "_").slice(0, 64) || "udb";
}

function locate(
  word: string,
  given: string | undefined,
  allowsTable: boolean,
): Location {
  const [, name, table] = word.match(/^([^:]*)(?::(.*))?$/s)!;
  const hasOwnSpec = name !== "" && isFile(specPathOf(name));
  if (!hasOwnSpec && given === undefined && !isFile(DEFAULT_SPEC)) {
    const wanted = name === "" || name === "."
      ? DEFAULT_SPEC
      : `${specPathOf(name)} or ${DEFAULT_SPEC}`;
    throw usageError(
      `there is no spec file ${wanted} in this folder; ` +
        "have an import write one with aq_pp -imp,key=Column, write one yourself, or name it with spec=",
    );
  }
  const specPath = given ?? (hasOwnSpec ? specPathOf(name) : DEFAULT_SPEC);
  if (name === "") return { database: nameFromPath(specPath), table: table || undefined, specPath };
  if (table === undefined && !hasOwnSpec && allowsTable) {
    const { schema } = readSpec(specPath);
    if (lookUpTable(schema, name) !== undefined) {
      return { database: nameFromPath(specPath), table: name, specPath };
    }
    if (given === undefined) {
      const advice = suggestion(name, schema.tables.map(({ name }) => name));
      throw usageError(
        `there is no ${specPathOf(name)}, and ${specPath} has no table "${name}"${advice}`,
      );
    }
  }
  if (table && !allowsTable) throw usageError("name only the database here, with no table");
  return { database: checkDatabaseName(name), table: table || undefined, specPath };
}

/** Where the spec file of `Db:Table` belongs, if there is none that `resolveTarget` would find. */
export function absentSpec(word: string, attributes: Attributes): Location | undefined {
  const [, name, table] = word.match(/^([^:]*)(?::(.*))?$/s)!;
  const given = attributes.text("spec");
  const paths = given === undefined ? [specPathOf(name), DEFAULT_SPEC] : [given];
  if (paths.some(isFile)) return undefined;
  if (!name || !table) throw usageError("name the new database and its table, as in web:hit");
  return { database: checkDatabaseName(name), table, specPath: paths[0] };
}

/** Resolves `Db[:Table]`, or an older bare table name. `options` may hold `-server` and `-local`. */
export async function resolveTarget(
  word: string,
  attributes: Attributes,
  options: readonly Clause[],
  allowsTable = true,
): Promise<Target> {
  const located = locate(word, attributes.text("spec"), allowsTable);
  const spec = readSpec(located.specPath);
  return { ...located, ...spec, ...await chooseServers(located, spec, options) };
}

export type ServerChoice = Pick<Target, "servers" | "hasGivenServers" | "chosen">;

/** Applies `-server` and `-local` to the servers of a spec. */
export async function chooseServers(
  located: Location,
  spec: Omit<Spec, "schema" | "isDurable">,
  options: readonly Clause[],
): Promise<ServerChoice> {
  const given = named(options, "-server").flatMap(({ args }) => args);
  const addresses = given.length === 0
    ? spec.servers
    : given.map((text) => parseServerAddress(text, spec.port ?? DEFAULT_PORT));
  const tokenFile = spec.tokenName && located.specPath.replace(/[^/]*$/, spec.tokenName);
  const servers = tokenFile ? addresses.map((address) => ({ ...address, tokenFile })) : addresses;
  if (servers.length === 0 && Deno.env.get(NODE_VARIABLE)) {
    throw usageError(
      `${located.specPath} names no server, so each node would use its own; run ess udbd start first`,
    );
  }
  const twice = servers.map(addressText).find((text, index, all) => all.indexOf(text) !== index);
  if (twice !== undefined) {
    throw usageError(
      `the server ${twice} is listed twice; give it a weight instead, as in ${twice}*2`,
    );
  }

  const onlyLocal = named(options, "-local").length > 0;
  const wanted = await Promise.all(
    servers.map(async (server) => !onlyLocal || await isLocal(server)),
  );
  const chosen = servers.length === 0 ? [0] : [...servers.keys()].filter((index) => wanted[index]);
  if (chosen.length === 0) throw usageError("-local: none of the servers is on this machine");
  return { servers, hasGivenServers: given.length > 0, chosen };
}
