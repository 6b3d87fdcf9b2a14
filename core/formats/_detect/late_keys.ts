/** Finds the keys of JSON records that the sample lacks, by reading on through the input. */
import { openSource } from "../../io/mod.ts";
import { encode, LINE_FEED } from "../../memory/mod.ts";
import { ToolError } from "../../messages/mod.ts";
import { sameName } from "../../values/mod.ts";
import { untakenKeys } from "../_advice/retry.ts";
import type { Field } from "../fields.ts";
import type { InputOptions, Layout } from "../_format.ts";
import type { SourcePlan } from "../_input_plan.ts";
import { RecordReader } from "../_reader.ts";
import { openStream } from "../_stream.ts";
import { detectedType, surveyFields } from "./column_types.ts";
import { type JsonKey, keyedField, keyPath, titleOf } from "./json_keys.ts";
import { columnNames } from "./names.ts";
import { readAhead, sourceOver } from "./sample.ts";
import { NO_TABLE } from "./shape.ts";

/** How many records with a late key are kept, to tell its type. */
const RECORDS_PER_KEY = 200;
/** Where values serve as keys there is no end to them. */
const MOST_KEYS = 16_384;

export interface LateKey {
  readonly key: JsonKey;
  readonly records: string[];
}

export interface Search {
  /** The most records to read. */
  readonly limit?: number;
  /** The name of the only column that is wanted. */
  readonly name?: string;
}

/** Holds the start of a pipe, so that `searched` can be read any number of times before `plan`. */
export async function holdInput(
  plan: SourcePlan,
  isRegular: boolean,
): Promise<{ plan: SourcePlan; searched: SourcePlan }> {
  if (isRegular) return { plan, searched: { ...plan, open: undefined } };
  const { head, source } = await readAhead(await (plan.open?.() ?? openSource(plan.path)));
  return {
    plan: { ...plan, open: () => Promise.resolve(source) },
    searched: { ...plan, open: () => Promise.resolve(sourceOver(head)) },
  };
}

/** Late keys are named after the known ones, so that those keep their names. */
export function lateFields(known: readonly Field[], late: readonly LateKey[]): Field[] {
  const titles = [...known.map(({ name }) => name!), ...late.map(({ key }) => titleOf(key))];
  const names = columnNames(titles).slice(known.length);
  return late.map(({ key }, index) => keyedField(names[index], key));
}

/** The keys that no field of a detected JSON input takes, in the order first seen. */
export async function findLateKeys(
  plan: SourcePlan,
  { limit = Infinity, name }: Search,
): Promise<LateKey[]> {
  const stream = await openStream(plan);
  const { fields } = stream;
  const found = new Map<string, LateKey>();
  const unwanted = new Set<string>();
  const isWanted = (key: JsonKey) =>
    name === undefined || sameName(lateFields(fields, [{ key, records: [] }])[0].name!, name);
  const onExtra = (record: string) => {
    for (const key of untakenKeys(layout, record)) {
      const path = keyPath(key).toLowerCase();
      if (!found.has(path)) {
        if (unwanted.has(path) || found.size >= MOST_KEYS) continue;
        if (!isWanted(key)) {
          if (unwanted.size < MOST_KEYS) unwanted.add(path);
          continue;
        }
        found.set(path, { key, records: [] });
      }
      const late = found.get(path)!;
      late.key.isText ||= key.isText;
      if (late.records.length < RECORDS_PER_KEY) late.records.push(record.replace(/[\r\n]/g, " "));
    }
  };
  const options = { ...unchecked(stream.options), refusesExtra: true, onExtra };
  const targets = fields.map(() => -1);
  const layout: Layout = { name: stream.name, options, fields, targets, width: 0 };
  const reader = await RecordReader.start(stream, layout);
  reader.limit = limit;
  const hasEnough = () =>
    name !== undefined && [...found.values()][0]?.records.length === RECORDS_PER_KEY;
  try {
    while (!hasEnough() && await reader.next() !== undefined);
  } catch (error) {
    // The run itself reports the fault, after the records before it.
    if (!(error instanceof ToolError)) throw error;
  } finally {
    reader.close();
  }
  return [...found.values()];
}

function unchecked(options: InputOptions): InputOptions {
  const checks = { checksUtf8: false, warnsOfStrayBytes: false, refusesExtra: false };
  return { ...options, ...checks, ragged: undefined };
}

/** The typed field for the column `name`, if some record of a JSON input has a key for it. */
export async function findLateField(plan: SourcePlan, name: string): Promise<Field | undefined> {
  const [late] = await findLateKeys(plan, { name });
  if (late === undefined) return undefined;
  const [field] = lateFields(plan.fields, [late]);
  if (late.key.isText) return field;
  const records = [encode(late.records.join("\n"))];
  // The records of a log are here only their payloads.
  const options = { ...unchecked(plan.options), format: "jsn", log: undefined };
  const [{ kinds }] = await surveyFields(plan.path, options, [field], {
    ...NO_TABLE,
    kind: "json",
    hasPlainNumbers: true,
    newline: LINE_FEED,
    records,
  });
  return { ...field, type: detectedType(kinds) };
}
