/** Detects the delimiter and the columns of a category from a few of its files. */
import { Attributes } from "../cli/attributes.ts";
import { Exit, ToolError } from "../cli/errors.ts";
import type { Survey } from "../formats/detect/column_types.ts";
import { type Detected, inspect, reportDoubts, typedAs } from "../formats/detect/source.ts";
import { Kind, typeOfKinds } from "../formats/detect/value_kind.ts";
import type { Field } from "../formats/fields.ts";
import { INPUT_ATTRIBUTES } from "../formats/input_help.ts";
import { planSources, type SourcePlan } from "../formats/input_plan.ts";
import { fieldsText } from "../formats/advice/spec_text.ts";
import type { Category } from "./catalog.ts";
import type { StoredFile } from "./datastore.ts";
import type { Part } from "./parts.ts";
import type { CategoryReader } from "./reader.ts";
import type { Layout } from "./shell/script.ts";

/** The plan that reads a part with these fields, or with those that it shows if there are none. */
export function planPart(
  { path, source }: Part,
  delimiter: string | undefined,
  fields: readonly Field[],
  more: readonly string[] = [],
): SourcePlan {
  const separator = delimiter?.length === 1 ? [`sep=${delimiter}`] : [];
  const attributes = new Attributes(["auto", ...separator, ...more], INPUT_ATTRIBUTES);
  // The part's owner closes it.
  const open = () => Promise.resolve({ ...source, read: source.read.bind(source), close() {} });
  return { ...planSources([path], attributes, fields)[0], open };
}

/** The first part with anything in it. */
async function inspectFirst(
  reader: CategoryReader,
  files: readonly StoredFile[],
  delimiter: string | undefined,
): Promise<Detected | undefined> {
  for (const file of files) {
    for await (const part of reader.parts(file)) {
      const detected = await inspect(planPart(part, delimiter, []));
      if (detected.dialect.kind !== "empty") return detected;
    }
  }
}

/** A column that is whole numbers or blank in the first file may show more in a later one. */
function widened({ field, kinds }: Survey, others: readonly Survey[]): Field {
  const same = others.filter((other) => other.field.name === field.name);
  const sums = kinds.map((count, kind) =>
    same.reduce((sum, { kinds }) => sum + kinds[kind], count)
  );
  const type = typeOfKinds(sums);
  // A blank would turn into an address.
  return typedAs(field, type === "IP" && sums[Kind.blank] > 0 ? "S" : type);
}

export async function probe(
  reader: CategoryReader,
  files: readonly StoredFile[],
  { delimiter, allColumns }: Category,
): Promise<Layout> {
  const first = await inspectFirst(reader, files, delimiter);
  if (first === undefined) throw new ToolError(Exit.inputProcessing, "it has no data yet");
  reportDoubts(first);
  const others: Survey[] = [];
  for (const file of new Set([files[files.length >> 1], files.at(-1)!])) {
    // The fault of a later file is reported when it is used.
    const other = await inspectFirst(reader, [file], delimiter).catch(() => undefined);
    others.push(...other?.surveys ?? []);
  }
  const fields = (first.surveys?.map((survey) => widened(survey, others)) ?? first.plan.fields)
    .map((field) => allColumns === undefined ? field : typedAs(field, "S"));
  const columnSpec = fields.map((field) =>
    fieldsText([field]).replace(/^[a-z]+/, (type) => allColumns ?? type.toUpperCase())
  ).join(" ");
  const { format, separator } = first.plan.options;
  return { columnSpec, delimiter: format === "csv" ? String.fromCharCode(separator) : delimiter };
}
