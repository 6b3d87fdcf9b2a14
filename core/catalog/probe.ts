/** Detects the delimiter and the columns of a category from a few of its files. */
import { Attributes } from "../cli/mod.ts";
import {
  type Detected,
  inspect,
  reportDoubts,
  type Survey,
  typedAs,
} from "../formats/detection.ts";
import type { Field } from "../formats/fields.ts";
import {
  fieldsText,
  INPUT_ATTRIBUTES,
  INPUT_FORMATS,
  Kind,
  KINDS_HELD,
  openStream,
  planSources,
  type SourcePlan,
  typeOfKinds,
} from "../formats/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { isInteger } from "../values/mod.ts";
import type { Category } from "./_catalog.ts";
import type { StoredFile } from "./_datastore.ts";
import type { Part } from "./_parts.ts";
import type { CategoryReader } from "./_reader.ts";

export type Format = Pick<Category, "delimiter" | "columnSpec" | "widestSpec">;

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

/** A format that suits any column spec gives its own columns as the detected ones. */
async function withOwnFields(detected: Detected): Promise<Detected> {
  const format = INPUT_FORMATS[detected.plan.options.format];
  if (format.text || !format.converts) return detected;
  const { fields, select } = await openStream(detected.plan);
  select!([]).close();
  return { ...detected, plan: { ...detected.plan, fields } };
}

/** Like text with a currency sign, it is a number where a query uses it as one. */
function asAlternative(field: Field): Field {
  return field.alternative === undefined ? field : { ...field.alternative, hasSymbols: true };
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
      if (detected.dialect.kind !== "empty") return await withOwnFields(detected);
    }
  }
}

/** A column that is whole numbers or blank in the first file may show more in a later one. */
function merged(first: Survey, others: readonly Survey[]): Survey {
  const { field } = first;
  const all = [first, ...others.filter((other) => other.field.name === field.name)];
  const sum = (lists: (readonly number[])[]) =>
    first.kinds.map((_, kind) => lists.reduce((sum, kinds) => sum + kinds[kind], 0));
  const notation = all.find(({ asNumbers }) => asNumbers)?.asNumbers?.notation;
  const numberKinds = sum(all.map(({ asNumbers, kinds }) => asNumbers?.kinds ?? kinds));
  return {
    field,
    kinds: sum(all.map(({ kinds }) => kinds)),
    hasMarkers: all.some(({ hasMarkers }) => hasMarkers),
    asNumbers: notation && { notation, kinds: numberKinds },
  };
}

/** The field for a `-d`, under which a word such as NA is no number. */
function declared(survey: Survey): Field {
  return survey.hasMarkers ? typedAs(survey.field, "S") : narrowest(survey);
}

function narrowest({ field, kinds }: Survey): Field {
  const type = typeOfKinds(kinds);
  // A blank would turn into an address.
  return typedAs(field, type === "IP" && kinds[Kind.blank] > 0 ? "S" : type);
}

/** Whole numbers get room for signs and fractions, unless they need all of 64 bits. */
function widest(survey: Survey): Field {
  if (survey.asNumbers !== undefined) {
    const { notation, kinds } = survey.asNumbers;
    return widest({ field: { ...survey.field, ...notation, hasSymbols: true }, kinds });
  }
  const field = narrowest(survey);
  if (!isInteger(field.type!)) return field;
  const seen = Object.values(Kind).filter((kind) => kind !== Kind.blank && survey.kinds[kind] > 0);
  const fitsFloat = seen.every((kind) => KINDS_HELD.F.includes(kind));
  return typedAs(field, fitsFloat ? "F" : typeOfKinds(survey.kinds, { wide: true }));
}

function specText(fields: readonly Field[], allColumns: Category["allColumns"]): string {
  return fields.map((field) =>
    fieldsText([allColumns === undefined ? field : typedAs(field, "S")])
      .replace(/^[a-z]+/, (type) => allColumns ?? type.toUpperCase())
  ).join(" ");
}

export async function probe(
  reader: CategoryReader,
  files: readonly StoredFile[],
  { delimiter, allColumns }: Category,
): Promise<Format> {
  const first = await inspectFirst(reader, files, delimiter);
  if (first === undefined) throw new ToolError(Exit.inputProcessing, "it has no data yet");
  reportDoubts(first);
  const others: Survey[] = [];
  for (const file of new Set([files[files.length >> 1], files.at(-1)!])) {
    if (first.surveys === undefined) break;
    // The fault of a later file is reported when it is used.
    const other = await inspectFirst(reader, [file], delimiter).catch(() => undefined);
    others.push(...other?.surveys ?? []);
  }
  const surveys = first.surveys?.map((survey) => merged(survey, others));
  const { format, separator } = first.plan.options;
  return {
    columnSpec: specText(surveys?.map(declared) ?? first.plan.fields, allColumns),
    widestSpec: specText(surveys?.map(widest) ?? first.plan.fields.map(asAlternative), allColumns),
    delimiter: format === "csv" ? String.fromCharCode(separator) : delimiter,
  };
}
