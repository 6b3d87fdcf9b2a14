/** What a server does for each request. */
import { Arena } from "../core/memory/mod.ts";
import { withLiteralsIn } from "../core/patterns/mod.ts";
import { wrapWarning } from "../core/udb/merger.ts";
import {
  type ImportPlan,
  type QuestionPlan,
  readRowFrame,
  type Request,
  type Results,
  type ScanPlan,
  type Subject,
  WireError,
} from "../core/udb/mod.ts";
import { RowBuffer } from "../core/values/mod.ts";
import { type Catalog, refusal, schemaOf } from "./catalog.ts";
import type { Client } from "./client.ts";
import { Database, type Part } from "./database.ts";
import { Import } from "./import.ts";
import { runOrder } from "./order.ts";
import { Pace } from "./pace.ts";
import { runQuestion } from "./questions/run.ts";
import { BoundScan, mayChange } from "./scan/bind.ts";
import { describeForClient } from "./scan/describe.ts";
import { ExportResults } from "./scan/results.ts";
import { runScan } from "./scan/run.ts";
import { serveSnapshot, warnOfSnapshot } from "./snapshot/steps.ts";
import { Table } from "./table/table.ts";

const ROWS_PER_REPORT = 100_000;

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
      const bound = withLiteralsIn(literals, () => new BoundScan(catalog.require(subject), plan));
      module?.attach(bound, outbox);
      if (plan.exports) results = new ExportResults(bound, outbox);
      return runScan(bound, results, threads, async () => {
        await outbox.room(lock.contended);
        await pace.breathe();
        return !outbox.isBroken;
      }).finally(() => {
        for (const message of bound.context.doubts) {
          outbox.say({ type: "warning", message, once: true });
        }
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

/** The database is held for one batch at a time, so that imports can run side by side. */
async function receiveImport(
  catalog: Catalog,
  client: Client,
  subject: Subject,
  plan: ImportPlan,
): Promise<Results["import"]> {
  const { frames, outbox, module: loaded } = client;
  const module = loaded.takeForImport();
  const job = new Import(catalog.require(subject), plan, module);
  const rows = new RowBuffer(job.types.length);
  const wrapped = new Set<string>();
  const pace = new Pace();
  const report = () => outbox.say({ type: "progress", applied: job.applied });
  let reportedAt = 0;
  try {
    for (;;) {
      const frame = await frames.next();
      if (frame?.kind === "message" && frame.message.type === "end") break;
      if (frame?.kind !== "rows") {
        throw new WireError(`an import broke off after ${job.applied} rows`);
      }
      const size = frame.end - frame.start;
      readRowFrame(job.types, frame, rows);
      const columns = await catalog.hold(subject.database, true, () => {
        if (!job.suits(catalog.databases.get(subject.database))) {
          throw refusal(`${subject.database} was cleared or replaced during the import`);
        }
        // Finding out about widening takes a pass over the batch, which only a limit repays.
        const widening = catalog.limit === undefined ? 0 : job.wideningFor(rows);
        catalog.allow(job.growthFor(rows.count, size) + widening);
        return job.store(rows);
      });
      for (const name of columns.filter((name) => !wrapped.has(name))) {
        wrapped.add(name);
        outbox.say({ type: "warning", message: wrapWarning(job.table.name, name), once: true });
      }
      if (!frames.hasMore || job.applied - reportedAt > ROWS_PER_REPORT) {
        reportedAt = job.applied;
        report();
      }
      await pace.breathe();
    }
    if (module !== undefined) {
      await catalog.hold(subject.database, true, () => module.finish(catalog.require(subject)));
    }
    return { applied: job.applied };
  } finally {
    report();
    job.free();
    rows.dispose();
  }
}

function info(database: Database): Results["info"] {
  const keys = database.keys.size;
  const rowCount = (part: Part) => part instanceof Table ? part.rowCount : keys;
  return {
    keys,
    rows: database.keyedParts.map((part) => [part.schema.name.toLowerCase(), rowCount(part)]),
  };
}

function status(catalog: Catalog): Results["status"] {
  const databases = [...catalog.databases].map(([name, { keys, memory }]) => ({
    name,
    keys: keys.size,
    memory,
  }));
  return { pid: Deno.pid, resident: Deno.memoryUsage().rss, limit: catalog.limit, databases };
}

export async function answer(
  catalog: Catalog,
  client: Client,
  request: Exclude<Request, { type: "end" }>,
): Promise<object> {
  if (request.type === "status") return status(catalog);
  const { subject } = request;
  const change = async (work: () => void | Promise<void>) => {
    await catalog.hold(subject.database, true, work);
    return {};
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
      return await change(async () => {
        if (catalog.find(subject) !== undefined) return;
        await warnOfSnapshot(client, subject);
        catalog.replace(
          subject.database,
          new Database(schemaOf(subject), subject.specText, subject.placement),
        );
      });
    case "alter":
      return await change(() =>
        catalog.require(subject, { exceptVar: true }).alter(schemaOf(subject), subject.specText)
      );
    case "drop":
      return await change(() => catalog.replace(subject.database, undefined));
    case "clear":
      return await change(() => catalog.find(subject)?.clear(request.table));
    case "info":
      return await catalog.hold(subject.database, false, () => info(catalog.require(subject)));
    case "snapshot":
      return await serveSnapshot(catalog, client, subject, request.loads);
    case "order":
      return await change(() =>
        runOrder(catalog.require(subject), request.plan, client.threadsFor(subject))
      );
    case "module":
      return await client.module.load(subject, request.plan);
    case "describe":
      return describeForClient(request);
    case "scan":
      return await scan(catalog, client, subject, request.plan);
    case "question":
      return await question(catalog, client, subject, request.plan);
    case "import":
      return await receiveImport(catalog, client, subject, request.plan);
  }
}
