/** Gives the fields of a dialect their types, from a sample that the real reader has split. */
import { Window } from "../../io/mod.ts";
import {
  APOSTROPHE,
  bytes,
  COMMA,
  DOT,
  joinBytes,
  placeBytes,
  release,
  scratch,
  SEMICOLON,
  shown,
  SPACE,
  textOf,
  words,
} from "../../memory/mod.ts";
import { cellOf, isMissingMarker } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import type { Field } from "../fields.ts";
import type { InputOptions } from "../_format.ts";
import { INPUT_FORMATS } from "../_input_formats.ts";
import { emptyMatches, hasNotation, type Notation, plainNumber } from "../_notation.ts";
import { RowParser } from "../_parser.ts";
import { UNIT_SIGNS } from "../_symbols.ts";
import type { Dialect } from "./dialect.ts";
import { surveyVisible } from "./hidden_marks.ts";
import { type Cells, nearNumberDoubt, totalDoubt } from "./oddities.ts";
import { sourceOver } from "./sample.ts";
import { Kind, KIND_COUNT, kindOf, typeOfKinds } from "./value_kind.ts";

/** A field, with the number of its values of each kind. */
export interface Survey {
  readonly field: Field;
  readonly kinds: readonly number[];
  readonly doubt?: string;
  /** Why the sample gives it no numeric type, where it nearly does. */
  readonly typeDoubt?: string;
  /** Whether words such as NA are among its blanks, so that it can be taken as text too. */
  readonly hasMarkers?: boolean;
  /** How it can be taken as numbers, where it is text. */
  readonly asNumbers?: Reading;
}

/** A notation in which all of a column's values are numbers. */
interface Reading {
  readonly notation: Notation;
  readonly kinds: readonly number[];
}

/** For each decimal mark, the simplest notation comes first. */
const NOTATIONS: readonly Notation[] = [
  {},
  ...[COMMA, SPACE, APOSTROPHE].map((grouping) => ({ grouping })),
  { decimal: COMMA },
  ...[DOT, SPACE, APOSTROPHE].map((grouping) => ({ decimal: COMMA, grouping })),
];

/** The block size for a format's `prepare`, which looks only at the start of the text. */
const OPENING_SIZE = 4096;
const STRINGS = Array<number>(KIND_COUNT).fill(0).with(Kind.string, 1);

function splitPiece(piece: Uint8Array, parser: RowParser, isFinal: boolean, batches: Batch[]) {
  const text = joinBytes([piece, Uint8Array.of(parser.layout.options.newline)]);
  const region = placeBytes(text);
  const end = region.start + text.length;
  for (let from = region.start; from < end;) {
    const batch = parser.createBatch();
    batches.push(batch);
    const next = parser.split({ from, stop: end, end, final: isFinal }, batch);
    parser.convert(batch);
    if (next === from && batch.count === 0) break;
    from = next;
  }
  return region;
}

function countKinds(cells: Cells, notation: Notation): number[] {
  const kinds = Array<number>(KIND_COUNT).fill(0);
  const isPlain = !hasNotation(notation) && !notation.hasSymbols;
  for (let at = 0; at < cells.length && kinds[Kind.string] === 0; at += 2) {
    const start = isPlain ? cells[at] : scratch.reserve(cells[at + 1] - cells[at]);
    const end = isPlain ? cells[at + 1] : plainNumber(notation, cells[at], cells[at + 1], start);
    const kind = end < 0 ? Kind.string : kindOf(start, end);
    kinds[kind === Kind.string && isMissingMarker(cells[at], cells[at + 1]) ? Kind.blank : kind]++;
  }
  return kinds;
}

function isNumber(kinds: readonly number[]): boolean {
  return !["S", "IP"].includes(typeOfKinds(kinds));
}

function textsOf(cells: Cells): string[] {
  return cells.flatMap((start, at) => at % 2 === 0 ? [textOf(start, cells[at + 1])] : []);
}

