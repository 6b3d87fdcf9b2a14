/** Functions of the columns and tables themselves. */
import { bytes, LOWER } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { assign, TYPE_NAMES } from "../_coerce.ts";
import { holding } from "../_emit.ts";
import { call, choice, FALSE, native, type Node, valueTypeOf } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

/** Whether a heap string is `name`, which is in lower case, once case is ignored. */
function spells(name: string, start: number, end: number): boolean {
  if (name.length !== end - start) return false;
  for (let index = 0; index < name.length; index++) {
    if (name.charCodeAt(index) !== LOWER[bytes[start + index]]) return false;
  }
  return true;
}

/** The one of `steps` that has the number `chosen`, where the first has the number `first`. */
function select(chosen: Node, steps: readonly Node[], first: number): Node {
  if (steps.length === 1) return steps[0];
  const half = steps.length >> 1;
  return choice(
    native("boolean", (number) => `${number} < ${first + half}`, chosen),
    select(chosen, steps.slice(0, half), first),
    select(chosen, steps.slice(half), first + half),
  );
}

function bindSet(args: Call): Node {
  const [name, value] = [args.string(0), args.value(1)];
  const targets = [...args.scope.variables()].filter(([, { type, write }]) =>
    write !== undefined && TYPE_NAMES[valueTypeOf(type)] === TYPE_NAMES[value.type]
  );
  const names = targets.map(([name]) => name);
  const findName = (start: number, end: number) => {
    let index = names.length - 1;
    while (index >= 0 && !spells(names[index], start, end)) index--;
    return index;
  };
  return holding(call("integer", findName, name), (chosen) =>
    holding(value, (held) => {
      const stores = targets.map(([, variable]) => assign(variable, held));
      return select(chosen, [FALSE, ...stores], -1);
    }));
}

export const COLUMN_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "Set(Name, Value)",
    help:
      "Stores Value in the column that the string Name names, and gives 1. It gives 0 if no such column can hold it.",
    setsColumns: true,
    bind: bindSet,
  },
  {
    syntax: "RowCount(Table)",
    help:
      "In aq_udb: the current key's rows in a table. For a vector, 1 if it has been set, else 0.",
    readsState: true,
    bind(args) {
      if (args.scope.rowCount === undefined) {
        throw usageError("RowCount() is for aq_udb, where there are tables");
      }
      return args.scope.rowCount(args.name(0) ?? args.text(0));
    },
  },
];
