/** Turns a plan that leaves things to detection into an ordinary one. */
import { inputName, isS3Name, openSource, readFailure, type Source } from "../../io/mod.ts";
import { statOf } from "../../io/stat.ts";
import { Exit, ToolError, warn, within } from "../../messages/mod.ts";
import { type Column, indexOfName, isNumeric, MOST_COLUMNS } from "../../values/mod.ts";
import { asNullable, columnsOf, type Field, withDefaults } from "../fields.ts";
import type { InputOptions } from "../_format.ts";
import { formatWithSpec, INPUT_FORMATS } from "../_input_formats.ts";
import { checkKind, type Detection, type SourcePlan } from "../_input_plan.ts";
import { findW3cBlocks } from "../_logs/w3c_blocks.ts";
import { withSheet } from "../_sheets.ts";
import { detectedType, type Survey, surveyFields } from "./column_types.ts";
import { detectDialect, type Dialect, hasJsonKeys, type Hints } from "./dialect.ts";
import { renamingDoubt } from "./names.ts";
import { takeSample } from "./sample.ts";

/** An input that has been opened and looked at. Its plan reads it from the start, once. */
export interface Detected {
  readonly plan: SourcePlan;
  readonly dialect: Dialect;
  /** Present where the types were detected too. */
  readonly surveys?: readonly Survey[];
}

export function refusal(plan: SourcePlan, problem: string): ToolError {
  return new ToolError(Exit.inputProcessing, `${inputName(plan.path)}: ${problem}`);
}

export function isRegularFile({ path, open }: SourcePlan): boolean {
  return open === undefined && path !== "-" && (isS3Name(path) || statOf(path)?.isFile === true);
}

/** Whether the columns of `-d` are those of a log, to be found by name. */
function namesLogColumns({ fields }: SourcePlan, dialect: Dialect, detection: Detection): boolean {
  if (dialect.log === undefined) return false;
  if (detection.byTitle || (detection.logName ?? detection.logFormat) !== undefined) return true;
  const [given, found] = [columnsOf(fields), columnsOf(dialect.fields)];
  const known = given.filter(({ name }) => indexOfName(found, name) >= 0).length;
  if (fields.every(({ separator }) => separator === undefined)) {
    return known > 1 && known * 2 >= given.length;
  }
  return fields.length === found.length &&
    fields.every(({ name }, index) => name === found[index].name);
}

/** The fields of `-d` for a log, with the keys and the escapes of its own columns. */
function logFields(plan: SourcePlan, dialect: Dialect): readonly Field[] {
  const found = columnsOf(dialect.fields);
  // In the other logs, a column that the sample lacks may still turn up.
  if (dialect.log!.syntax === "templates") {
    const wanted = plan.fields.map((field) => ({ ...field, name: field.key ?? field.name }));
    warnOfMissing(plan, columnsOf(wanted), dialect.fields);
  }
  return plan.fields.map((given) => {
    const own = dialect.fields[indexOfName(found, given.key ?? given.name ?? "")];
    return { ...given, key: given.key ?? own?.key, escape: given.escape ?? own?.escape };
  });
}

/** The dialect of a sample. In a W3C log, that takes the `#Fields:` lines of the whole file. */
function dialectOf(head: Uint8Array, hints: Hints, source: Source): Dialect {
  const dialect = detectDialect(head, hints);
  const blocks = dialect.log?.syntax === "w3c" ? findW3cBlocks(source) : undefined;
  if (blocks === undefined) return dialect;
  // A spot from the middle would not know its fields, where they change.
  const spots = blocks.length > 1 ? blocks : [...blocks, ...hints.spots ?? []];
  return detectDialect(head, { ...hints, spots, hasAllDirectives: true });
}

