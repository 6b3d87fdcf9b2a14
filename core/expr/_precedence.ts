/** Arithmetic here has no precedence. This finds the expressions that C would read another way. */
import type { Syntax } from "./_parser.ts";

const C_PRECEDENCE: Record<string, number> = {
  "*": 6,
  "/": 6,
  "%": 6,
  "+": 5,
  "-": 5,
  "&": 3,
  "^": 2,
  "|": 1,
};
const C_COMPARISON = 4;
const C_NOT = 7;

function precedenceOf(syntax: Syntax): number | undefined {
  if (syntax.kind === "arithmetic") return C_PRECEDENCE[syntax.operator];
  return syntax.kind === "comparison" ? C_COMPARISON : undefined;
}

/** The expression with parentheses that show how it is read, if C would read it differently. */
export function surprisingReading(tree: Syntax): string | undefined {
  let differs = false;

  const operand = (syntax: Syntax, outer: number): string => {
    const isLooser = !syntax.parenthesized && (precedenceOf(syntax) ?? Infinity) < outer;
    differs ||= isLooser;
    return isLooser ? `(${show(syntax)})` : show(syntax);
  };

  const bare = (syntax: Syntax): string | undefined => {
    switch (syntax.kind) {
      case "arithmetic":
      case "comparison":
        return [syntax.left, syntax.right].map((side) => operand(side, precedenceOf(syntax)!)).join(
          ` ${syntax.operator} `,
        );
      case "logic":
        return syntax.operands.map(show).join(` ${syntax.operator} `);
      case "not":
        return `!${operand(syntax.operand, C_NOT)}`;
      case "negate":
        return `-${show(syntax.operand)}`;
      case "call":
        return `${syntax.name}(${syntax.args.map(show).join(", ")})`;
    }
  };

  const show = (syntax: Syntax): string => {
    const text = bare(syntax);
    return text === undefined ? syntax.text : syntax.parenthesized ? `(${text})` : text;
  };

  const reading = show(tree);
  return differs ? reading : undefined;
}
