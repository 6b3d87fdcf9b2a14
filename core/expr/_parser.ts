/**
 * Turns tokens into a syntax tree. From loosest to tightest:
 *
 *     ||    &&    !    comparison    arithmetic, left to right    unary minus
 */
import { joinBytes } from "../memory/mod.ts";
import { type ToolError, usageError } from "../messages/mod.ts";
import { type Token, tokenize } from "./lexer.ts";

export type Syntax =
  & {
    /** Its text in the expression. */
    readonly text: string;
    readonly parenthesized?: boolean;
  }
  & (
    | { readonly kind: "integer" | "float" | "address" | "name" | "builtin"; readonly word: string }
    | { readonly kind: "string"; readonly bytes: Uint8Array }
    | { readonly kind: "call"; readonly name: string; readonly args: readonly Syntax[] }
    | { readonly kind: "not" | "negate"; readonly operand: Syntax }
    | {
      readonly kind: "arithmetic" | "comparison";
      readonly operator: string;
      readonly left: Syntax;
      readonly right: Syntax;
    }
    | {
      readonly kind: "logic";
      readonly operator: "&&" | "||";
      readonly operands: readonly Syntax[];
    }
  );

const DEEPEST = 256;
/** Each operator of a chain such as `a + b + c` is a level of the tree, which later stages recurse into. */
const MOST_ARITHMETIC = 1024;

const ARITHMETIC = new Set("+ - * / % & | ^".split(" "));
const COMPARISONS = new Set(
  "== != > < >= <= ~== === !~= ~> ~< ~>= ~<= &= !&= !& ~~ ~~~ !~ !~~ ## ~## !# !~#".split(" "),
);

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;
  private arithmeticCount = 0;

  constructor(private readonly source: string) {
    this.tokens = tokenize(source);
  }

  whole(): Syntax {
    if (this.next.kind === "end") throw usageError("the expression is empty");
    const tree = this.logic("||");
    if (this.position < this.tokens.length - 1) throw this.unexpected("an operator");
    return tree;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(operator: string): boolean {
    const found = this.next.kind === "operator" && this.next.text === operator;
    if (found) this.position++;
    return found;
  }

  private acceptAny(operators: ReadonlySet<string>): string | undefined {
    return this.next.kind === "operator" && operators.has(this.next.text)
      ? this.tokens[this.position++].text
      : undefined;
  }

  private unexpected(wanted: string): ToolError {
    const { kind, text } = this.next;
    if (kind === "end") return usageError(`the expression ends where ${wanted} should follow`);
    const word = { and: "&&", or: "||", like: '~~ "*text*"' }[text.toLowerCase()];
    if (typeof word === "string") return usageError(`write ${word} for "${text}"`);
    return usageError(
      `expected ${wanted} before ${this.source.slice(this.next.start, this.next.start + 24)}`,
    );
  }

  /** The text from a token up to the last one taken. */
  private textFrom({ start }: Token): string {
    const last = this.tokens[this.position - 1];
    return this.source.slice(start, last.start + last.text.length);
  }

  private nested(parse: () => Syntax): Syntax {
    if (++this.depth > DEEPEST) {
      throw usageError(`the expression is nested more than ${DEEPEST} deep`);
    }
    const tree = parse();
    this.depth--;
    return tree;
  }

  private logic(operator: "&&" | "||"): Syntax {
    const first = this.next;
    const operands: Syntax[] = [];
    do {
      operands.push(operator === "||" ? this.logic("&&") : this.negation());
    } while (this.accept(operator));
    return operands.length === 1
      ? operands[0]
      : { kind: "logic", operator, operands, text: this.textFrom(first) };
  }

  private negation(): Syntax {
    const first = this.next;
    if (!this.accept("!")) return this.comparison();
    return { kind: "not", operand: this.nested(() => this.negation()), text: this.textFrom(first) };
  }

  private comparison(): Syntax {
    const first = this.next;
    const left = this.arithmetic();
    const operator = this.acceptAny(COMPARISONS);
    if (operator === undefined) return left;
    const right = this.arithmetic();
    if (this.acceptAny(COMPARISONS)) {
      throw usageError("comparisons do not chain; join them with &&");
    }
    return { kind: "comparison", operator, left, right, text: this.textFrom(first) };
  }

  private arithmetic(): Syntax {
    const first = this.next;
    let left = this.operand();
    for (
      let operator = this.acceptAny(ARITHMETIC);
      operator !== undefined;
      operator = this.acceptAny(ARITHMETIC)
    ) {
      if (++this.arithmeticCount > MOST_ARITHMETIC) {
        throw usageError(`the expression has more than ${MOST_ARITHMETIC} arithmetic operators`);
      }
      left = {
        kind: "arithmetic",
        operator,
        left,
        right: this.operand(),
        text: this.textFrom(first),
      };
    }
    return left;
  }

  private operand(): Syntax {
    const first = this.next;
    if (this.accept("+")) return this.nested(() => this.operand());
    if (this.accept("-")) {
      return {
        kind: "negate",
        operand: this.nested(() => this.operand()),
        text: this.textFrom(first),
      };
    }
    if (this.accept("(")) {
      const inner = this.nested(() => this.logic("||"));
      if (!this.accept(")")) throw this.unexpected('")"');
      return { ...inner, parenthesized: true, text: this.textFrom(first) };
    }
    if (first.kind === "operator" || first.kind === "end") throw this.unexpected("a value");
    if (first.kind === "string") {
      const parts: Uint8Array[] = [];
      while (this.next.kind === "string") parts.push(this.tokens[this.position++].bytes!);
      return { kind: "string", bytes: joinBytes(parts), text: this.textFrom(first) };
    }
    this.position++;
    if (first.kind === "name" && this.accept("(")) {
      return {
        kind: "call",
        name: first.text,
        args: this.callArguments(),
        text: this.textFrom(first),
      };
    }
    return { kind: first.kind, word: first.text, text: first.text };
  }

  private callArguments(): Syntax[] {
    const args: Syntax[] = [];
    if (this.accept(")")) return args;
    do args.push(this.nested(() => this.logic("||"))); while (this.accept(","));
    if (!this.accept(")")) throw this.unexpected('"," or ")"');
    return args;
  }
}

export function parse(source: string): Syntax {
  return new Parser(source).whole();
}
