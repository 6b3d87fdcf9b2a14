/** Opens an input for profiling: detects its dialect, and reads its records as ragged rows. */
import {
  detectSource,
  type Dialect,
  findLateKeys,
  hasJsonKeys,
  holdInput,
  isRegularFile,
  lateFields,
  surveyFields,
} from "../formats/detection.ts";
import type { Field } from "../formats/fields.ts";
import {
  formatWithSpec,
  INPUT_FORMATS,
  isOpenEnded,
  openStream,
  optionText,
  RAGGED_WIDTH,
  RecordReader,
  type SourcePlan,
  type Stream,
  titleOf,
} from "../formats/mod.ts";
import { COMMA } from "../memory/mod.ts";
import { Exit, hexEscape, ToolError, warn } from "../messages/mod.ts";
import { ONE_COLUMN, type Origin, type Reading } from "./_profile.ts";

export interface ProfiledSource extends SourcePlan {
  /** The most records to read. */
  readonly limit: number;
}

export interface OpenInput {
  readonly reader: RecordReader;
  readonly titles: readonly string[];
  /** What has been read so far. It does not know of bad rows. */
  origin(): Origin;
}

const SEPARATOR_ESCAPES: Readonly<Record<string, string>> = {
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
  '"': '\\"',
  "\\": "\\\\",
};

function formatName({ dialect, options }: Stream): string | undefined {
  const format = INPUT_FORMATS[options.format];
  if (!format.text) return format.label;
  if (dialect?.kind === "one column") return ONE_COLUMN;
  if (dialect?.kind !== "delimited") return dialect?.label;
  const { separator, quoted, hasQuotes } = dialect;
  if (separator === COMMA && quoted) return "CSV";
  const character = String.fromCharCode(separator);
  const shown = SEPARATOR_ESCAPES[character] ??
    (/[ -~]/.test(character) ? character : hexEscape(separator));
  return `"${shown}" Separated${quoted && hasQuotes ? " CSV" : ""}`;
}

/**
 * Text fields, each with the notation that detection finds in its numbers. Their types will come
 * from the profile, so the sample's doubts about those are not told.
 */
async function surveyed({ name, options, fields }: Stream, dialect: Dialect): Promise<Field[]> {
  if (fields.length === 0) return [];
  const surveys = await surveyFields(
    name,
    { ...options, ragged: undefined, refusesExtra: false },
    fields,
    dialect,
  );
  return surveys.map(({ field, doubt }) => {
    if (doubt !== undefined && options.messageLimit > 0) warn(`${name}: warning: ${doubt}`);
    return field;
  });
}

/** The attributes that a field has by its format. Only text that must stay text has a type. */
function traitsOf({ name: _, ...field }: Field, index: number, dialect: Dialect): Field {
  const type = dialect.textFields?.includes(index) ? "S" : undefined;
  if (dialect.kind !== "fixed" || field.width === undefined) return { ...field, type };
  // With the gap as a part of the field, the spec has no word that a shell would split.
  return { ...field, type, width: field.width + 1, separator: undefined };
}

function readingOf(path: string, stream: Stream, fields: readonly Field[], other: Field): Reading {
  const { options, dialect } = stream;
  const common = { paths: [path], otherFields: other, format: options.format };
  if (dialect === undefined || dialect.isTyped) {
    const titles = stream.fields.map(({ name }) => name ?? "");
    const option = optionText({ ...options, format: formatWithSpec(options.format) });
    return { ...common, option, titles, fields: fields.map(({ type }) => ({ type })) };
  }
  const format = dialect.kind === "fixed" ? "fix" : options.format;
  return {
    ...common,
    option: optionText({ ...options, format, refusesExtra: false }),
    titles: dialect.titles,
    fields: fields.map((field, index) => traitsOf(field, index, dialect)),
  };
}

/** Points out a first line of numbers that is taken for titles only because that is the default. */
function warnOfTitles({ name, dialect, options }: Stream): void {
  const number = dialect?.titles.find((title) => /^[-+]?\d[\d.,]*$/.test(title));
  if (number === undefined || !dialect?.hasTitle || options.messageLimit === 0) return;
  warn(
    `${name}: warning: the first record is taken for titles, although it holds the number ` +
      `${number}; title or notitle settles it`,
  );
}

