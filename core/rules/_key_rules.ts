/** The rules `-kenc` and `-kdec`. */
import { assign, decodeKey, encodeKey, type KeyTarget, read, TRUE } from "../expr/mod.ts";
import { parseType } from "../values/mod.ts";
import { requireString } from "./_map_rules.ts";
import type { RowScope } from "./_row_scope.ts";
import type { Rule } from "./_rule.ts";

function targetOf(spec: string, scope: RowScope): KeyTarget {
  if (spec.endsWith(":")) return { type: parseType(spec.slice(0, -1)) };
  const variable = scope.target(spec);
  return { type: variable.type, variable };
}

export const KEY_RULES: readonly Rule[] = [
  {
    syntax: "-kenc Key Column...",
    help:
      "Encode columns of any types as one binary string. Key is a column, or s:Name for a new one.",
    bind({ args: [target, ...names] }, { scope }) {
      const sources = names.map((name) => scope.variable(name));
      const key = encodeKey(sources.map((source) => ({ type: source.type, value: read(source) })));
      return { action: assign(requireString(scope.target(target)), key) };
    },
  },
  {
    syntax: "-kdec Key Column...",
    help:
      "Decode a key into columns, each Name, Type:Name, or Type: to skip. If any ends in +, the key keeps just those parts.",
    bind({ args: [name, ...specs] }, { scope }) {
      const key = requireString(scope.variable(name));
      const targets = specs.map((spec) => targetOf(spec.replace(/\+$/, ""), scope));
      const action = decodeKey(read(key), targets, (parts) => {
        const kept = parts.filter((_, index) => specs[index].endsWith("+"));
        return kept.length > 0 ? assign(key, encodeKey(kept)) : TRUE;
      });
      return { action, recoverable: true };
    },
  },
];
