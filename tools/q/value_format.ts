/** The formats of `-f`, in either of Python's notations: `{:>8.2f}` or `%8.2f`. */
import { ToolError } from "../../core/messages/mod.ts";
import { realText, type SqlValue, valueText } from "../../core/sql/mod.ts";
import { exponentialText, fixedText, generalText } from "../../core/values/mod.ts";
import { FlagExit } from "./exit.ts";

export type Format = (value: SqlValue) => string;

interface Spec {
  readonly fill?: string;
  readonly align?: string;
  readonly sign?: string;
  readonly alternate?: string;
  readonly zeros?: string;
  readonly width?: string;
  readonly grouping?: string;
  readonly precision?: string;
  readonly letter?: string;
}

const BRACES = /\{\{|\}\}|\{0?(?::([^{}]*))?\}|[{}]/g;
const BRACE_SPEC = new RegExp(
  "^(?:(?<fill>.)?(?<align>[<>=^]))?(?<sign>[-+ ])?(?<alternate>#)?(?<zeros>0)?(?<width>\\d{1,4})?" +
    "(?<grouping>[,_])?(?:\\.(?<precision>\\d{1,3}))?(?<letter>[bdeEfFgGnosxX%])?$",
  "su",
);
const PERCENT = /%%|%([-+ #0]*)(\d{1,4})?(?:\.(\d{1,3}))?([dieEfFgGosxX])/g;
const RADIX: Readonly<Record<string, number>> = { d: 10, n: 10, b: 2, o: 8, x: 16 };
const REAL_TEXT: Readonly<Record<string, typeof fixedText>> = {
  e: exponentialText,
  f: fixedText,
  g: generalText,
  n: generalText,
  "%": (magnitude, alternate, precision) => `${fixedText(magnitude * 100, alternate, precision)}%`,
};

function refusal(problem: string): ToolError {
  return new ToolError(FlagExit.format, `-f: ${problem}`);
}

export function characterCount(text: string): number {
  return /[\ud800-\udbff]/.test(text) ? [...text].length : text.length;
}

function pad(prefix: string, body: string, { fill, zeros, width }: Spec, align: string): string {
  const missing = Math.max(Number(width ?? 0) - characterCount(prefix + body), 0);
  const filling = (count: number) => (fill ?? zeros ?? " ").repeat(count);
  if (align === "=") return prefix + filling(missing) + body;
  const before = { "<": 0, "^": missing >> 1 }[align] ?? missing;
  return filling(before) + prefix + body + filling(missing - before);
}

function realDigits(magnitude: number, letter: string | undefined, spec: Spec): string {
  const precision = spec.precision === undefined ? undefined : Number(spec.precision);
  if (magnitude === Infinity || (letter === undefined && precision === undefined)) {
    return realText(magnitude);
  }
  if (letter !== undefined) {
    return REAL_TEXT[letter](magnitude, spec.alternate !== undefined, precision);
  }
  // Without a letter, a real keeps a digit after its point, or else takes an exponent.
  const text = generalText(magnitude, false, precision);
  if (/[.e]/.test(text)) return text;
  if (text.length < precision!) return `${text}.0`;
  return exponentialText(magnitude, false, Math.max(precision! - 1, 0)).replace(
    /(\.\d*?)0+e/,
    "$1e",
  ).replace(".e", "e");
}

function formatNumber(value: number | bigint, spec: Spec): string | undefined {
  const letter = spec.letter?.toLowerCase();
  const isNegative = value < 0 || Object.is(value, -0);
  const magnitude = isNegative ? -value : value;
  let prefix = isNegative ? "-" : (spec.sign ?? "").replace("-", "");
  let digits: string;
  if (typeof magnitude === "bigint" && (letter ?? "d") in RADIX) {
    if (spec.precision !== undefined) return undefined;
    digits = magnitude.toString(RADIX[letter ?? "d"]);
    if (spec.alternate && RADIX[letter ?? "d"] !== 10) prefix += `0${letter}`;
  } else if (letter === undefined || letter in REAL_TEXT) {
    digits = realDigits(Number(magnitude), letter, spec);
  } else {
    return undefined;
  }
  if (spec.alternate && letter === undefined && typeof value === "number") {
    digits = digits.replace(/^(\d)e/, "$1.e");
  }
  if (spec.grouping) {
    digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, spec.grouping!));
  }
  const inCase = (text: string) => spec.letter === letter ? text : text.toUpperCase();
  return pad(inCase(prefix), inCase(digits), spec, spec.align ?? (spec.zeros ? "=" : ">"));
}

/** NULL is as wide as any value, but blank. */
function formatValue(value: SqlValue, spec: Spec, source: string): string {
  if (value === null) return pad("", "", { width: spec.width, fill: spec.fill }, "<");
  let text: string | undefined;
  if (typeof value === "number" || typeof value === "bigint") {
    text = formatNumber(value, spec);
  } else if ((spec.letter ?? "s") === "s" && !spec.sign && !spec.grouping) {
    const kept = [...valueText(value)].slice(0, Number(spec.precision ?? Infinity)).join("");
    text = pad("", kept, spec, spec.align ?? "<");
  }
  if (text === undefined) throw refusal(`${source} does not suit the value ${valueText(value)}`);
  return text;
}

function braceField([source, text = ""]: RegExpExecArray): Format {
  if (source === "{{" || source === "}}") return () => source[0];
  const spec = text.match(BRACE_SPEC)?.groups;
  if (source.length === 1 || spec === undefined) {
    throw refusal(`${source} is not a format; write one such as {:>8.2f}`);
  }
  return (value) => formatValue(value, spec, source);
}

function percentField([source, flags, width, precision, letter]: RegExpExecArray): Format {
  if (source === "%%") return () => "%";
  const has = (flag: string) => flags.includes(flag) ? flag : undefined;
  const isWhole = "dioxX".includes(letter);
  const align = has("-") ? "<" : undefined;
  if (letter === "s") {
    const spec = { width, precision, align: align ?? ">" };
    return (value) => formatValue(value === null ? null : valueText(value), spec, source);
  }
  const spec = {
    align,
    width,
    sign: has("+") ?? has(" "),
    alternate: has("#"),
    zeros: align ? undefined : has("0"),
    precision: isWhole ? undefined : precision,
    letter: letter.replace("i", "d"),
  };
  return (value) => {
    const isCut = isWhole && Number.isFinite(value);
    return formatValue(isCut ? BigInt(Math.trunc(value as number)) : value, spec, source);
  };
}

function compileFormat(text: string): Format {
  const [pattern, fieldOf] = /[{}]/.test(text) ? [BRACES, braceField] : [PERCENT, percentField];
  const parts: Format[] = [];
  let done = 0;
  for (const match of text.matchAll(pattern)) {
    const literal = text.slice(done, match.index);
    parts.push(() => literal, fieldOf(match));
    done = match.index + match[0].length;
  }
  return (value) => parts.map((part) => part(value)).join("") + text.slice(done);
}

/** The formats in `1=Format,3=Format`, by the index of their column. */
export function parseFormats(list: string): Map<number, Format> {
  return new Map((list === "" ? [] : list.split(/,(?=\d+=)/)).map((item) => {
    const [, column, format] = item.match(/^(\d+)=(.*)$/s) ?? [];
    if (column === undefined) {
      throw refusal(`"${item}" needs the number of its column, as in 1=%.2f`);
    }
    return [Number(column) - 1, compileFormat(format)];
  }));
}
