/** The ways into the parsers. Input comes from memory, and no output is ever opened. */
import { findCountColumn } from "../../core/aggregates/mod.ts";
import { type Clause, named, parseClauses, parseSettings } from "../../core/cli/mod.ts";
import { Input, planInput, type SourcePlan } from "../../core/formats/mod.ts";
import { createWriter, spreadNotitle } from "../../core/formats/writing.ts";
import { decompressed, readFailure, type Source } from "../../core/io/mod.ts";
import { planCat } from "../../core/joins/mod.ts";
import { OutputBuffer } from "../../core/memory/mod.ts";
import { Exit, ToolError } from "../../core/messages/mod.ts";
import { preparePlan, Program } from "../../core/rules/mod.ts";
import { BlockRunner } from "../../core/run/block_runner.ts";
import { OLDER_RECORD_OPTIONS } from "../../core/run/mod.ts";
import {
  FrameReader,
  parseSpec,
  readRowFrame,
  WireError,
  writeRowFrames,
} from "../../core/udb/mod.ts";
import { RowBuffer, rowsOf } from "../../core/values/mod.ts";
import { Database } from "../../server/database.ts";
import { Import } from "../../server/imports/import.ts";
import { readDatabase, readHeader } from "../../server/snapshot/layout.ts";
import { SectionReader } from "../../server/snapshot/sections.ts";
import { command as countCommand } from "../../tools/aq_cnt/mod.ts";
import * as counting from "../../tools/aq_cnt/plan.ts";
import { command as processCommand } from "../../tools/aq_pp/mod.ts";
import { parseAnyEdition } from "../../tools/aq_pp/older.ts";
import { loadPlan, ruleClauses } from "../../tools/aq_pp/plan.ts";
import { RULES } from "../../tools/aq_pp/task.ts";
import { invocationOf } from "../../tools/aq_udb/operation.ts";
import { parseUdbClauses } from "../../tools/aq_udb/options.ts";
import { prepare } from "../../tools/aq_udb/prepare.ts";
import type { Parts } from "./mutate.ts";

/** Each `-pmod` may multiply the rows, so a longer chain of them is only planned. */
const MOST_MODULES = 5;
const PIECE_SIZES = [Infinity, 64, 7];

/** Text here has one character for each byte. */
export function textOfBytes(content: Uint8Array): string {
  return String.fromCharCode(...content);
}

/** Gives the text in pieces, whose size changes from case to case. */
function sourceOfText(text: string): Source {
  let rest = Uint8Array.from(text, (character) => character.charCodeAt(0));
  const size = PIECE_SIZES[text.length % PIECE_SIZES.length];
  const read = (into: Uint8Array) => {
    const piece = rest.subarray(0, Math.min(size, into.length));
    into.set(piece);
    rest = rest.subarray(piece.length);
    return piece.length;
  };
  return { read, close() {} };
}

function fileOfText(text: string) {
  const source = sourceOfText(text);
  return {
    read: async (into: Uint8Array) => await source.read(into) || null,
    stat: () => Promise.resolve({ size: text.length }),
  };
}

/** Every source holds `data`, whatever its name. */
function inputOf(sources: readonly SourcePlan[], data: string): Promise<Input> {
  const open = () =>
    decompressed(sourceOfText(data)).catch((error) => Promise.reject(readFailure("data", error)));
  return Input.prepare(sources.map((source) => ({ ...source, open })));
}

/** Leaves out what would look up a host or load a module's file. */
function contained(clauses: readonly Clause[]): Clause[] {
  return clauses.filter(({ name }) => name !== "-local").map((clause) =>
    clause.name.endsWith("mod") ? { ...clause, args: clause.args.slice(0, 1) } : clause
  );
}

/** Plans aq_pp, and unless it joins other files, runs its rules over `data`. */
export async function runRules(args: Parts, data: string): Promise<void> {
  const clauses = contained(parseAnyEdition(args, processCommand.options));
  parseSettings(clauses);
  const input = await inputOf([...planInput(clauses), ...planCat(clauses)], data);
  const plan = await loadPlan(ruleClauses(clauses), true);
  const program = new Program(await preparePlan(plan, RULES), input.columns, RULES);
  const reader = await input.read(0, program.used);
  try {
    if (program.loading.length > 0 || named(clauses, "-pmod").length > MOST_MODULES) return;
    const runner = new BlockRunner(reader.parser, program, 0);
    program.open();
    for (let taken; !runner.ending && (taken = await reader.next()) !== undefined;) {
      runner.run(taken.batch, taken.place);
    }
    program.close();
    const { messages, errors, records } = runner.finishBlock();
    if (errors > 0 && errors === records) {
      throw new ToolError(Exit.inputProcessing, messages.join("\n"));
    }
  } finally {
    reader.close();
    for (const { buffer } of program.channels) buffer.dispose();
  }
}

export async function planCount(args: Parts): Promise<void> {
  const given = parseClauses(args, countCommand.options, OLDER_RECORD_OPTIONS);
  const clauses = spreadNotitle(counting.withDefaultOutputs(given), ["-o", "-kx", "-kX", "-by"]);
  parseSettings(clauses);
  const { columns } = await inputOf(counting.planSources(clauses), "");
  const isMerge = named(clauses, "-fX").length > 0;
  const countColumn = isMerge ? findCountColumn(columns) : undefined;
  const keys = counting.planKeys(clauses, columns, countColumn);
  keys.flatMap(({ report }) => report ?? []).forEach(createWriter);
  counting.planSummaries(clauses, keys).forEach(createWriter);
}

export async function planQuery(args: Parts): Promise<void> {
  const invocation = await invocationOf(contained(parseUdbClauses(args)));
  await prepare(invocation);
}

export function databaseOf(specText: string): Database {
  return new Database(parseSpec(specText).schema, specText, { index: 0, weights: [1] });
}

const FRAME_SPEC = "@PKey: s:user ip:host @Table: sale s,+key:item is:delta f,+add:price l:big";

function startImport(): Import {
  return new Import(databaseOf(FRAME_SPEC), { table: "sale" });
}

export function sampleFrames(): string {
  const { types } = startImport();
  const values = [
    ["ann", Uint8Array.of(192, 0, 2, 1), "tea", -3, 1.5, 2n ** 63n],
    ["", new Uint8Array(16).fill(1), "a longer name of an item", 7, 0, 0],
  ];
  const out = new OutputBuffer();
  for (const rows of rowsOf(types, values)) writeRowFrames(types, rows, out);
  return textOfBytes(out.take()[0]).repeat(2);
}

/** Stores the frames as a server would. */
export async function importFrames(data: string): Promise<void> {
  const target = startImport();
  const frames = new FrameReader(fileOfText(data));
  const rows = new RowBuffer(target.types.length);
  try {
    for (let frame; (frame = await frames.next()) !== undefined;) {
      if (frame.kind === "rows") target.store(readRowFrame(target.types, frame, rows));
    }
  } catch (error) {
    // Both ends of a connection report this as a failure of the other.
    throw error instanceof WireError ? new ToolError(Exit.udbCommunication, error.message) : error;
  } finally {
    frames.dispose();
    rows.dispose();
    target.database.free();
  }
}

export async function loadSnapshot(data: string): Promise<void> {
  const reader = await SectionReader.begin(fileOfText(data) as Deno.FsFile);
  const header = await readHeader(reader);
  const database = databaseOf(header.specText);
  await readDatabase(reader, header, database).finally(() => database.free());
}
