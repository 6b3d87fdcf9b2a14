/** The records of a range of a category, run through rules of aq_pp. */
import { categoryIn, type DatastoreEntry, listRange, splitWords } from "../../core/catalog/mod.ts";
import { planPart } from "../../core/catalog/probe.ts";
import { counted } from "../../core/cli/layout.ts";
import { type Clause, threadCount } from "../../core/cli/mod.ts";
import { type Detected, detectSource } from "../../core/formats/detection.ts";
import { columnsOf, type Field, parseFields } from "../../core/formats/fields.ts";
import { Input, type SourcePlan } from "../../core/formats/mod.ts";
import { warn, warnOnce } from "../../core/messages/mod.ts";
import { Program } from "../../core/rules/mod.ts";
import { type Chunk, runJob } from "../../core/run/mod.ts";
import { derivedIn, type Range, rangedTokens } from "../../core/sql/syntax.ts";
import { type Column, sameName } from "../../core/values/mod.ts";
import { loadPlan, ruleClauses } from "../aq_pp/plan.ts";
import { RULES } from "../aq_pp/task.ts";
import { namingFile } from "./files.ts";
import { layoutOf, readerFor } from "./session.ts";
import { fieldsFor } from "./query_fields.ts";

export interface RangeTable {
  /** As they are read: a detected spec at its widest. */
  readonly columns: readonly Column[];
  /** As the column spec has them. */
  readonly declared: readonly Column[];
  /** The derived columns that the query names. */
  readonly derived: readonly Column[];
  /** Notes bad records that a reader has left out. */
  drop(count: number): void;
  /** Gives `read` each part in turn, until it returns false. */
  eachPart(read: (plan: SourcePlan) => Promise<boolean>): Promise<void>;
}

/** Columns are taken by position, so a file that has them in another order is misread. */
function warnOfMovedColumn({ plan, dialect }: Detected, fields: readonly Field[]): void {
  if (!dialect.hasTitle) return;
  const titles = dialect.fields.map(({ name }) => name ?? "");
  for (const [index, { name }] of fields.entries()) {
    if (name === undefined || sameName(titles[index] ?? "", name)) continue;
    const place = titles.findIndex((title) => sameName(title, name));
    if (place < 0) continue;
    return warn(
      `${plan.path}: warning: its column ${place + 1} is titled ${name}, which is read from ` +
        `column ${index + 1}; give files with other columns a category of their own`,
    );
  }
}

/** The bad records that this run's query has left out, by category. */
const dropped = new Map<string, number>();

export function warnOfDroppedRows(): void {
  for (const [name, count] of dropped) {
    warn(
      `warning: the result leaves out ${counted(count, "row")} of ${name} that did not fit its ` +
        `columns; ess category change columnspec ${name} Spec sets others`,
    );
  }
}

/** `query` is the text of the query, whose use of a column decides between text and numbers. */
export async function openRange(
  entry: DatastoreEntry,
  range: Range,
  query: string,
): Promise<RangeTable> {
  const category = categoryIn(entry, range.category);
  const files = await listRange(entry, category, range.from, range.to);
  const { columnSpec, widestSpec, delimiter } = await layoutOf(entry, category);
  const given = parseFields(splitWords(columnSpec!));
  const widest = widestSpec === undefined ? undefined : parseFields(splitWords(widestSpec));
  const fields = widest === undefined ? given : fieldsFor(query, given, widest);
  const declared = given.map((field, index) => field.type === "S" ? fields[index] : field);
  const reader = await readerFor(entry, category);
  if (files.length === 0) {
    warnOnce(`warning: ${category.name} has no file from ${range.from} to ${range.to}`);
  }
  return {
    columns: columnsOf(fields),
    declared: columnsOf(declared),
    derived: derivedIn(query, rangedTokens(query), columnsOf(fields)),
    drop(count) {
      if (count > 0) dropped.set(category.name, (dropped.get(category.name) ?? 0) + count);
    },
    async eachPart(read) {
      for (const file of files) {
        const wantsMore = await namingFile(file, async () => {
          for await (const part of reader.parts(file)) {
            const detected = await detectSource(planPart(part, delimiter, fields, ["eok"]));
            warnOfMovedColumn(detected, fields);
            if (!await read(detected.plan)) return false;
          }
          return true;
        });
        if (!wantsMore) return;
      }
    },
  };
}

/** Sends the one output of some rules to `write`. The rules must quit after `limit` rows. */
export type Scan = (write: (bytes: Uint8Array) => unknown, limit?: number) => Promise<void>;

/** Throws a usage error for rules that do not suit the table. */
export async function compileScan(table: RangeTable, clauses: readonly Clause[]): Promise<Scan> {
  const plan = await loadPlan(ruleClauses(clauses), false);
  const program = new Program(plan, table.columns, RULES, warn);
  return async (writeBytes, limit = Infinity) => {
    const write = async ({ bytes }: Chunk) => void await writeBytes(bytes);
    const job = { consumer: program, task: "aq_pp", plan, write };
    program.open();
    for (const chunk of program.take()) await write(chunk);
    await table.eachPart(async (source) => {
      const settings = { threads: threadCount(), verbose: false };
      const { errors } = await runJob(await Input.prepare([source]), job, settings);
      table.drop(errors);
      return program.counts.out < limit;
    });
  };
}