/** How a column of text reads as numbers: in JSON's quotes, or once its symbols are left out. */
function numbersInText(cells: Cells, { separator }: Dialect): Reading | undefined {
  // Between semicolons, 1.234 is more likely to have thousands than decimals.
  const isCommaFirst = ({ decimal }: Notation) =>
    Number(separator === SEMICOLON && decimal === COMMA);
  const withSymbols = NOTATIONS.map((notation) => ({ ...notation, hasSymbols: true }))
    .sort((first, second) => isCommaFirst(second) - isCommaFirst(first));
  const plain = { notation: {}, kinds: countKinds(cells, {}) };
  if (isNumber(plain.kinds)) return plain;
  const odd = cells.findIndex((start, at) =>
    at % 2 === 0 && kindOf(start, cells[at + 1]) === Kind.string
  );
  if (odd < 0) return undefined;
  // Most text is ruled out by one value, however many blanks come before it.
  const fitsOdd = (notation: Notation) =>
    countKinds(cells.slice(odd, odd + 2), notation)[Kind.string] === 0;
  const reading = withSymbols.values()
    .filter(fitsOdd)
    .map((notation) => ({ notation, kinds: countKinds(cells, notation) }))
    .find(({ kinds }) => isNumber(kinds));
  if (reading === undefined) return undefined;
  const text = textsOf(cells).join("");
  const units = [...UNIT_SIGNS].filter((sign) => text.includes(sign));
  return units.length <= 1 && /[^\d.,' +-]/.test(text) ? reading : undefined;
}

/** Groups of the same length between plain spaces are a telephone number or a code. */
function isSpacedCode(cells: Cells, { notation, kinds }: Reading): boolean {
  if (notation.grouping !== SPACE || kinds[Kind.float] > 0) return false;
  const texts = textsOf(cells);
  return texts.every((text) => text.includes(" ") && text.length === texts[0].length);
}

/** The simplest reading with each decimal mark. There are two only if they give other values. */
function readingsOf(cells: Cells, plain: readonly number[], given: Field): Reading[] {
  const isGiven = hasNotation(given);
  if (!isGiven && plain[Kind.string] + plain[Kind.float] === 0) return [];
  const decimals = given.decimal !== undefined
    ? [given.decimal]
    : [DOT, COMMA].filter((decimal) => decimal !== given.grouping);
  const readings = decimals.flatMap((decimal) => {
    const choices = given.grouping === undefined
      ? NOTATIONS.filter((notation) => (notation.decimal ?? DOT) === decimal)
      : [{ decimal: decimal === DOT ? undefined : decimal, grouping: given.grouping }];
    for (const notation of choices) {
      const kinds = notation === NOTATIONS[0] ? plain : countKinds(cells, notation);
      const reading = { notation, kinds };
      if (isNumber(kinds) && (isGiven || !isSpacedCode(cells, reading))) return [reading];
    }
    return [];
  });
  const areAlike = readings.every(({ kinds }) => kinds[Kind.float] === 0);
  return areAlike ? readings.slice(0, 1) : readings;
}

function firstMarked(cells: Cells): string {
  const at = cells.findIndex((start, at) =>
    at % 2 === 0 && /[.,]/.test(textOf(start, cells[at + 1]))
  );
  return shown(cells[at], cells[at + 1]);
}

function notationDoubt(name: string, cells: Cells, mayBeList: boolean): string {
  const readings = mayBeList ? "a decimal comma, or be a list" : "decimals or thousands";
  const remedy = mayBeList ? "decimal=, or -d" : "decimal=. or decimal=,";
  return `column ${name} is kept as text, since ${firstMarked(cells)} may have ${readings}; ` +
    `${remedy} settles it`;
}

/** The decimal mark that a column's values prove, if they prove one. */
function provenDecimal(readings: readonly Reading[]): number | undefined {
  if (readings.length !== 1) return undefined;
  const [{ notation: { decimal = DOT, grouping }, kinds }] = readings;
  return kinds[Kind.float] > 0 || grouping === DOT || grouping === COMMA ? decimal : undefined;
}

function surveyColumns(columns: readonly Cells[], fields: readonly Field[], dialect: Dialect) {
  const plains = columns.map((cells, index) =>
    dialect.textFields?.includes(index) ? STRINGS : countKinds(cells, {})
  );
  const allowsNotations = !dialect.hasPlainNumbers;
  const readings = columns.map((cells, index) =>
    allowsNotations ? readingsOf(cells, plains[index], fields[index]) : []
  );
  const proofs = readings.map(provenDecimal);
  const proven = new Set(proofs.filter((decimal) => decimal !== undefined));
  const isCommaSeparated = dialect.kind === "delimited" && dialect.separator === COMMA;
  const surveys = fields.map((given, index): Survey => {
    const field = { ...given, decimal: undefined, grouping: undefined };
    let choices = readings[index];
    if (choices.length === 0) {
      const mayBeOdd = allowsNotations && plains[index][Kind.string] > 0;
      const survey = { field, kinds: plains[index] };
      if (!mayBeOdd) return survey;
      const doubt = totalDoubt(field.name!, columns[index]);
      if (doubt !== undefined) return { ...survey, doubt };
      return { ...survey, typeDoubt: nearNumberDoubt(field.name!, columns[index]) };
    }
    if (choices.length > 1 && proven.size === 1) {
      choices = choices.filter(({ notation }) => proven.has(notation.decimal ?? DOT));
    } else if (choices[0].notation === NOTATIONS[0] && !proven.has(COMMA)) {
      // Programs write 1.234 with a decimal point, but seldom between semicolons.
      if (dialect.separator !== SEMICOLON) choices = choices.slice(0, 1);
    }
    const [{ notation, kinds }] = choices;
    const mayBeList = isCommaSeparated && notation.decimal === COMMA &&
      notation.grouping === undefined && given.decimal === undefined;
    if (choices.length === 1 && !mayBeList) return { field: { ...field, ...notation }, kinds };
    const doubt = notationDoubt(field.name!, columns[index], mayBeList);
    return { field, kinds: STRINGS, doubt };
  });
  return surveys.map((survey, index) => withOtherReading(survey, columns[index], dialect));
}

/** Notes the second way to take a column, where the command's use of it is to decide. */
function withOtherReading(survey: Survey, cells: Cells, dialect: Dialect): Survey {
  if (survey.kinds[Kind.string] === 0) {
    const isMarker = (start: number, at: number) =>
      at % 2 === 0 && isMissingMarker(start, cells[at + 1]);
    return { ...survey, hasMarkers: survey.kinds[Kind.blank] > 0 && cells.some(isMarker) };
  }
  const asNumbers = survey.doubt === undefined ? numbersInText(cells, dialect) : undefined;
  return asNumbers === undefined ? survey : { ...survey, asNumbers, typeDoubt: undefined };
}

/** Surveys the fields, which are all strings, over the records of a dialect's sample. */
export async function surveyFields(
  name: string,
  options: InputOptions,
  fields: readonly Field[],
  dialect: Dialect,
): Promise<Survey[]> {
  const window = new Window(sourceOver(dialect.records[0]), name, OPENING_SIZE);
  const format = INPUT_FORMATS[options.format];
  const settled = format.text ? await format.prepare?.(window) : undefined;
  window.close();
  const layout = {
    name,
    options: {
      ...options,
      ...settled,
      newline: dialect.newline,
      checksUtf8: false,
      warnsOfStrayBytes: false,
    },
    fields,
    targets: [...fields.keys()],
    width: fields.length,
  };
  const columns = fields.map((): number[] => []);
  const batches: Batch[] = [];
  // Cells may point into a parser's own memory, as the 0 for a log's "-" does.
  const parsers = dialect.records.map(() => new RowParser(layout));
  const regions = dialect.records.map((piece, index) => {
    const own: Batch[] = [];
    const region = splitPiece(piece, parsers[index], index === 0, own);
    batches.push(...own);
    // A piece from the middle may have started inside quotes.
    if (index > 0 && own.some(({ problems }) => problems.size > 0)) return region;
    let skipped = options.skip?.unit === "records" ? options.skip.count : 0;
    for (const batch of own) {
      if (options.missingText) {
        fields.forEach((_, at) => emptyMatches(options.missingText!, batch, at));
      }
      for (let row = 0; row < batch.count; row++) {
        if (skipped-- > 0 || batch.problems.has(row) || repeatsTitles(batch, row, dialect)) {
          continue;
        }
        const word = cellOf(batch, row, 0) >> 2;
        for (let column = 0; column < columns.length; column++) {
          columns[column].push(words[word + column * 2], words[word + column * 2 + 1]);
        }
      }
    }
    return region;
  });
  const surveys = surveyVisible(columns, (cells) => surveyColumns(cells, fields, dialect));
  for (const used of [...batches, ...parsers]) used.dispose();
  regions.forEach(release);
  return surveys;
}

/** Whether a row is the titles again, as where files have been joined. It must not set the types. */
function repeatsTitles(batch: Batch, row: number, { hasTitle, titles }: Dialect): boolean {
  const word = cellOf(batch, row, 0) >> 2;
  if (!hasTitle || bytes[words[word]] !== titles[0].charCodeAt(0)) return false;
  return titles.every((title, column) =>
    textOf(words[word + column * 2], words[word + column * 2 + 1]) === title
  );
}

/** The type for values of these kinds. A blank would turn into an address, so it keeps them text. */
export function detectedType(kinds: readonly number[]): NonNullable<Field["type"]> {
  const type = typeOfKinds(kinds, { wide: true });
  return type === "IP" && kinds[Kind.blank] > 0 ? "S" : type;
}
