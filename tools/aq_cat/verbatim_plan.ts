/** The plan of aq_cat without a column spec: records and fields as they stand, chosen by number. */
import { attributeName, type Clause, inClause, named } from "../../core/cli/mod.ts";
import type { Field } from "../../core/formats/fields.ts";
import {
  INPUT_FORMATS,
  planInput,
  recognizeFormat,
  type SourcePlan,
} from "../../core/formats/mod.ts";
import {
  type Channels,
  groupByDestination,
  isAssembled,
  type OutputSet,
  pairOutputs,
  planDestination,
} from "../../core/formats/writing.ts";
import { statOf } from "../../core/io/stat.ts";
import { usageError } from "../../core/messages/mod.ts";
import { MOST_COLUMNS } from "../../core/values/mod.ts";

/** The column that holds the whole record. Field `n` is column `n`. */
const WHOLE_RECORD = 0;
const MAGIC_SIZE = 8;
const OUTPUT_ATTRIBUTES = ["app", "nodelay", "notitle"];

/** Whether the columns are neither told, by `-d` or the input, nor needed by an output. */
export function isVerbatim(clauses: readonly Clause[]): boolean {
  const formats = named(clauses, "-f").flatMap(({ attributes }) => attributes.map(attributeName));
  const needsColumns = formats.some((name) => name !== "csv" && Object.hasOwn(INPUT_FORMATS, name));
  if (named(clauses, "-d", "-log_format").length > 0 || needsColumns) return false;
  if (isConvertible(named(clauses, "-f")[0]?.args[0])) return false;
  return !named(clauses, "-o").some((output) =>
    inClause(output, () => isAssembled(planDestination(output.args[0], output.attributes)))
  );
}

/** Whether a regular file is of a format such as Parquet, which has no records to pass on. */
function isConvertible(path: string | undefined): boolean {
  if (path === undefined || path === "-" || !statOf(path)?.isFile) return false;
  try {
    using file = Deno.openSync(path);
    const head = new Uint8Array(MAGIC_SIZE);
    return recognizeFormat(head.subarray(0, file.readSync(head) ?? 0))?.[1].converts ?? false;
  } catch {
    // The reader reports it.
    return false;
  }
}

/** The field numbers that a word such as `2` or `5-3` stands for. */
function parseRange(word: string): number[] {
  const match = word.match(/^(\d+)(?:-(\d+))?$/);
  if (match === null) {
    throw usageError(`-c ${word}: without -d, choose fields by number, as in -c 1 5-3`);
  }
  const [first, last] = [Number(match[1]), Number(match[2] ?? match[1])];
  if (Math.min(first, last) < 1 || Math.max(first, last) > MOST_COLUMNS) {
    throw usageError(`-c ${word}: fields are numbered from 1 to ${MOST_COLUMNS}`);
  }
  const step = Math.sign(last - first);
  return Array.from({ length: Math.abs(last - first) + 1 }, (_, index) => first + index * step);
}

function planOutput(output: Clause, picks: number[], separator: number): OutputSet {
  const { path, options } = inClause(output, () => {
    const destination = planDestination(output.args[0], output.attributes);
    const other = output.attributes.find((text) =>
      !OUTPUT_ATTRIBUTES.includes(attributeName(text))
    );
    if (other === undefined) return destination;
    throw usageError(`${other} needs -d; without it, the output is in the format of the input`);
  });
  return {
    path,
    // The format is that of the input, which the name may well tell rightly.
    options: {
      ...options,
      isFormatGiven: true,
      separator,
      quoted: false,
      title: false,
      verbatim: true,
    },
    columns: picks.map((pick) => ({ label: String(pick), type: "S" })),
    picks,
  };
}

export function planVerbatim(
  clauses: readonly Clause[],
): { sources: SourcePlan[]; channels: Channels } {
  const outputs = pairOutputs(clauses).map(({ output, words }) => ({
    output,
    picks: words.length === 0 ? [WHOLE_RECORD] : words.flatMap(parseRange),
  }));
  const lastField = outputs.flatMap(({ picks }) => picks).reduce((most, pick) =>
    Math.max(most, pick)
  );
  const fields = Array.from(
    { length: lastField + 1 },
    (_, number): Field => ({ name: String(number), type: "S" }),
  );
  const sources = planInput([...clauses, { name: "-d", attributes: [], args: [""] }], () => fields)
    .map((source) => ({ ...source, options: { ...source.options, verbatim: true } }));
  if (sources.some(({ options }) => options.refusesExtra)) {
    throw usageError("nox needs -d, to tell how many fields a record has");
  }
  const { separator } = sources[0].options;
  if (lastField > 0 && sources.some(({ options }) => options.separator !== separator)) {
    throw usageError("-c cannot join fields from inputs with different separators; add -d");
  }
  const sets = outputs.map(({ output, picks }) => planOutput(output, picks, separator));
  return { sources, channels: groupByDestination(sets) };
}
