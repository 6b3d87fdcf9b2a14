/** `-exp -by`, `-visits`, `-funnel`, `-retain` and `-paths`: asking the servers, and merging the answers. */
import { named } from "../../../core/cli/mod.ts";
import { planOutputSet } from "../../../core/formats/writing.ts";
import { scratch } from "../../../core/memory/mod.ts";
import { Exit, ToolError } from "../../../core/messages/mod.ts";
import {
  allOf,
  messageFrame,
  type Pool,
  type QuestionPlan,
  type Request,
  type ScanDescription,
} from "../../../core/udb/mod.ts";
import { pickColumns, type Rows } from "../../../core/values/mod.ts";
import type { Connector } from "../connector.ts";
import type { Invocation, Prepared } from "../operation.ts";
import { describeHere, oneAfterAnother, rowsFrom } from "../scan.ts";
import { planOrdering } from "./ordering.ts";
import { planQuestion } from "./plan.ts";
import { funnelTable, retentionTable, type Stage } from "./tables.ts";

async function* answers(
  pool: Pool,
  plan: QuestionPlan,
  { types, grouping }: ScanDescription,
): AsyncGenerator<Rows> {
  const older = pool.members.find(({ connection }) => !connection.answers)?.connection;
  if (older !== undefined) {
    throw new ToolError(
      Exit.udbCommunication,
      `${older.name} is of an older aq, which has no questions; -save, restart it, and -load`,
    );
  }
  await pool.require();
  const sendsState = grouping !== undefined && pool.members.length > 1;
  const streams = await allOf(pool.members.map(async ({ connection, subject }) => {
    await connection.send(messageFrame({ type: "question", subject, plan } satisfies Request));
    return rowsFrom(connection, sendsState ? ["S"] : types);
  }));
  if (!sendsState) return yield* oneAfterAnother(streams);
  yield* (await import("./merged_groups.ts")).mergedGroups(grouping, streams);
}

function tableOf({ question }: QuestionPlan, { output }: ScanDescription): Stage | undefined {
  if (question.kind === "funnel") return funnelTable(question, output);
  return question.kind === "retain" ? retentionTable(question, output) : undefined;
}

export async function prepareQuestion(
  invocation: Invocation,
  connector?: Connector,
): Promise<Prepared> {
  const { clauses } = invocation;
  const plan = planQuestion(invocation);
  const description = await connector?.describe(plan) ?? await describeHere(invocation, plan);
  const table = tableOf(plan, description);
  const columns = table?.columns ?? description.output;
  const countColumn = table === undefined ? description.grouping?.plan.columns.length : undefined;
  const order = planOrdering(clauses, plan, columns, countColumn);
  const { columns: chosen, picks } = planOutputSet(
    { name: "-o", attributes: [], args: ["-"] },
    named(clauses, "-c").flatMap(({ args }) => args),
    columns.map((column) => ({ ...column, name: column.label })),
  );
  return {
    columns: chosen.map((column, place) => ({
      ...column,
      captions: columns[picks[place]].captions,
    })),
    async *run(pool) {
      const batches = answers(pool, plan, description);
      let count = 0;
      for await (const rows of order(table?.apply(batches) ?? batches)) {
        const mark = scratch.mark();
        yield pickColumns(rows, picks, scratch);
        scratch.release(mark);
        count += rows.count;
      }
      return count;
    },
  };
}
