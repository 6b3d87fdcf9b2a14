/** The connections to a database's servers, which work on each request at the same time. */
import { Exit, ToolError } from "../messages/mod.ts";
import { Connection } from "./_connection.ts";
import { durableServer, localServer } from "./_local_server.ts";
import type { DatabaseRequest, Results, ScanDescription, ScanPlan, Subject } from "./_protocol.ts";
import type { QuestionPlan } from "./_questions.ts";
import type { Target } from "./_target.ts";

export interface Member {
  readonly connection: Connection;
  readonly subject: Subject;
}

/** Like `Promise.all`, but it lets all finish, and then throws the first failure in pool order. */
export async function allOf<Result>(promises: readonly Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(promises);
  const results: Result[] = [];
  for (const promise of promises) results.push(await promise);
  return results;
}

/** A spec that came through a pipe has no path. */
function realPathOf(path: string): string | undefined {
  try {
    return Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}

export class Pool {
  private hasDatabase = false;

  private constructor(readonly target: Target, readonly members: readonly Member[]) {}

  /**
   * Where the local server is meant, and it neither runs nor may be started, the pool is empty. It is
   * always started for a durable database, which is there whether it runs or not.
   */
  static async connect(target: Target, { mayStart = true } = {}): Promise<Pool> {
    let { servers } = target;
    if (servers.length === 0) {
      const local = target.isDurable
        ? await durableServer(target.database, target.port)
        : await localServer(target.port, mayStart);
      if (local === undefined) return new Pool(target, []);
      servers = [local];
    }
    const { database, specText, isDurable } = target;
    const weights = servers.map(({ weight }) => weight);
    const specPath = target.hasGivenServers ? undefined : realPathOf(target.specPath);
    const origin = { specPath, ports: servers.map(({ port }) => port) };
    const members = await allOf(target.chosen.map(async (index) => ({
      connection: await Connection.open(servers[index]),
      subject: { database, specText, isDurable, placement: { index, weights }, origin },
    })));
    for (const { connection } of members) connection.warnings = members[0].connection.warnings;
    return new Pool(target, members);
  }

  ask<Type extends DatabaseRequest["type"]>(
    request: DatabaseRequest & { type: Type },
  ): Promise<Results[Type][]> {
    return allOf(
      this.members.map(({ connection, subject }) => connection.ask<Type>({ ...request, subject })),
    );
  }

  /** Has the first server check a plan, if it can. */
  async describe(plan: ScanPlan | QuestionPlan): Promise<ScanDescription | undefined> {
    if (!this.members[0]?.connection.answers) return undefined;
    const { connection, subject } = this.members[0];
    const request = { type: "describe", subject, plan, timeZone: Deno.env.get("TZ") } as const;
    return (await connection.ask<"describe">(request)).description;
  }

  /**
   * Makes sure that no server will refuse the database, before any is asked to change it. Returns the
   * servers that do not have it, and whether the others hold any keys.
   */
  async check(exceptVar = false): Promise<{ lacking: Connection[]; hasKeys: boolean }> {
    const states = await this.ask({ type: "check", exceptVar });
    const connections = this.members.map(({ connection }) => connection);
    return {
      lacking: connections.filter((_, index) => !states[index].exists),
      hasKeys: states.some(({ keys }) => keys > 0),
    };
  }

  requireServer(): void {
    if (this.members.length > 0) return;
    throw new ToolError(
      Exit.udbConnect,
      `the local Udb server is not running; "aq_udb -load ${this.target.database}" starts it with ` +
        `the last snapshot, and "aq_udb -crt ${this.target.database}" or an import with none`,
    );
  }

  /** Like `check`, for a request that needs the database on every server. Once is enough. */
  async require(exceptVar = false): Promise<void> {
    if (this.hasDatabase) return;
    this.requireServer();
    const { lacking, hasKeys } = await this.check(exceptVar);
    if (lacking.length > 0) throw this.absence(lacking[0], hasKeys);
    this.hasDatabase = !exceptVar;
  }

  /** Creates the database for an import, unless that would hide that a server has lost its share. */
  async createIfNew(): Promise<void> {
    let state = await this.check();
    // Another import may have created it, and begun to load, between two of the answers.
    if (state.lacking.length > 0 && state.hasKeys) state = await this.check();
    if (state.lacking.length > 0 && state.hasKeys) throw this.absence(state.lacking[0], true);
    if (state.lacking.length > 0) await this.ask({ type: "create" });
  }

  close(): void {
    for (const { connection } of this.members) connection.close();
  }

  private absence({ name }: Connection, othersHaveKeys: boolean): ToolError {
    const { database } = this.target;
    const remedy = othersHaveKeys
      ? `, though others of the pool have keys in it: it has lost its share, or it is the wrong server; "aq_udb -load ${database}" brings back the last snapshot, and "aq_udb -clr ${database}" starts afresh`
      : `; "aq_udb -load ${database}" brings back its last snapshot; or create it with "aq_udb -crt ${database}", or import into it`;
    return new ToolError(Exit.udbRequest, `${name} has no database ${database}${remedy}`);
  }
}
