/** Tells the records that the lenient dialect has likely read otherwise than their writer meant. */

/** What the scanner has met in a record, as bits. */
export const Met = {
  escapedSeparator: 1,
  escapedLineEnd: 2,
  quotedSeparator: 4,
  quotedLineEnd: 8,
  textAfterQuote: 16,
} as const;

const DOUBTS = {
  blank: "a blank line counts as a row; aq_sql skips it",
  backslash: "a backslash hides a separator or a line end, which joins two fields or rows; " +
    "aq_sql takes it as text, and so does --disable-escaped-double-quoting",
  quote: "a quote seems to be left open, which joins the fields or rows up to the next quote; " +
    "aq_sql keeps them apart, and -w none takes quotes as text",
};

/**
 * The doubt about a record of `count` fields, if any. `usual` is the count of the undoubted records
 * in the sample, if they agree. A record that has as many was most likely escaped or quoted on purpose.
 */
export function doubtOf(met: number, count: number, usual?: number): string | undefined {
  // In a lone column, a blank line is how an empty value is written.
  if (count === 0) return usual === 1 ? undefined : DOUBTS.blank;
  if (met & Met.escapedSeparator && count !== usual) return DOUBTS.backslash;
  if (met & Met.escapedLineEnd && (count !== usual || usual === 1)) return DOUBTS.backslash;
  const isUnusual = usual !== undefined && count !== usual;
  const closesEarly = (met & Met.textAfterQuote) !== 0;
  if (met & Met.quotedLineEnd && (closesEarly || isUnusual)) return DOUBTS.quote;
  return met & Met.quotedSeparator && closesEarly && isUnusual ? DOUBTS.quote : undefined;
}
