/** The databases that ess has defined in this folder, and their spec files. */
import { Document, replaceFile } from "../../core/catalog/mod.ts";
import { causeOf, Exit, suggestion, ToolError, usageError, warn } from "../../core/messages/mod.ts";
import { type Cluster, type ClusterNode, liveNodes } from "../../core/slurm/mod.ts";
import { NODE_VARIABLE, specFolder, specPathOf } from "../../core/udb/mod.ts";

export interface Database {
  readonly name: string;
  /** How many servers it is spread over, or the ports that they must have. */
  readonly ports: number | readonly number[];
}

export interface Project {
  /** Absent where everything runs on this machine. */
  cluster?: Cluster;
  /** The database that `create` and `drop` change. */
  active?: string;
  databases: Database[];
  /** The free ports that were taken for the pool. A database has the first ones. */
  ports: number[];
}

/** The servers of a project's databases. */
export interface Pool {
  readonly isRunning: boolean;
  /** The file in the spec folder that has its token, unless that is the user's own. */
  readonly tokenName?: string;
  /** Starts the servers that are not running, with these options of udbd. Returns the exit code. */
  start(options: readonly string[]): Promise<number>;
  addressesOf(database: Database): string[];
  /** The work folder of each server that the database has once the pool is started. */
  foldersOf(database: Database): string[];
  /** Has udbd do `stop`, `status`, `ckmem` or `cklog` for every server. */
  control(action: string, options: readonly string[]): Promise<number>;
}

export function projectDocument(): Document<Project> {
  const empty = { databases: [], ports: [] };
  return new Document<Project>(`${specFolder()}/ess.json`, "aq ess project", empty, "ESS_WORK_DIR");
}

/** The cluster on which commands are to run. A command that is on a node already stays there. */
export function currentCluster(): Cluster | undefined {
  return Deno.env.get(NODE_VARIABLE) ? undefined : projectDocument().read().cluster;
}

/** The live nodes. It warns of lost ones, and fails if none is left. */
export function workingNodes(cluster: Cluster): ClusterNode[] {
  const nodes = liveNodes(cluster);
  if (nodes.length === 0) {
    throw new ToolError(
      Exit.initialization,
      `the Slurm job ${cluster.job} has ended; use ess cluster set slurm, or ess cluster set local`,
    );
  }
  for (const { name } of cluster.nodes.filter((node) => !nodes.includes(node))) {
    warn(`warning: the node ${name} is lost, and is left out`);
  }
  return nodes;
}

/** How many servers on free ports each machine needs. */
export function poolSize({ databases }: Project): number {
  const sizes = databases.map(({ ports }) => typeof ports === "number" ? ports : 0);
  return sizes.length === 0 ? 1 : Math.max(...sizes);
}

/** Where the pool's servers keep their files: those of this machine, or of the node with this number. */
export function workFolder(node?: number): string {
  return `${Deno.realPathSync(specFolder())}/udb${node === undefined ? "" : `/node-${node}`}`;
}

/** How many servers hold a database on each machine. */
export function serverCount({ ports }: Database): number {
  return typeof ports === "number" ? ports : ports.length;
}

export function isDurable({ name }: Database): boolean {
  return readSections(name).some((section) => hasHeading(section, "Durable:"));
}

export function namedPorts({ databases }: Project): number[] {
  return databases.flatMap(({ ports }) => typeof ports === "number" ? [] : ports);
}

export function databaseIn({ databases, active }: Project, name = active): Database {
  const found = databases.find((database) => database.name === name);
  if (found !== undefined) return found;
  if (name === undefined) throw usageError("no database is in use; ess create database makes one");
  const advice = suggestion(name, databases.map(({ name }) => name));
  throw usageError(`no database "${name}" in this folder${advice}`);
}

/** A spec file, cut before each line that starts a section. What a user has added to it stays. */
export function readSections(database: string): string[] {
  try {
    return Deno.readTextFileSync(specPathOf(database)).split(/^(?=[ \t]*@)/m)
      .filter((section) => section !== "").map((section) => section.replace(/[^\n]$/, "$&\n"));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw new ToolError(Exit.inputOpen, `cannot read ${specPathOf(database)}: ${causeOf(error)}`);
  }
}

export function writeSections(database: string, sections: readonly string[]): void {
  replaceFile(specPathOf(database), sections.join(""));
}

/** `heading` is such as `Var:` or `Table:sales`. */
export function sectionText(heading: string, words: readonly string[]): string {
  return `@${heading}\n${words.map((word) => `  ${word}\n`).join("")}`;
}

export function hasHeading(section: string, heading: string): boolean {
  const [, keyword, name] = section.match(/^\s*@(\w+):?\s*(\S*)/) ?? [];
  const own = heading.endsWith(":") ? `${keyword}:` : `${keyword}:${name}`;
  return own.toLowerCase() === heading.toLowerCase();
}
