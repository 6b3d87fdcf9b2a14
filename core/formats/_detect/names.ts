/** Turns titles into column names. */
import { LONGEST_NAME } from "../../values/mod.ts";

/** Letters that do not come apart into an ASCII letter and an accent. */
const SPELLINGS: Readonly<Record<string, string>> = {
  "ß": "ss",
  "æ": "ae",
  "Æ": "AE",
  "œ": "oe",
  "Œ": "OE",
  "ø": "o",
  "Ø": "O",
  "ł": "l",
  "Ł": "L",
  "đ": "d",
  "Đ": "D",
  "ı": "i",
};

/** The name of the column at `index` where it has no usable title. */
function numberedName(index: number): string {
  return `col_${index + 1}`;
}

function withoutAccents(title: string): string {
  if (/^[ -~]*$/.test(title)) return title;
  return title.normalize("NFKD").replace(/[\u0300-\u036f]/g, "")
    .replace(/[^ -~]/g, (letter) => SPELLINGS[letter] ?? letter);
}

function legalName(title: string, index: number): string {
  const name = withoutAccents(title).replace(/\W+/g, " ").trim().replaceAll(" ", "_");
  return (name.replace(/^\d/, "_$&") || numberedName(index)).slice(0, LONGEST_NAME);
}

const MOST_RENAMED_SHOWN = 3;

/** Tells of the titles that lose letters of other scripts in their names. */
export function renamingDoubt(titles: readonly string[]): string | undefined {
  const changes = columnNames(titles).flatMap((name, index) =>
    /(?![a-zA-Z])\p{L}/u.test(withoutAccents(titles[index]))
      ? [`${JSON.stringify(titles[index].slice(0, LONGEST_NAME))} is ${name}`]
      : []
  );
  if (changes.length === 0) return undefined;
  const rest = changes.length > MOST_RENAMED_SHOWN ? ", and so on" : "";
  return `a name keeps only ASCII letters, so ${changes.slice(0, MOST_RENAMED_SHOWN).join(", ")}` +
    `${rest}; -d gives names of your own`;
}

/**
 * A legal name for each title, no two of them the same. A title that is a legal name keeps it, unless
 * an earlier one is the same. The others get `_2`, `_3` and so on where they would clash.
 */
export function columnNames(titles: readonly string[]): string[] {
  const names = titles.map(legalName);
  const reserved = new Set(
    names.filter((name, index) => name === titles[index]).map((name) => name.toLowerCase()),
  );
  const taken = new Set<string>();
  const lastNumbers = new Map<string, number>();
  return names.map((base, index) => {
    const isFree = (name: string) =>
      !taken.has(name.toLowerCase()) &&
      (name === titles[index] || !reserved.has(name.toLowerCase()));
    let name = base;
    let number = lastNumbers.get(base) ?? 1;
    while (!isFree(name)) {
      const suffix = `_${++number}`;
      name = base.slice(0, LONGEST_NAME - suffix.length) + suffix;
    }
    lastNumbers.set(base, number);
    taken.add(name.toLowerCase());
    return name;
  });
}