function optionsFor(plan: SourcePlan, dialect: Dialect, detection: Detection): InputOptions {
  const { fields } = plan;
  const options = { ...plan.options, hasDetectedDialect: true };
  const { kind, separator, quoted, encoding, skip } = dialect;
  const isLines = kind === "one column" && !quoted && fields.length < 2;
  const found = dialect.format ?? (isLines ? "div" : "csv");
  if (dialect.isTyped) {
    return { ...options, format: fields.length > 0 ? formatWithSpec(found) : found };
  }
  const isCut = fields.some((field) => field.separator !== undefined);
  // Lines that are cut by positions or by a log's grammar need fields that say where.
  const isSettled = fields.length > 0 && !detection.byTitle &&
    (isCut || dialect.log !== undefined) && !namesLogColumns(plan, dialect, detection);
  const format = isSettled ? options.format : found;
  const isDelimited = format === "csv";
  const isChecked = fields.length === 0 && !detection.asText;
  return {
    ...options,
    format,
    log: format === "log" ? dialect.log : undefined,
    encoding,
    skip,
    ...isDelimited && kind !== "empty" ? { separator, quoted, skipsEmptyRows: true } : {},
    refusesExtra: options.refusesExtra || (isChecked && (isDelimited || hasJsonKeys(dialect))),
    isExact: options.isExact || isChecked,
    warnsOfStrayBytes: !detection.asText && encoding === undefined &&
      (isDelimited || kind === "json"),
    comment: options.comment ?? dialect.comment,
  };
}

/** The fields of `-d`, with what the dialect adds: where they lie, and whether they are padded. */
function givenFields(plan: SourcePlan, dialect: Dialect, byTitle: boolean): readonly Field[] {
  const { fields } = plan;
  const placed = (given: Field, found?: Field): Field => ({
    ...given,
    trim: given.trim || found?.trim,
    ...dialect.kind === "fixed" || byTitle
      ? { width: found?.width, separator: found?.separator, key: given.key ?? found?.key }
      : {},
    escape: given.escape ?? (byTitle || found?.escape === "escq" ? found?.escape : undefined),
  });
  if (dialect.kind === "empty" || dialect.isTyped) return fields;
  if (!byTitle) {
    if (fields.some((field) => field.separator !== undefined)) return fields;
    return fields.map((field, index) => placed(field, dialect.fields[index]));
  }
  const columns = fields.filter((field) => field.name !== undefined) as (Field & Column)[];
  if (dialect.kind === "json") return columns;
  warnOfMissing(plan, columns, dialect.fields);
  return dialect.fields.map((found) =>
    placed(columns[indexOfName(columns, found.name!)] ?? {}, found)
  );
}

export function warnOfMissing(
  plan: SourcePlan,
  wanted: readonly Column[],
  found: readonly Field[],
): void {
  const present = columnsOf(found);
  const missing = wanted.filter(({ name }) => indexOfName(present, name) < 0);
  const names = missing.map(({ name }) => name).join(", ");
  if (missing.length === wanted.length) {
    const titles = present.map(({ name }) => name).join(", ");
    throw refusal(plan, `it has none of the columns ${names}; its own are ${titles}`);
  }
  if (missing.length > 0) report(plan, [`it has no column ${names}, which is left empty or zero`]);
}

function report({ path, options }: SourcePlan, doubts: readonly string[]): void {
  if (options.messageLimit === 0) return;
  for (const doubt of doubts) warn(`${inputName(path)}: warning: ${doubt}`);
}

function checkReadable(plan: SourcePlan, { kind, isTyped, problem, fields }: Dialect): void {
  if (problem !== undefined) throw refusal(plan, problem);
  if (plan.fields.length > 0 || isTyped || kind === "empty") return;
  if (plan.options.base !== undefined) throw refusal(plan, "base= needs -d, to name the values");
  if (kind === "xml") {
    throw refusal(
      plan,
      "it is XML; use -f,xml and name the values, as in -d s:name:list.item[*].name",
    );
  }
  if (fields.length === 0) throw refusal(plan, "no whole record was found at its start; give -d");
  if (fields.length > MOST_COLUMNS) {
    throw refusal(plan, `it has more than ${MOST_COLUMNS} columns; choose some with -d`);
  }
}

