/** The column spec of an input: the arguments of `-d`. */
import { Attributes, type Entry } from "../cli/mod.ts";
import { APOSTROPHE, COMMA, DOT, SPACE } from "../memory/mod.ts";
import { usageError, within } from "../messages/mod.ts";
import {
  canBeMissing,
  checkColumns,
  checkName,
  type Column,
  type ColumnType,
  isInteger,
  isNumeric,
  parseType,
  splitSpec,
} from "../values/mod.ts";
import { hasNotation, type Notation } from "./_notation.ts";

/** One field of an input record. */
export interface Field extends Notation {
  /** The column that it fills. An unwanted field has none. */
  readonly name?: string;
  /** An unwanted field need not have a type. */
  readonly type?: ColumnType;
  readonly width?: number;
  readonly escape?: "esc" | "escq" | "clf";
  readonly unquoted?: boolean;
  readonly hex?: boolean;
  /** With "outside", a string in quotes keeps the blanks inside them. */
  readonly trim?: boolean | "outside" | "invisible";
  /** A column of integers that is read as F, and refuses one that F would round. */
  readonly isWidened?: boolean;
  readonly letterCase?: "lo" | "up";
  /** Whether a number may be missing, and is not then zero. */
  readonly isNullable?: boolean;
  /** The text that follows it, in the `div` format. */
  readonly separator?: string;
  /** Its key path in JSON or XML, where that is not its name. */
  readonly key?: string;
  /** What precedes the key paths of all fields. */
  readonly base?: string;
  /** Whether a typed format is to give it as text, which is then converted as any text is. */
  readonly viaText?: boolean;
  /** In a typed format, the other way to take it, where it could be text or numbers. */
  readonly alternative?: Field;
}

export const COLUMN_TYPE_HELP: readonly Entry[] = [
  { syntax: "S", help: "A string of bytes." },
  { syntax: "F", help: "A 64-bit float." },
  { syntax: "I, IS", help: "A 32-bit integer, unsigned or signed." },
  { syntax: "L, LS", help: "A 64-bit integer, unsigned or signed." },
  { syntax: "IP", help: "An IPv4 or IPv6 address." },
  { syntax: "X", help: "A field to leave out. It needs no name." },
  { syntax: "sep:Text", help: "Not a column: the text between two fields, in the div format." },
];

export const COLUMN_ATTRIBUTES: readonly Entry[] = [
  {
    syntax: "trm[=outside|invisible]",
    help: "Trim spaces and tabs: all, only outside a string's quotes, or invisible characters too.",
  },
  { syntax: "lo", help: "Turn ASCII letters to lower case." },
  { syntax: "up", help: "Turn ASCII letters to upper case." },
  { syntax: "decimal=Mark", help: "The decimal mark of a number: a point or a comma." },
  {
    syntax: "grouping=Mark",
    help: "What groups a number's digits: a comma, point, space or apostrophe.",
  },
  {
    syntax: "symbols",
    help: "Read a number without its currency or percent sign, and any invisible characters.",
  },
  { syntax: "hex", help: "The integer is hexadecimal, with or without 0x." },
  { syntax: "esc", help: "A backslash escapes the byte after it." },
  { syntax: "escq", help: 'Inside quotes, \\" is a quote and \\\\ a backslash.' },
  { syntax: "clf", help: 'Undo the escapes of web logs: \\", \\\\, \\t, \\xHH and the like.' },
  { syntax: "noq", help: "Quotes in this field are ordinary characters." },
  { syntax: "n=Length", help: "The field is exactly this many bytes long." },
  { syntax: "base=KeyPath", help: "The same as the input attribute: it applies to all columns." },
];

const WIDEST_FIELD = 2 ** 30;

/** The attributes `decimal=` and `grouping=`, of a column or of a whole input. */
export function parseNotation(attributes: Attributes): Notation {
  const grouping = attributes.byte("grouping");
  const decimal = attributes.byte("decimal") ?? (grouping === DOT ? COMMA : undefined);
  if (![undefined, DOT, COMMA].includes(decimal)) {
    throw usageError("decimal= is a point or a comma");
  }
  if (![undefined, DOT, COMMA, SPACE, APOSTROPHE].includes(grouping)) {
    throw usageError("grouping= is a comma, a point, a space or an apostrophe");
  }
  if (grouping !== undefined && grouping === decimal) {
    throw usageError("decimal= and grouping= must differ");
  }
  return { decimal, grouping };
}

