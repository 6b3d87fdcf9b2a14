/** Works out an expression that reads no column, once, while the options are checked. */
import { bytes } from "../memory/mod.ts";
import { RecordError, usageError } from "../messages/mod.ts";
import type { Value } from "../values/mod.ts";
import { Code } from "./_code.ts";
import { emit } from "./_emit.ts";
import { constant, type Node } from "./_tree.ts";

const copyOf = (start: number, end: number) => bytes.slice(start, end);

/** The value of `node` as a constant. With no record to blame, a failure is a mistake in the options. */
export function fold(node: Node): Node {
  if (node.kind === "constant") return node;
  const code = new Code();
  try {
    const { value, end } = emit(node, code);
    code.line(
      `return ${end === undefined ? value : `${code.constant(copyOf)}(${value}, ${end})`};`,
    );
    return constant(node.type, code.build<Value>());
  } catch (error) {
    throw error instanceof RecordError ? usageError(error.message) : error;
  } finally {
    code.dispose();
  }
}
