/** The fields of `-cmb` that hold networks, or the bounds of ranges. */
import { usageError } from "../messages/mod.ts";
import type { LocalVariable, RowScope } from "../rules/mod.ts";
import { type Column, sameName } from "../values/mod.ts";

const FORMS = "as in s,net:ip or ip,from:ip ip,to:ip";

/** A field with the role `net`, `from` or `to`. */
export interface RangeField {
  readonly role: string;
  /** The row's column that it is compared with. */
  readonly target: string;
  /** Its name among the files' columns, since `from` and `to` have one target. */
  readonly name: string;
}

export function rangeField(role: string, target: string): RangeField | undefined {
  if (role !== "net" && role !== "from" && role !== "to") return undefined;
  return { role, target, name: role === "to" ? `${target.slice(0, 24)}__to` : target };
}

/** The row's address, and the places of the network, or of the first and the last address. */
export function planRange(
  fields: readonly RangeField[],
  columns: readonly Column[],
  scope: RowScope,
): { variable: LocalVariable; places: number[] } {
  const sorted = fields.toSorted((first, second) => first.role.localeCompare(second.role));
  const roles = sorted.map(({ role }) => role).join(" ");
  const [{ target }] = sorted;
  if ((roles !== "net" && roles !== "from to") || !sameName(target, sorted.at(-1)!.target)) {
    throw usageError(`give one field net, or from and to under one name, ${FORMS}`);
  }
  const places = sorted.map(({ name, role }) => {
    const place = columns.findIndex((column) => column.name === name);
    const wanted = role === "net" ? "S" : "IP";
    if (columns[place]?.type === wanted) return place;
    throw usageError(`the field with ${role} must have the type ${wanted}, ${FORMS}`);
  });
  const variable = scope.variable(target);
  if (variable.type !== "IP") {
    throw usageError(
      `${target} (${variable.type}) is not an address; match on one, ` +
        `as after -eval ip:address 'ToIP(${target})'`,
    );
  }
  return { variable, places };
}
