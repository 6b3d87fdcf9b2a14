/** Answers a question on a database that it has been granted for reading. */
import { Arena } from "../../core/memory/mod.ts";
import { withLiteralsIn } from "../../core/patterns/mod.ts";
import type { QuestionPlan } from "../../core/udb/mod.ts";
import type { Database } from "../database.ts";
import type { Outbox } from "../outbox.ts";
import { clusterWalked } from "../scan/run.ts";
import { cut, keyRanges, type Range } from "../table/runs.ts";
import { Table } from "../table/table.ts";
import { lend } from "../threads/loan.ts";
import type { Threads } from "../threads/threads.ts";
import { BoundQuestion } from "./bind.ts";
import { GroupResults } from "./group_results.ts";
import { ANSWER_KEYS, type QuestionPart } from "./task.ts";
import { isOrderedBy, timeDoubts } from "./time.ts";

/** More than the rows of any table, and so of any part, and more than the parts of any server. */
const RECORDS_PER_PART = 2 ** 30;
const PARTS_PER_SERVER = 2 ** 14;
const PARTS_PER_THREAD = 2;
/** A longer part would keep other requests from the workers for too long. */
const LONGEST_PART = 8 * 1024 * 1024;

/** Each part's groups must be sent and merged, so the parts are few. */
function groupedPartFor(rows: number, threads: Threads): number {
  const even = Math.ceil(rows / threads.countFor(rows) / PARTS_PER_THREAD);
  return Math.min(Math.max(even, threads.partRows), LONGEST_PART);
}

function* partsOf(ranges: Iterable<Range>, { placement }: Database): Generator<QuestionPart> {
  let number = placement.index * PARTS_PER_SERVER;
  for (const keys of ranges) yield { keys, firstRecord: number++ * RECORDS_PER_PART };
}

/**
 * Sends the rows of a question that has no grouping, and otherwise returns its groups. `pause` is
 * awaited between parts, and says whether the client is still there.
 */
export async function runQuestion(
  database: Database,
  plan: QuestionPlan,
  outbox: Outbox,
  threads: Threads,
  pause: () => Promise<boolean>,
): Promise<GroupResults | undefined> {
  const literals = new Arena();
  let bound: BoundQuestion | undefined;
  try {
    bound = withLiteralsIn(literals, () => new BoundQuestion(database, plan));
    const { scan, time, grouping, question } = bound;
    await clusterWalked(scan, threads);
    const values = scan.context.columns.variables.map((variable, index) => {
      variable.load(database.variables.store.columns[index]);
      return variable.value;
    });
    const shared = {
      loan: lend(database),
      plan,
      values,
      isOrdered: time !== undefined && isOrderedBy(scan, time),
    };
    const table = database.part(scan.own.scope.table);
    const rows = database.keys.size + (table instanceof Table ? table.rowCount : 0);
    const length = grouping === undefined ? threads.partRows : groupedPartFor(rows, threads);
    const ranges = table instanceof Table
      ? keyRanges(table.runs, length)
      : cut([0, database.keys.size], length);
    const groups = grouping && new GroupResults(grouping, question.columns);
    const doubts = new Set(time && timeDoubts(scan, time));
    for await (
      const answer of threads.results(ANSWER_KEYS, shared, partsOf(ranges, database), rows)
    ) {
      for (const frames of answer.frames) outbox.send(frames);
      if (answer.groups !== undefined) groups!.add(answer.groups);
      for (const doubt of answer.doubts) doubts.add(doubt);
      if (!await pause()) break;
    }
    for (const message of doubts) outbox.say({ type: "warning", message, once: true });
    if (groups !== undefined) await threads.pace.run(groups.detach());
    return groups;
  } finally {
    bound?.scan.context.columns.dispose();
    literals.reset();
  }
}
