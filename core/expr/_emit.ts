/** The emitter: turns a typed tree into JavaScript statements. */
import { MISSING_HIGH, MISSING_LOW } from "../memory/mod.ts";
import { RecordError } from "../messages/mod.ts";
import {
  type ColumnType,
  isSlice,
  joinSigned,
  joinUnsigned,
  storeInteger,
  storeMissing,
} from "../values/mod.ts";
import { Code, type Operand } from "./_code.ts";
import { custom, hasEnd, type Node } from "./_tree.ts";

/** Like `emit`, for a value that must stay as it is when a column changes afterwards. */
function emitCopy(node: Node, code: Code): Operand {
  const operand = emit(node, code);
  if (node.kind !== "read") return operand;
  return { value: code.keep(operand.value), end: operand.end && code.keep(operand.end) };
}

/** A later argument may call a function that sets the column which an earlier one has read. */
function emitArguments(nodes: readonly Node[], code: Code): string[] {
  const lastComputed = nodes.findLastIndex(({ kind }) => kind !== "read" && kind !== "constant");
  return nodes.map((node, index) => index < lastComputed ? emitCopy(node, code) : emit(node, code))
    .flatMap(({ value, end }) => end === undefined ? [value] : [value, end]);
}

/** Evaluates `node` once, and then what `use` builds, which may use that value any number of times. */
export function holding(node: Node, use: (held: Node) => Node): Node {
  let operand: Operand;
  const body = use(custom(node.type, () => operand));
  return custom(body.type, (code) => {
    operand = emitCopy(node, code);
    return emit(body, code);
  });
}

/** Declares local variables that can hold a value. */
export function declare(
  code: Code,
  prefix: string,
  isSlice: boolean,
  first: Operand = { value: "0", end: "0" },
): Operand {
  const value = code.name(prefix);
  if (!isSlice) {
    code.line(`let ${value} = ${first.value};`);
    return { value };
  }
  code.line(`let ${value} = ${first.value}, ${value}End = ${first.end};`);
  return { value, end: `${value}End` };
}

/** Stores a value in local variables. */
export function move(code: Code, target: Operand, source: Operand): void {
  const end = target.end === undefined ? "" : ` ${target.end} = ${source.end};`;
  code.line(`${target.value} = ${source.value};${end}`);
  if (target.missing !== undefined) code.line(`${target.missing} = ${source.missing ?? false};`);
}

/** Writes the statements that compute a node, and returns the names that then hold its value. */
export function emit(node: Node, code: Code): Operand {
  code.observer?.(node);
  switch (node.kind) {
    case "constant":
      if (node.value instanceof Uint8Array) return code.text(node.value);
      return {
        value: typeof node.value === "boolean" ? `${node.value}` : code.constant(node.value),
      };
    case "read":
      return (node.keepsMissing ? node.variable.carry?.(code) : undefined) ??
        node.variable.read(code);
    case "call": {
      const callee = code.constant(node.runtime);
      const expression = `${callee}(${emitArguments(node.args, code).join(", ")})`;
      return hasEnd(node.type) ? code.keepSlice(expression) : { value: code.keep(expression) };
    }
    case "native":
      return { value: code.keep(node.write(...emitArguments(node.args, code))) };
    case "logic": {
      const [first, ...rest] = node.operands;
      const result = declare(code, "t", false, emit(first, code));
      for (const operand of rest) {
        code.block(
          `if (${node.operator === "&&" ? "" : "!"}${result.value})`,
          () => move(code, result, emit(operand, code)),
        );
      }
      return result;
    }
    case "choice": {
      const result = declare(code, "t", hasEnd(node.type));
      code.block(
        `if (${emit(node.test, code).value})`,
        () => move(code, result, emit(node.then, code)),
      );
      code.block("else", () => move(code, result, emit(node.otherwise, code)));
      return result;
    }
    case "assign":
      node.variable.write!(code, emit(node.value, code));
      return { value: "true" };
    case "sequence":
      return node.steps.map((step) => emit(step, code)).at(-1)!;
    case "attempt": {
      const result = declare(code, "t", false, { value: "false" });
      code.block("try", () => move(code, result, emit(node.body, code)));
      code.block(
        "catch (error)",
        () => code.line(`if (!(error instanceof ${code.constant(RecordError)})) throw error;`),
      );
      return result;
    }
    case "perValue":
      return node.variable.perValue!(code, node.body);
    case "custom":
      return node.emit(code);
  }
}

/** A node and all the nodes in it, those within custom ones too. */
export function nodesIn(root: Node): Node[] {
  const nodes: Node[] = [];
  const code = new Code((node) => nodes.push(node as Node));
  emit(root, code);
  code.dispose();
  return nodes;
}

/** Expressions for the value in column `column` of the row at the address `row`. */
export function cellOperand(code: Code, type: ColumnType, row: string, column: number): Operand {
  const low = `words[(${row} >> 2) + ${column * 2}]`;
  const high = `words[(${row} >> 2) + ${column * 2 + 1}]`;
  if (isSlice(type)) return { value: low, end: high };
  if (type === "F") return { value: `doubles[(${row} >> 3) + ${column}]` };
  if (type === "I" || type === "IS") return { value: type === "I" ? `${low} >>> 0` : low };
  return { value: `${code.constant(type === "L" ? joinUnsigned : joinSigned)}(${low}, ${high})` };
}

/** Like `cellOperand`, for a column whose values may be missing. */
export function nullableOperand(
  code: Code,
  type: ColumnType,
  row: string,
  column: number,
): Operand {
  const { value: low, end: high } = cellOperand(code, "S", row, column);
  const missing = `${high} === ${MISSING_HIGH} && ${low} === ${MISSING_LOW}`;
  return { value: `${missing} ? 0 : ${cellOperand(code, type, row, column).value}`, missing };
}

/** Stores a value in column `column` of the row at the address `row`. */
export function emitStore(
  code: Code,
  type: ColumnType,
  row: string,
  column: number,
  operand: Operand,
): void {
  if (type === "L" || type === "LS") {
    code.line(`${code.constant(storeInteger)}(${row} + ${column * 8}, ${operand.value});`);
  } else if (type === "I" || type === "IS") {
    const high = type === "I" ? "0" : `${operand.value} >> 31`;
    move(code, cellOperand(code, "S", row, column), { value: operand.value, end: high });
  } else {
    move(code, cellOperand(code, type, row, column), operand);
  }
  if (operand.missing !== undefined) {
    code.line(`if (${operand.missing}) ${code.constant(storeMissing)}(${row} + ${column * 8});`);
  }
}
