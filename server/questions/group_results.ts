/** Merges the groups of a question's parts, and sends them to the client. */
import { KeyCounter, type KeyCounts, type KeyPlan } from "../../core/aggregates/mod.ts";
import { KeyCodec } from "../../core/keys/key_codec.ts";
import { type KeyList, KeyTable, type Work } from "../../core/keys/mod.ts";
import { OutputBuffer, scratch, words } from "../../core/memory/mod.ts";
import { writeRowFrames } from "../../core/udb/mod.ts";
import { CELL_SIZE, type Column, rowsOf, setSlice } from "../../core/values/mod.ts";
import type { Outbox } from "../outbox.ts";
import { type Answer, asHeld } from "./answer.ts";

const STATE_PIECE = 1024 * 1024;
const KEYS_PER_STEP = 16 * 1024;

/** The same keys, with strings in place of their ids, which mean nothing outside this table. */
function* spelledOut(list: KeyList, columns: readonly Answer[]): Work<KeyList> {
  const [held, spelled] = [asHeld(columns), columns].map((columns) =>
    new KeyCodec(columns.map(({ type }) => type))
  );
  const [coded, keys] = [new KeyTable({ list }), new KeyTable()];
  const places = [...columns.keys()];
  for (let id = 0; id < list.size; id++) {
    const mark = scratch.mark();
    const cells = scratch.reserveCells(columns.length);
    held.decode(coded.load(id), scratch.top, cells);
    columns.forEach(({ codedBy }, index) => {
      const cell = cells + index * CELL_SIZE;
      if (codedBy) setSlice(cell, codedBy.dictionary!.load(words[cell >> 2]), scratch.top);
    });
    keys.internOne(spelled.encodeRow(cells, places), scratch.top);
    scratch.release(mark);
    if (id % KEYS_PER_STEP === 0) yield;
  }
  keys.freeBuckets();
  return keys.list;
}

export class GroupResults {
  private counter: KeyCounter;

  constructor(
    private readonly grouping: { readonly plan: KeyPlan; readonly output: readonly Column[] },
    private readonly columns: readonly Answer[],
  ) {
    this.counter = new KeyCounter(grouping.plan, asHeld(columns));
  }

  add(groups: KeyCounts): void {
    this.counter.merge(groups);
  }

  /** After this it no longer needs the database. */
  *detach(): Work {
    const { grouping: { plan }, columns } = this;
    const keyColumns = plan.columns.map((column) => columns[column]);
    if (!keyColumns.some(({ codedBy }) => codedBy)) return;
    const groups = this.counter.summarize();
    this.counter = new KeyCounter(plan, columns);
    this.counter.merge({ ...groups, keys: yield* spelledOut(groups.keys, keyColumns) });
  }

  /** Sends the report, or for one server of several its state, in pieces, for the client to merge. */
  async send(outbox: Outbox, isAlone: boolean): Promise<void> {
    const types = isAlone ? this.grouping.output.map(({ type }) => type) : ["S" as const];
    const batches = isAlone ? this.counter.report() : await this.stateRows();
    const buffer = new OutputBuffer();
    // A batch's strings are in the scratch area, so nothing is awaited among them.
    for (const rows of batches) {
      writeRowFrames(types, rows, buffer);
      for (const frames of buffer.take()) outbox.send(frames);
    }
    buffer.dispose();
  }

  private async stateRows() {
    const state = (await import("node:v8")).serialize(this.counter.summarize());
    return (function* () {
      for (let at = 0; at < state.length; at += STATE_PIECE) {
        const mark = scratch.mark();
        yield* rowsOf(["S"], [[state.subarray(at, at + STATE_PIECE)]]);
        scratch.release(mark);
      }
    })();
  }
}
