/** The options `-f` and `-d`, turned into a plan. */
import { Attributes, type Clause, inClause, lastArgument, named } from "../cli/mod.ts";
import { encodingName, type Source } from "../io/mod.ts";
import { LINE_FEED } from "../memory/mod.ts";
import { usageError, within } from "../messages/mod.ts";
import { canBeMissing } from "../values/mod.ts";
import type { TitleHints } from "./_detect/titles.ts";
import { parseDialect } from "./_dialect.ts";
import { type Field, parseFields, parseNotation, withDefaults } from "./fields.ts";
import type { InputFormat, InputOptions } from "./_format.ts";
import { INPUT_FORMATS } from "./_input_formats.ts";
import { INPUT_ATTRIBUTES } from "./_input_help.ts";
import { LOG_NAMES } from "./_logs/reader.ts";

/** What the attributes of `-f` have settled, where the rest is to be detected. */
export interface Detection {
  readonly format?: string;
  readonly separator?: number;
  readonly quoted?: boolean;
  readonly title?: boolean;
  readonly titleFirst?: TitleHints["titleFirst"];
  readonly byTitle?: boolean;
  /** The value of `log=`, and the argument of `-log_format`. */
  readonly logName?: string;
  readonly logFormat?: string;
  /** The attributes that every field gets. */
  readonly defaults: Field;
  /** Whether to give every field as a string, refuse nothing, and give none for an unreadable kind. */
  readonly asText?: boolean;
}

/** One file or stream to read. */
export interface SourcePlan {
  readonly path: string;
  readonly options: InputOptions;
  /** Empty where the input itself tells its fields. */
  readonly fields: readonly Field[];
  /** Present where `options` and `fields` are still to be completed from the input. */
  readonly detection?: Detection;
  /** Gives the bytes where they are not those of a file. `path` is then only a name. */
  readonly open?: () => Promise<Source>;
  /** How much to read at a time, where many sources are open at once. */
  readonly blockSize?: number;
  /** Checks that `open` would succeed. */
  readonly test?: () => Promise<void>;
}

export const DEFAULT_RECORD_LIMIT = 16 * 1024 * 1024;
export const HIGHEST_RECORD_LIMIT = 256 * 1024 * 1024;
/** Each of these asks for detection, whether or not there is a `-d`. */
const DETECTING = ["auto", "title", "notitle", "bytitle"];
/** The text formats that detection can be told to expect. The others need `-d`. */
const DETECTED_FORMATS = ["csv", "fix", "tab", "jsn", "xml", "log"];
const TEXT_ATTRIBUTES = [
  ...DETECTING,
  "trm",
  "decimal",
  "grouping",
  "null",
  "exact",
  "utf8",
  "escq",
];
const COMMENTED_FORMATS = ["csv", "div", "fix", "jsn"];
const SKIP_UNITS = { l: "lines", r: "records", b: "bytes" } as const;

function parseSkip(text: string | undefined): InputOptions["skip"] {
  if (text === undefined) return undefined;
  const match = text.toLowerCase().match(/^(\d{1,15})([lrb]?)$/);
  if (match === null) throw usageError(`+${text}: write a number and then l, r or b, as in +1l`);
  return {
    count: Number(match[1]),
    unit: SKIP_UNITS[(match[2] || "l") as keyof typeof SKIP_UNITS],
  };
}

function parseTolerance(attributes: Attributes): InputOptions["tolerance"] {
  const text = attributes.text("eok");
  if (text === undefined) return { errors: attributes.has("eok") ? Infinity : 0, rows: Infinity };
  const match = text.match(/^(\d+)(?:\/(0*[1-9]\d*))?$/);
  if (match === null) {
    throw usageError(`eok=${text}: write eok=Num or eok=Num/Rows, as in eok=5/1000`);
  }
  return { errors: Number(match[1]), rows: Number(match[2] ?? Infinity) };
}

function parseComment(attributes: Attributes): string | undefined {
  const text = attributes.text("comment");
  if (text === undefined) return undefined;
  const marker = text.replace(/\\x([0-7][\da-f])/gi, (_, code) => {
    return String.fromCharCode(parseInt(code, 16));
  });
  if (!/^\S[^\r\n]*$/.test(marker)) {
    throw usageError("comment= takes what a comment line starts with, as in comment='#'");
  }
  return marker;
}

function parseBase(attributes: Attributes, fields: readonly Field[]): string | undefined {
  const given = [attributes.text("base"), ...fields.map(({ base }) => base)];
  const [base, other] = new Set(given.filter((base) => base !== undefined));
  if (other !== undefined) throw usageError("base= applies to all columns; give only one");
  return base;
}

/** Refuses what belongs to another kind of format. */
export function checkKind(
  format: InputFormat,
  options: InputOptions,
  fields: readonly Field[],
): void {
  const hasKeys = options.base !== undefined || fields.some(({ key }) => key !== undefined);
  if (hasKeys && !(format.text && format.keyed)) {
    throw usageError("Type:Name:KeyPath and base= are for JSON and XML; use -f,jsn or -f,xml");
  }
  if (options.refusesExtra && options.format === "xml") {
    throw usageError(`nox has no meaning in the ${options.format} format`);
  }
  const isCut = (field: Field) => field.width !== undefined || field.escape || field.separator;
  if (format.text && format.markup && fields.some(isCut)) {
    throw usageError(`n=, esc, clf and sep: have no meaning in the ${options.format} format`);
  }
}

