/** The arguments `File... Column...` of an option that brings its own input. */
import type { Attributes } from "../cli/mod.ts";
import { parseFields } from "../formats/fields.ts";
import { planSources, type SourcePlan } from "../formats/mod.ts";
import { usageError } from "../messages/mod.ts";

/** Letters and perhaps attributes before a colon, but no URL; or a spec that needs no colon. */
const COLUMN_SPEC = /^([a-z]+(,[^:]*)?:(?!\/\/)|sep:|(x(s|f|ls?|i[sp]?)?(,.*)?|from|to)$)/i;

/** The first word is a file, and so are the others up to one that looks like a column spec. */
export function splitFiles(args: readonly string[]): { paths: string[]; specs: string[] } {
  const firstSpec = args.findIndex((word, index) => index > 0 && COLUMN_SPEC.test(word));
  const end = firstSpec < 0 ? args.length : firstSpec;
  return { paths: args.slice(0, end), specs: args.slice(end) };
}

export function planFiles(
  option: string,
  attributes: Attributes,
  paths: readonly string[],
  specs: readonly string[],
): SourcePlan[] {
  if (specs.length === 0) {
    throw usageError(`list the fields after the files, as in ${option} file s:name i:count`);
  }
  return planSources(paths, attributes, parseFields(specs))
    .map((source) => ({ ...source, options: { ...source.options, option } }));
}
