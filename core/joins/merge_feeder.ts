/**
 * The thread that reads the files of a merge. Compiled rules cannot await a pipe or a decompressor,
 * but they can block on a mailbox that this thread fills with packed rows.
 */
import { OutputBuffer } from "../memory/mod.ts";
import { asToolError, setToolName } from "../messages/mod.ts";
import type { Halt } from "../run/mod.ts";
import { Packer } from "../store/mod.ts";
import { cellOf, type Rows } from "../values/mod.ts";
import { KeyOrder } from "./_key_order.ts";
import { Mailbox } from "./_mailbox.ts";
import type { JoinPlan } from "./_plan.ts";
import { readFiles } from "./_read_files.ts";

export interface FeederRequest {
  readonly plan: JoinPlan;
  readonly mailbox: SharedArrayBuffer;
}

async function sendRows(plan: JoinPlan, mailbox: Mailbox): Promise<void> {
  const order = new KeyOrder(plan, plan.types, plan.keys);
  const packer = new Packer(plan.types, [...plan.values, ...plan.keys]);
  const buffer = new OutputBuffer();
  const pack = (rows: Rows): Halt | undefined => {
    for (let row = 0; row < rows.count; row++) {
      const cells = cellOf(rows, row, 0);
      const step = order.advance(cells);
      if (step < 0) return { row, problem: order.complaint(cells), isFatal: true };
      if (step > 0 || plan.takesAll) packer.append(cells, buffer);
    }
  };
  await readFiles(plan, pack, {
    take: () => buffer.take().map((bytes) => ({ channel: 0, bytes })),
    write: ({ bytes }) => mailbox.send(bytes),
  });
}

export async function feed(order: FeederRequest): Promise<void> {
  setToolName("aq_pp");
  (self as unknown as Worker).postMessage("ready");
  const mailbox = new Mailbox(order.mailbox);
  mailbox.end(await sendRows(order.plan, mailbox).then(() => undefined, asToolError));
}