/**
 * Opens an input with a field for every key of its JSON. A file is searched only with `searchesKeys`,
 * and else a late key stops the run. A pipe cannot be read twice, so its start is searched at once.
 */
async function openText(
  source: ProfiledSource,
  mostFields: number,
  searchesKeys: boolean,
): Promise<Stream> {
  const given = { ...source, options: { ...source.options, ragged: mostFields } };
  if (source.detection === undefined) return await openStream(given);
  const detection = { ...source.detection, asText: true };
  const { plan, dialect } = await detectSource({ ...given, detection });
  if (!hasJsonKeys(dialect) || plan.fields.length === 0 || source.limit === 0) {
    return { ...await openStream(plan), dialect };
  }
  const isRegular = isRegularFile(source);
  if (isRegular && !searchesKeys) {
    const options = { ...plan.options, refusesExtra: true, stopsAtExtra: true };
    return { ...await openStream({ ...plan, options }), dialect };
  }
  const held = await holdInput(plan, isRegular);
  const found = await findLateKeys(held.searched, { limit: source.limit });
  const late = found.slice(0, Math.max(mostFields - plan.fields.length, 0));
  const fields = [...plan.fields, ...lateFields(plan.fields, late)];
  const titles = [...dialect.titles, ...late.map(({ key }) => titleOf(key))];
  const lateTexts = late.flatMap(({ key }, at) => key.isText ? [plan.fields.length + at] : []);
  const textFields = [...dialect.textFields ?? [], ...lateTexts];
  const options = { ...plan.options, refusesExtra: true, warnsOfExtra: true };
  const stream = await openStream({ ...held.plan, options, fields });
  return { ...stream, dialect: { ...dialect, titles, textFields } };
}

export async function openInput(
  source: ProfiledSource,
  mostFields: number,
  searchesKeys: boolean,
): Promise<OpenInput> {
  const { detection } = source;
  const stream = await openText(source, mostFields, searchesKeys);
  const { name, dialect } = stream;
  const refusal = (problem: string) => new ToolError(Exit.inputProcessing, `${name}: ${problem}`);
  if (dialect?.problem !== undefined) throw refusal(dialect.problem);
  if (stream.fields.length > mostFields) {
    throw refusal(`it has more than ${mostFields} columns; raise -cmax`);
  }
  if (detection?.titleFirst !== undefined) warnOfTitles(stream);

  const isText = dialect !== undefined && !dialect.isTyped;
  const fields = isText ? await surveyed(stream, dialect) : stream.fields;
  const escape = fields.at(-1)?.escape === "escq" ? "escq" : detection?.defaults.escape;
  const other: Field = { trim: fields.at(-1)?.trim, escape };
  const reading = readingOf(source.path, stream, fields, other);

  // XML is only named, and so is any input in which no record was found.
  const hasRecords = fields.length > 0;
  if (dialect?.kind === "xml" && source.limit > 0) {
    warn(
      `${name}: warning: it is XML, whose values are not analysed; objcnv turns them into columns`,
    );
  }
  const options = hasRecords ? stream.options : { ...stream.options, format: "csv" };
  const reader = await RecordReader.start(stream, {
    name,
    options,
    fields: isOpenEnded(options.format) ? [...fields, other] : fields,
    targets: [],
    width: RAGGED_WIDTH,
  });
  reader.limit = hasRecords ? source.limit : 0;
  const firstLine = reader.place.line;
  const { packed } = reader.window.source;
  const isInParts = packed?.textSize !== undefined;
  const origin = () => ({
    format: formatName(stream),
    reading,
    totals: {
      files: 1,
      markedFiles: Number(dialect?.hasMark ?? false),
      bytes: isInParts ? Math.round(packed.position) : reader.window.offset,
      lines: reader.place.line - 1,
      dataLines: reader.place.line - firstLine,
      badRows: 0,
    },
  });
  return { reader, titles: reading.titles, origin };
}
