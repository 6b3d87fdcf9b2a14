/** What a server does for each request. */
import { Arena } from "../core/memory/mod.ts";
import { withinAsync } from "../core/messages/mod.ts";
import { withLiteralsIn } from "../core/patterns/mod.ts";
import type { DatabaseRequest, QuestionPlan, Results, ScanPlan, Subject } from "../core/udb/mod.ts";
import { type Catalog, isKeptAsAsked, schemaOf } from "./catalog.ts";
import { makeChange } from "./changes.ts";
import type { Client } from "./client.ts";
import { Database, type Part } from "./database.ts";
import { noteEdits } from "./durable/contents.ts";
import type { Change } from "./durable/entries.ts";
import { receiveOnce } from "./imports/once.ts";
import { receiveImport } from "./imports/receive.ts";
import { runQuestion } from "./questions/run.ts";
import { BoundScan, mayChange } from "./scan/bind.ts";
import { describeForClient } from "./scan/describe.ts";
import { ExportResults } from "./scan/results.ts";
import { runScan } from "./scan/run.ts";
import { serveSnapshot, warnOfSnapshot } from "./snapshot/steps.ts";
import { Table } from "./table/table.ts";

/** Commits what has been changed in memory. */
function commitMade(client: Client, subject: Subject, database: Database): Promise<void> {
  const outcome = "the change is made in memory only, until a later one reaches the disk";
  return withinAsync(outcome, () => client.keeper.commit(subject, database));
}

async function scan(
  catalog: Catalog,
  client: Client,
  subject: Subject,
  plan: ScanPlan,
): Promise<Results["scan"]> {
  const { outbox, module: loaded } = client;
  const threads = client.threadsFor(subject);
  const { pace } = threads;
  const module = loaded.takeForScan();
  const changes = module !== undefined || mayChange(plan);
  const literals = new Arena();
  let results: ExportResults | undefined;
  try {
    const { keys, rows } = await catalog.hold(subject.database, changes, (lock) => {
      const database = catalog.require(subject);
      const bound = withLiteralsIn(literals, () => new BoundScan(database, plan));
      module?.attach(bound, outbox);
      if (plan.exports) results = new ExportResults(bound, outbox);
      return runScan(bound, results, threads, async () => {
        await outbox.room(lock.contended);
        await pace.breathe();
        return !outbox.isBroken;
      }).finally(async () => {
        for (const message of bound.context.doubts) {
          outbox.say({ type: "warning", message, once: true });
        }
        if (!changes) return;
        noteEdits(database);
        await commitMade(client, subject, database);
      });
    });
    for (const _ of results?.finish() ?? []) {
      await outbox.room();
      await pace.breathe();
    }
    return { keys, rows };
  } finally {
    literals.reset();
    results?.dispose();
    module?.dispose();
  }
}

async function question(
  catalog: Catalog,
  client: Client,
  subject: Subject,
  plan: QuestionPlan,
): Promise<Results["question"]> {
  const { outbox } = client;
  const threads = client.threadsFor(subject);
  const groups = await catalog.hold(
    subject.database,
    false,
    (lock) =>
      runQuestion(catalog.require(subject), plan, outbox, threads, async () => {
        await outbox.room(lock.contended);
        await threads.pace.breathe();
        return !outbox.isBroken;
      }),
  );
  await groups?.send(outbox, subject.placement.weights.length === 1);
  return {};
}

function info(database: Database): Results["info"] {
  const keys = database.keys.size;
  const rowCount = (part: Part) => part instanceof Table ? part.rowCount : keys;
  return {
    keys,
    rows: database.keyedParts.map((part) => [part.schema.name.toLowerCase(), rowCount(part)]),
    tags: database.tags,
  };
}

async function create(catalog: Catalog, client: Client, subject: Subject): Promise<void> {
  await client.keeper.recoverIfKept(subject);
  if (catalog.find(subject) !== undefined) return;
  await warnOfSnapshot(client, subject);
  if (subject.isDurable) client.keeper.warnOfOtherJournal(subject, client.outbox);
  const database = new Database(schemaOf(subject), subject.specText, subject.placement);
  await client.keeper.install(subject, database, client.outbox);
}

/** Waits for the database's recovery. A request that does away with it goes on if that fails. */
async function awaitRecovery(
  { keeper }: Client,
  request: DatabaseRequest & { subject: Subject },
): Promise<void> {
  try {
    await keeper.ready(request.subject);
  } catch (error) {
    const replaces = request.type === "drop" || (request.type === "snapshot" && request.loads);
    if (!replaces) throw error;
  }
}

export async function answer(
  catalog: Catalog,
  client: Client,
  request: DatabaseRequest & { subject: Subject },
): Promise<object> {
  const { subject } = request;
  if (request.type === "describe") return describeForClient(request);
  await awaitRecovery(client, request);
  const alone = async (work: () => Promise<void>) => {
    await catalog.hold(subject.database, true, work);
    return {};
  };
  const change = async (database: Database | undefined, change: Change) => {
    if (database === undefined) return;
    await makeChange(database, change, client.threadsFor(subject));
    await commitMade(client, subject, database);
  };
  switch (request.type) {
    case "check": {
      const database = catalog.find(subject, request);
      return {
        exists: database !== undefined,
        keys: database?.keys.size ?? 0,
      } satisfies Results["check"];
    }
    case "create":
      return await alone(() => create(catalog, client, subject));
    case "alter":
      return await alone(async () => {
        const database = catalog.require(subject, { exceptVar: true });
        // This comes first, so that a full disk is no obstacle to doing without the journal.
        if (!isKeptAsAsked(database, subject)) {
          await client.keeper.install(subject, database, client.outbox);
        }
        await change(database, { type: "alter", specText: subject.specText });
      });
    case "drop":
      return await alone(() => client.keeper.install(subject, undefined, client.outbox));
    case "clear":
      return await alone(() =>
        change(catalog.find(subject), { type: "clear", table: request.table })
      );
    case "info":
      return await catalog.hold(subject.database, false, () => info(catalog.require(subject)));
    case "snapshot":
      return await serveSnapshot(catalog, client, subject, request.loads);
    case "order":
      return await alone(() =>
        change(catalog.require(subject), { type: "order", plan: request.plan })
      );
    case "module":
      return await client.module.load(subject, request.plan);
    case "scan":
      return await scan(catalog, client, subject, request.plan);
    case "question":
      return await question(catalog, client, subject, request.plan);
    case "import": {
      const { plan, plan: { tag } } = request;
      if (tag !== undefined) return await receiveOnce(catalog, client, subject, plan, tag);
      return await receiveImport(catalog, client, subject, plan);
    }
  }
}