/** Opens an input and settles its plan, but reports no doubts. `earlier` is the first of its run. */
export async function inspect(input: SourcePlan, earlier?: Dialect): Promise<Detected> {
  const raw = await (input.open?.() ?? openSource(input.path));
  const { plan: given, source: opened } = await withSheet(input, raw);
  const { options, path } = given;
  const detection = given.detection!;
  const { skip, encoding } = options;
  const { sample, source } = await takeSample(opened, {
    mayStall: !isRegularFile(given),
    skippedLines: skip?.unit === "lines" ? skip.count : 0,
    skippedBytes: skip?.unit === "bytes" ? skip.count : 0,
  }).catch((error) => Promise.reject(readFailure(inputName(path), error)));
  const named = columnsOf(given.fields.length > 0 ? given.fields : earlier?.fields ?? []);
  const dialect = dialectOf(sample.head, {
    ...detection,
    ...sample,
    encoding,
    skip,
    comment: options.comment,
    names: named.map(({ name }) => name),
    // Whoever skips lines has most likely skipped the titles.
    presumesTitle: skip !== undefined || earlier?.hasTitle === false ? false : undefined,
  }, source);
  if (!detection.asText) checkReadable(given, dialect);
  const open = () => Promise.resolve(source);
  const plan = {
    ...given,
    open,
    detection: undefined,
    options: optionsFor(given, dialect, detection),
  };
  if (given.fields.length > 0) {
    const fields = plan.options.log === undefined
      ? givenFields(given, dialect, detection.byTitle ?? false)
      : logFields(given, dialect);
    const format = INPUT_FORMATS[plan.options.format];
    within(inputName(path), () => {
      checkKind(format, plan.options, fields);
      format.checkFields?.(fields, plan.options);
    });
    return { plan: { ...plan, fields }, dialect };
  }
  const fields = dialect.fields.map((field) => {
    const isOutranked = field.escape === "escq" && detection.defaults.escape !== undefined;
    return withDefaults(isOutranked ? { ...field, escape: undefined } : field, detection.defaults);
  });
  if (detection.asText || fields.length === 0) return { plan: { ...plan, fields }, dialect };
  const marksMissing = options.marksMissing || dialect.log === undefined;
  const settled: InputOptions = { ...plan.options, marksMissing, detected: "by position" };
  const surveys = await surveyFields(inputName(path), settled, fields, dialect);
  const typed = surveys.map(({ field, kinds }) =>
    detectedAs(field, detectedType(kinds), dialect.log !== undefined)
  );
  const renaming = earlier === undefined ? renamingDoubt(dialect.titles) : undefined;
  return {
    plan: { ...plan, options: settled, fields: typed },
    dialect: { ...dialect, doubts: dialect.doubts.concat(renaming ?? []) },
    surveys,
  };
}

export function typedAs(field: Field, type: Column["type"]): Field {
  if (isNumeric(type)) return { ...field, type };
  const plain = { decimal: undefined, grouping: undefined, hasSymbols: false, isNullable: false };
  return { ...field, ...plain, type };
}

/** The names of a response's size in web logs, where `-` means that nothing was sent. */
const SIZE_NAME = /^(bytes|size|sc_bytes|sent_bytes|bytes_sent|body_bytes_sent)$/i;

/** A field of a detected type. Its numbers may be missing. */
export function detectedAs(field: Field, type: Column["type"], isLog = false): Field {
  const typed = typedAs(field, type);
  return isLog && SIZE_NAME.test(field.name ?? "") ? typed : asNullable(typed);
}

export function reportDoubts({ plan, dialect, surveys = [] }: Detected): void {
  const doubts = surveys.flatMap(({ doubt, typeDoubt }) => doubt ?? typeDoubt ?? []);
  report(plan, [...dialect.doubts, ...doubts]);
}

/** Opens an input whose plan has a `detection`, and warns of what had to be guessed. */
export async function detectSource(plan: SourcePlan): Promise<Detected> {
  const detected = await inspect(plan);
  reportDoubts(detected);
  return detected;
}