/** A field with the attributes that `-f` gives to all fields, where it has none of its own. */
export function withDefaults(field: Field, defaults: Field): Field {
  const { decimal, grouping } = hasNotation(field) ? field : defaults;
  const escape = field.escape ?? defaults.escape;
  const completed = { ...field, escape, trim: field.trim || defaults.trim, decimal, grouping };
  return defaults.isNullable ? asNullable(completed) : completed;
}

/** A field of numbers that may be missing. That takes 64 bits, so a narrower type is widened. */
export function asNullable(field: Field): Field {
  const type = field.type === "I" ? "L" : field.type === "IS" ? "LS" : field.type;
  return canBeMissing(type) ? { ...field, type, isNullable: true } : field;
}

function parseTrim(attributes: Attributes): Field["trim"] {
  const place = attributes.text("trm");
  if (place !== undefined && place !== "outside" && place !== "invisible") {
    throw usageError("write trm or trm=outside, or trm=invisible");
  }
  return place ?? attributes.has("trm");
}

function parseField(spec: string): Field {
  const parts = splitSpec(spec);
  const unwanted = /^x/i.test(parts.type) &&
    (spec.includes(":") || /^x(s|f|ls?|i[sp]?)?$/i.test(parts.type));
  if (!unwanted && !spec.includes(":")) {
    throw usageError(`write a type and a name, as in s:${parts.type}`);
  }
  const typeText = unwanted ? parts.type.slice(1) : parts.type;
  const type = unwanted && typeText === "" ? undefined : parseType(typeText);
  const attributes = new Attributes(parts.attributes, COLUMN_ATTRIBUTES);
  const [, name, key] = parts.name.match(/^([^:]*)(?::(.*))?$/s)!;
  if (!unwanted && key !== undefined && /[ ,]/.test(name)) {
    throw usageError("give each column as a word of its own, with no commas or quotes around them");
  }
  const field: Field = {
    name: unwanted ? undefined : checkName(name),
    key,
    base: attributes.text("base"),
    type,
    width: attributes.count("n"),
    escape: attributes.oneOf(["esc", "escq", "clf"]),
    unquoted: attributes.has("noq"),
    hex: attributes.has("hex"),
    ...parseNotation(attributes),
    hasSymbols: attributes.has("symbols"),
    trim: parseTrim(attributes),
    letterCase: attributes.oneOf(["lo", "up"]),
  };
  if ((field.width ?? 0) > WIDEST_FIELD) throw usageError(`n= is at most ${WIDEST_FIELD}`);
  if (unwanted) return field;
  if (field.hex && !isInteger(type!)) throw usageError("hex is for integer columns");
  if ((hasNotation(field) || field.hasSymbols) && (field.hex || !isNumeric(type!))) {
    throw usageError("decimal=, grouping= and symbols are for columns of decimal numbers");
  }
  if (field.letterCase && type !== "S") {
    throw usageError(`${field.letterCase} is for string columns`);
  }
  return field;
}

/** Reads column specs and the `sep:` specs between them. */
export function parseFields(specs: readonly string[]): Field[] {
  const fields: Field[] = [];
  for (const spec of specs) {
    if (!/^sep:/i.test(spec)) {
      fields.push(within(`column ${spec}`, () => parseField(spec)));
      continue;
    }
    if (spec.length === "sep:".length) throw usageError("sep: needs the text of the separator");
    // A separator at the start of the line follows an unwanted field of no length.
    const last = fields.pop() ?? { width: 0 };
    fields.push({ ...last, separator: (last.separator ?? "") + spec.slice("sep:".length) });
  }
  checkColumns(columnsOf(fields));
  return fields;
}

/** The columns that the fields fill. */
export function columnsOf(fields: readonly Field[]): Column[] {
  return fields.flatMap(({ name, type, isNullable }) =>
    name === undefined ? [] : [{ name, type: type!, ...isNullable && { isNullable } }]
  );
}

/** How a message refers to a field. */
export function fieldLabel(fields: readonly Field[], index: number): string {
  const { name } = fields[index];
  if (name !== undefined) return `column ${name}`;
  const hasLeadingSeparator = fields[0].width === 0 && fields[0].name === undefined;
  return `field ${hasLeadingSeparator ? index : index + 1}`;
}
