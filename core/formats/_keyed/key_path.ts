/** The key paths that select the values of JSON and XML, such as `order.items[*].price`. */
import { encode } from "../../memory/mod.ts";
import { usageError, within } from "../../messages/mod.ts";
import { foldCase } from "../../values/mod.ts";
import type { Field } from "../fields.ts";
import type { InputOptions } from "../_format.ts";

/** The step `[*]`: every element, with a row for each. */
export const EACH = -1;
/** Every element too, but with no rows of its own. It is what a name alone selects in XML. */
export const ANY = -2;

/** A member's name in lower case, an element's index, `EACH` or `ANY`. */
export type Step = string | number;

/** How deep JSON and XML may nest. */
export const DEEPEST = 512;
/** The kernel has room for a name of this many bytes, with each of them escaped. */
const LONGEST_KEY = 256;

const ELEMENT = /((?:\\.|[^\\.[])*)((?:\[(?:\*|\d{1,9})\])*)(\.|$)/sy;

function parsePath(text: string): Step[] {
  const steps: Step[] = [];
  ELEMENT.lastIndex = 0;
  for (let hasMore = text !== ""; hasMore;) {
    const [, name = "", indexes = "", dot] = ELEMENT.exec(text) ?? [];
    if (name === "" && indexes === "") {
      throw usageError(
        `"${text}" is not a key path; join names with dots, as in user.tags[0] or items[*].id`,
      );
    }
    const key = foldCase(name.replace(/\\(.)/gs, "$1"));
    if (encode(key).length > LONGEST_KEY) throw usageError(`a key is at most ${LONGEST_KEY} bytes`);
    if (key !== "") steps.push(key);
    for (const index of indexes.match(/\*|\d+/g) ?? []) {
      steps.push(index === "*" ? EACH : Number(index));
    }
    hasMore = dot === ".";
  }
  if (steps.length > DEEPEST) throw usageError(`a key path has at most ${DEEPEST} steps`);
  return steps;
}

/** The whole path of each field. An unwanted field has none. */
export function pathsOf(fields: readonly Field[], options: InputOptions): (Step[] | undefined)[] {
  const base = within("base=", () => parsePath(options.base ?? ""));
  return fields.map(({ name, key }) =>
    name === undefined
      ? undefined
      : [...base, ...within(`column ${name}`, () => parsePath(key ?? name))]
  );
}
