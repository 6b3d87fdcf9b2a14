/** Several values as one string, in the encoding of Udb's keys, and back. */
import { KeyCodec } from "../keys/key_codec.ts";
import { give, scratch, shown } from "../memory/mod.ts";
import { RecordError } from "../messages/mod.ts";
import type { ColumnType } from "../values/mod.ts";
import { assign } from "./_coerce.ts";
import { cellOperand, emit, emitStore, holding } from "./_emit.ts";
import { call, custom, type Node, sequence, valueTypeOf, type Variable } from "./_tree.ts";

export interface KeyPart {
  readonly type: ColumnType;
  readonly value: Node;
}

export function encodeKey(parts: readonly KeyPart[]): Node {
  const codec = new KeyCodec(parts.map(({ type }) => type));
  if (codec.isPlain && parts[0].type === "S") return parts[0].value;
  const columns = [...parts.keys()];
  const encodeCells = (cells: number) => give(codec.encodeRow(cells, columns), scratch.top);
  return custom("string", (code) => {
    const cells = code.keep(`scratch.reserveCells(${parts.length})`);
    parts.forEach(({ type, value }, index) =>
      emitStore(code, type, cells, index, emit(value, code))
    );
    return code.keepSlice(`${code.constant(encodeCells)}(${cells})`);
  });
}

/** A part of a key to decode, and where to put it, if anywhere. */
export interface KeyTarget {
  readonly type: ColumnType;
  readonly variable?: Variable;
}

/** Stores the parts of a key, and then does `finish`. A key that does not fit changes nothing. */
export function decodeKey(
  key: Node,
  targets: readonly KeyTarget[],
  finish: (parts: KeyPart[]) => Node,
): Node {
  const codec = new KeyCodec(targets.map(({ type }) => type));
  const decodeCells = (start: number, end: number) => {
    const cells = scratch.reserveCells(targets.length);
    if (codec.decode(start, end, cells)) return cells;
    throw new RecordError(
      `${shown(start, end)} is not a key of ${codec.types.join(", ")}; ` +
        "give the types that it was encoded from, in order",
    );
  };
  return holding(call("integer", decodeCells, key), (cells) => {
    const parts = targets.map(({ type }, index) => ({
      type,
      value: custom(valueTypeOf(type), (code) => {
        const { value, end } = cellOperand(code, type, emit(cells, code).value, index);
        return { value: code.keep(value), end: end && code.keep(end) };
      }),
    }));
    const stores = targets.flatMap(({ variable }, index) =>
      variable === undefined ? [] : assign(variable, parts[index].value)
    );
    return sequence(...stores, finish(parts));
  });
}
