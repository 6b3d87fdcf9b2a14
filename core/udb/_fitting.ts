/** Values whose type was detected, on their way into a column whose type the user has chosen. */
import { call, type Node, read, toColumn, type Variable } from "../expr/mod.ts";
import { RecordError } from "../messages/mod.ts";
import {
  type Column,
  type Integer,
  isInteger,
  isNumeric,
  outOfRange,
  RANGE,
} from "../values/mod.ts";

/** A value that the column cannot hold is a bad record, as it would be with that type in `-d`. */
export function fitted(column: Column, source: Variable, place: string): Node {
  const { type } = column;
  if (!isInteger(type) || !isNumeric(source.type) || source.type === type) {
    return toColumn(column, read(source));
  }
  const { min, max } = RANGE[type];
  const refuse = (value: Integer, fault: string): never => {
    throw new RecordError(`${place} (${type}): ${value} ${fault} in the spec file`);
  };
  const checkFit = (value: Integer) => {
    if (typeof value === "number" && !Number.isInteger(value)) {
      refuse(value, "is not a whole number; use type F");
    }
    return value >= min && value <= max ? value : refuse(value, outOfRange(type, value));
  };
  const { type: valueType } = read(source);
  return toColumn(column, call(valueType, checkFit, read(source)));
}
