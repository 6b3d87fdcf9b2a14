/** What a function is, and the checked view of its arguments that it is bound with. */
import { type Entry, splitAttributes } from "../../cli/mod.ts";
import { decode } from "../../memory/mod.ts";
import { type ToolError, usageError, within } from "../../messages/mod.ts";
import { MOST_COLUMNS } from "../../values/mod.ts";
import { isNumber, toFloat, toInteger, toNumber, TYPE_NAMES } from "../_coerce.ts";
import type { Syntax } from "../_parser.ts";
import type { Scope } from "../_scope.ts";
import type { Node, Variable } from "../_tree.ts";

/** `syntax` is the signature, such as `SubStr(Text, Start [, Length])`. It sets the number of arguments. */
export interface ExpressionFunction extends Entry {
  /** Whether it stores in columns, so that even a filter with it changes data. */
  readonly setsColumns?: boolean;
  /** Whether its result depends on more than its arguments. */
  readonly readsState?: boolean;
  bind(args: Call): Node;
}

export function functionName({ syntax }: Entry): string {
  return syntax.slice(0, syntax.indexOf("("));
}

/** The words of an attribute list that is written without quotes, such as `pcre|ncas`. */
function bareWords(syntax: Syntax): string[] | undefined {
  if (syntax.kind === "name") return [syntax.word];
  if (syntax.kind !== "arithmetic" || syntax.operator !== "|") return undefined;
  const [left, right] = [bareWords(syntax.left), bareWords(syntax.right)];
  return left && right && [...left, ...right];
}

/** A bar between attributes. The one in `trm=|` is a value, and so is the second `=` of `trm==|`. */
const ATTRIBUTE_BAR = /(?<!\w=)\|/g;

export class Call {
  private readonly checked = new Map<number, Node>();

  constructor(
    private readonly entry: ExpressionFunction,
    private readonly args: readonly Syntax[],
    readonly scope: Scope,
    private readonly check: (syntax: Syntax) => Node,
  ) {}

  get count(): number {
    return this.args.length;
  }

  /** The positions of the arguments from `first` on, `step` apart. */
  placesFrom(first: number, step = 1): number[] {
    return [...this.args.keys()].filter((index) => index >= first && (index - first) % step === 0);
  }

  bind(): Node {
    const { syntax } = this.entry;
    const countIn = (text: string) => text.slice(text.indexOf("(")).match(/\w+/g)?.length ?? 0;
    const most = syntax.includes("...") ? Infinity : countIn(syntax);
    if (this.count > MOST_COLUMNS) {
      throw usageError(`${functionName(this.entry)} has more than ${MOST_COLUMNS} arguments`);
    }
    if (this.count < countIn(syntax.split("[")[0]) || this.count > most) {
      const given = this.count === 1 ? "1 argument" : `${this.count} arguments`;
      throw usageError(`${functionName(this.entry)} is written ${syntax}, but has ${given} here`);
    }
    return this.entry.bind(this);
  }

  /** Runs `action`, naming the function in any error. */
  within<Result>(action: () => Result): Result {
    return within(functionName(this.entry), action);
  }

  /** An error that says what an argument must be. */
  mustBe(index: number, wanted: string): ToolError {
    const given = this.args[index] === undefined ? "is missing" : `is ${this.args[index].text}`;
    return usageError(
      `argument ${index + 1} of ${this.entry.syntax} must be ${wanted}, but ${given}`,
    );
  }

  /** An argument of any type. True and false become 1 and 0. */
  value(index: number): Node {
    if (index >= this.count) throw this.mustBe(index, "a value");
    if (!this.checked.has(index)) this.checked.set(index, toNumber(this.check(this.args[index])));
    return this.checked.get(index)!;
  }

  string(index: number): Node {
    const node = this.value(index);
    if (node.type !== "string") throw this.mustBe(index, `a string, not ${TYPE_NAMES[node.type]}`);
    return node;
  }

  /** An integer or a float. */
  number(index: number): Node {
    const node = this.value(index);
    if (!isNumber(node)) throw this.mustBe(index, `a number, not ${TYPE_NAMES[node.type]}`);
    return node;
  }

  integer(index: number): Node {
    return toInteger(this.number(index));
  }

  float(index: number): Node {
    return toFloat(this.number(index));
  }

  isConstantString(index: number): boolean {
    return this.args[index]?.kind === "string";
  }

  /** The bytes of a string constant. */
  bytes(index: number): Uint8Array {
    const syntax = this.args[index];
    if (syntax?.kind !== "string") throw this.mustBe(index, "a string in quotes");
    return syntax.bytes;
  }

  text(index: number): string {
    return decode(this.bytes(index));
  }

  /** An argument that is a bare name, if it is one. */
  name(index: number): string | undefined {
    const syntax = this.args[index];
    return syntax?.kind === "name" ? syntax.word : undefined;
  }

  /** A column or variable, as the place for a result. */
  variable(index: number): Variable {
    const name = this.name(index);
    if (name === undefined) throw this.mustBe(index, "the name of a column");
    return this.scope.variable(name);
  }

  stringVariable(index: number): Variable {
    const variable = this.variable(index);
    if (variable.type !== "S") throw this.mustBe(index, "a string column");
    return variable;
  }

  /** An attribute list, as `ncas|rx` or `"ncas,rx"`. It is empty if the argument is left out. */
  attributes(index: number): string[] {
    const syntax = this.args[index];
    if (syntax === undefined) return [];
    if (syntax.kind === "string") {
      const list = decode(syntax.bytes).replace(ATTRIBUTE_BAR, ",");
      return splitAttributes(list).map((word) => word.trimStart());
    }
    const words = bareWords(syntax);
    if (words === undefined) throw this.mustBe(index, "a list of attributes");
    return words;
  }
}
