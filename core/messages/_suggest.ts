/** The number of insertions, deletions, changes and swaps that turn one word into the other. */
function editDistance(from: string, to: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const change = from[row - 1] === to[column - 1] ? 0 : 1;
      let best = Math.min(above[column] + 1, current[column - 1] + 1, above[column - 1] + change);
      const swapped = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      if (row > 1 && column > 1 && swapped) best = Math.min(best, twoAbove[column - 2] + 1);
      current.push(best);
    }
    twoAbove = above;
    above = current;
  }
  return above[to.length];
}

/** The candidate that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  // Any one letter is a single change away from any other, so only its case can be a slip.
  const isOneLetter = /^-?.$/.test(word);
  let bestDistance = isOneLetter ? 1 : Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

/** Asks after the nearest of `names` or of the options that every tool has, if any is close. */
export function optionAdvice(word: string, names: readonly string[]): string | undefined {
  const all = [...names, "--help", "--version"];
  // A long option may have been given one dash.
  const near = nearest(word, all) ?? (/^-\w{3}/.test(word) ? nearest(`-${word}`, all) : undefined);
  return near === undefined ? undefined : `did you mean ${near}?`;
}

const MOST_LISTED = 16;

/** The end of a message about an unknown `word`: the nearest candidate, or else a short list. */
export function suggestion(word: string, candidates: Iterable<string>): string {
  const all = [...new Set(candidates)];
  if (/^\w+(,\w*)+$/.test(word)) return "; separate names with spaces, not commas";
  const near = nearest(word, all);
  if (near !== undefined) return `; did you mean "${near}"?`;
  return all.length > 0 && all.length <= MOST_LISTED ? `; choose from ${all.join(", ")}` : "";
}
