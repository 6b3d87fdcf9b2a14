/** What the first lines of delimited text show, besides its columns. */

export interface TextFacts {
  /** A separator that cuts all the lines alike, where the given one leaves them whole. */
  readonly otherSeparator?: string;
  /** Whether it is a log, whose first line cannot be titles. */
  readonly isLog: boolean;
}

const SEPARATORS = ["\t", ",", ";", "|"];
const QUOTED = /"[^"]*"/g;
/** `4,903,185` and `Doe, Jane` are single values. */
const ONE_VALUE = /^\D?\d{1,3}(,\d{3})+(\.\d+)?$|^[^,]*, [^,]*$/;
/** A directive of W3C, a time of day or an address. */
const LOG_START = /^#(Software|Version|Date|Fields):|\d\d:\d\d:\d\d|\b(\d{1,3}\.){3}\d{1,3}\b/;
/** The first line of a log may be cut short, as by `tail -c`. */
const REQUEST = /\[\d\d\/\w{3}\/\d{4}:[^\]]{8,16}\] "/;

function findOtherSeparator(text: string, delimiter: string): string | undefined {
  // Whoever gives a rare delimiter means to read whole lines.
  if (delimiter !== " " && !SEPARATORS.includes(delimiter)) return undefined;
  const lines = text.replace(QUOTED, "").split(/[\r\n]+/).filter((line) => line.trim() !== "");
  const whole = lines.filter((line) => !line.trim().includes(delimiter));
  if (lines.length < 2 || whole.length * 2 < lines.length) return undefined;
  if (lines.every((line) => ONE_VALUE.test(line))) return undefined;
  return SEPARATORS.find((separator) => {
    const counts = new Set(lines.map((line) => line.split(separator).length));
    return separator !== delimiter && counts.size === 1 && !counts.has(1);
  });
}

/** `text` is whole records from the start of the table, titles included. */
export function textFacts(text: string, delimiter: string): TextFacts {
  const [first, second = ""] = text.split(/[\r\n]+/, 2);
  return {
    otherSeparator: findOtherSeparator(text, delimiter),
    isLog: LOG_START.test(first) || REQUEST.test(second),
  };
}