function parseOptions(attributes: Attributes, fields: readonly Field[]): InputOptions {
  const hasSeparators = fields.some((field) => field.separator !== undefined);
  const implied = hasSeparators && !attributes.has("sep") ? "div" : "csv";
  const format = attributes.oneOf(Object.keys(INPUT_FORMATS)) ?? implied;
  const recordLimit = Math.max(attributes.count("bz") ?? 0, DEFAULT_RECORD_LIMIT);
  if (recordLimit > HIGHEST_RECORD_LIMIT) {
    throw usageError(`bz= is at most ${HIGHEST_RECORD_LIMIT}`);
  }
  const encoding = attributes.text("enc");
  if (!INPUT_FORMATS[format].text && (encoding !== undefined || attributes.has("esc"))) {
    throw usageError(`enc= and esc have no meaning in the ${format} format`);
  }
  const foreign = [
    ...format === "csv" ? [] : ["pad", "noblank", "sheet"],
    ...COMMENTED_FORMATS.includes(format) ? [] : ["comment"],
    ...INPUT_FORMATS[format].text ? [] : TEXT_ATTRIBUTES,
  ].find((name) => attributes.has(name));
  if (foreign !== undefined) throw usageError(`${foreign} has no meaning in the ${format} format`);
  return {
    format,
    ...parseDialect(attributes, format),
    newline: LINE_FEED,
    encoding: encoding === undefined ? undefined : encodingName(encoding),
    sheet: attributes.text("sheet"),
    base: parseBase(attributes, fields),
    skip: parseSkip(attributes.text("+")),
    refusesExtra: attributes.has("nox"),
    padsShortRows: attributes.has("pad"),
    skipsEmptyRows: attributes.has("noblank"),
    isExact: attributes.has("exact"),
    marksMissing: attributes.has("null"),
    missingText: attributes.text("null"),
    checksUtf8: attributes.has("utf8"),
    comment: parseComment(attributes),
    recordLimit,
    tolerance: parseTolerance(attributes),
    messageLimit: attributes.count("qui") ?? (attributes.has("qui") ? 0 : Infinity),
  };
}

function parseLogName(attributes: Attributes): string | undefined {
  const name = attributes.text("log")?.toLowerCase();
  if (name === undefined || LOG_NAMES.includes(name)) return name;
  throw usageError(`log=${name}: choose one of ${LOG_NAMES.join(", ")}, or use -log_format`);
}

function parseDetection(attributes: Attributes, options: InputOptions, defaults: Field): Detection {
  if (options.skip?.unit === "records") {
    throw usageError("records cannot be skipped before they are detected; skip lines, as in +1");
  }
  const format = attributes.oneOf(Object.keys(INPUT_FORMATS));
  const hasSeparator = attributes.has("sep") || attributes.has("tsv");
  const titleAttribute = attributes.oneOf(["title", "notitle", "bytitle"]);
  return {
    format,
    separator: hasSeparator || format === "csv" ? options.separator : undefined,
    quoted: attributes.has("noq") || format === "csv" ? options.quoted : undefined,
    title: titleAttribute && titleAttribute !== "notitle",
    byTitle: attributes.has("bytitle"),
    logName: parseLogName(attributes),
    defaults,
  };
}

/** Plans files that share their attributes and fields. `logFormat` is that of `-log_format`. */
export function planSources(
  paths: readonly string[],
  attributes: Attributes,
  given: readonly Field[],
  logFormat?: string,
): SourcePlan[] {
  const rival = attributes.oneOf(Object.keys(INPUT_FORMATS)) ?? attributes.oneOf(["sep", "tsv"]);
  if (logFormat !== undefined && rival !== undefined) {
    throw usageError(`${rival} and -log_format exclude each other`);
  }
  const options = parseOptions(attributes, given);
  const defaults: Field = {
    escape: attributes.oneOf(["esc", "escq"]),
    trim: attributes.has("trm"),
    isNullable: options.marksMissing,
    ...parseNotation(attributes),
  };
  const format = INPUT_FORMATS[options.format];
  const fields = given.map((field) => withDefaults(field, defaults)).map((field) =>
    !format.text && canBeMissing(field.type) ? { ...field, isNullable: true } : field
  );
  const lacksFields = fields.length === 0 && format.text;
  if (lacksFields && !DETECTED_FORMATS.includes(options.format)) {
    const example = options.format === "div" ? "s:name sep:' ' i:count" : "s:name i:count";
    throw usageError(`-d is missing; list the fields of a record, as in -d ${example}`);
  }
  const isLog = options.format === "log" || logFormat !== undefined;
  if (lacksFields || isLog || DETECTING.some((name) => attributes.has(name))) {
    const detection = { ...parseDetection(attributes, options, defaults), logFormat };
    return paths.map((path) => ({ path, options, fields, detection }));
  }
  checkKind(format, options, fields);
  format.checkFields?.(fields, options);
  return paths.map((path) => ({ path, options, fields }));
}

/** Plans the input of a command. `readFields` reads the arguments of `-d`. */
export function planInput(clauses: readonly Clause[], readFields = parseFields): SourcePlan[] {
  const specs = named(clauses, "-d").flatMap(({ args }) => args);
  const fields = specs.length === 0 ? [] : within("-d", () => readFields(specs));
  const common = named(clauses, "-bz").map(({ args }) => `bz=${args[0]}`);
  const logFormat = lastArgument(clauses, "-log_format");
  const plan = ({ args, attributes }: Pick<Clause, "args" | "attributes">) =>
    planSources(
      args,
      new Attributes([...common, ...attributes], INPUT_ATTRIBUTES),
      fields,
      logFormat,
    );
  const files = named(clauses, "-f");
  if (files.length === 0) return plan({ args: ["-"], attributes: [] });
  return files.flatMap((clause) => inClause(clause, () => plan(clause)));
}
