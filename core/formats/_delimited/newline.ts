/** Tells a file whose lines end in a lone carriage return from one with LF or CRLF. */
import type { Window } from "../../io/mod.ts";
import { BACKSLASH, CARRIAGE_RETURN, LINE_FEED, QUOTE } from "../../memory/mod.ts";
import type { SourcePlan } from "../_input_plan.ts";

/** How much is looked at where the first line does not settle it. */
const SAMPLE_SIZE = 64 * 1024;
/** How far to look for the end of the first line. */
const LONGEST_FIRST_LINE = 1024 * 1024;

/** What can make a line end a part of a field. */
interface Syntax {
  readonly separator?: number;
  readonly quoted?: boolean;
  readonly escapes?: boolean;
}

interface LineEnds {
  /** LF and CRLF alike. */
  feeds: number;
  returns: number;
}

/** Counts the line ends outside fields. A first one that is a line feed ends the count. */
function countLineEnds(text: Uint8Array, { separator, quoted = false, escapes }: Syntax): LineEnds {
  const ends = { feeds: 0, returns: 0 };
  let inQuotes = false;
  let mayOpen = quoted;
  for (let at = 0; at < text.length; at++) {
    const byte = text[at];
    if (byte === BACKSLASH && escapes) {
      mayOpen = false;
      at++;
    } else if (byte === QUOTE && (inQuotes || mayOpen)) {
      inQuotes = !inQuotes;
      mayOpen = true;
    } else if (!inQuotes) {
      mayOpen = quoted && (byte === separator || byte === CARRIAGE_RETURN || byte === LINE_FEED);
      if (byte === CARRIAGE_RETURN && text[at + 1] !== byte && text[at + 1] !== LINE_FEED) {
        ends.returns++;
      }
      if (byte === LINE_FEED) ends.feeds++;
      if (ends.feeds > 0 && ends.returns === 0) break;
      if (at >= SAMPLE_SIZE && ends.returns > 0) break;
    }
  }
  return ends;
}

/**
 * The byte that ends the lines of the text in a window. It is a carriage return if the first line
 * ends in a lone one, and so do most of the early lines.
 */
export async function findNewline(
  window: Window,
  { options, fields }: SourcePlan,
): Promise<number> {
  const { format, separator, quoted } = options;
  if (separator === CARRIAGE_RETURN) return LINE_FEED;
  const escapes = fields.some((field) => field.escape !== undefined);
  const count = (syntax: Syntax) =>
    countLineEnds(window.content.subarray(0, LONGEST_FIRST_LINE), syntax);
  for (;;) {
    let ends = count(format === "csv" ? { separator, quoted, escapes } : {});
    if (ends.feeds > 0 && ends.returns === 0) return LINE_FEED;
    const needed = ends.returns > 0 ? SAMPLE_SIZE : LONGEST_FIRST_LINE;
    if (window.length <= needed + 1 && !window.hasFailed && await window.fill()) continue;
    // A quote on the first line may never close.
    if (ends.returns === 0) ends = count({});
    return ends.returns > ends.feeds ? CARRIAGE_RETURN : LINE_FEED;
  }
}
