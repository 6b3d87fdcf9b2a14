/**
 * JavaScript in the making. No text of the user's enters it: values, names and helper functions all
 * arrive through a table of constants.
 */
import {
  doubles,
  placeBytes,
  type Region,
  release,
  returned,
  scratch,
  words,
} from "../memory/mod.ts";
import { debugging, printToStderr } from "../messages/mod.ts";

/** A value in generated code. A string or address has an `end`, and `value` is its start. */
export interface Operand {
  readonly value: string;
  readonly end?: string;
  /** Whether the value is missing, where that is kept. `value` is then 0. */
  readonly missing?: string;
}

/** Every generated program sees these under their own names. */
const COMMON = { words, doubles, scratch, returned };

/** Makes each program's text unique: V8 specialises a function to its constants only if it is alone. */
const programs = { count: 0 };

/** The latest reusable programs, by their text. They keep the machine code that V8 has made of them. */
const reusable = new Map<string, unknown>();
const MOST_REUSABLE = 64;
const LONGEST_REUSABLE = 64 * 1024;
/** Stands for the declarations of the constants, until all are known. */
const TAKE_CONSTANTS = "/* constants */";

function run<Result>(lines: readonly string[], constants: readonly unknown[]): Result {
  const source = [`"use strict"; // program ${programs.count++}`, ...lines].join("\n");
  if (debugging("code")) printToStderr(`${source}\n`);
  return new Function("constants", source)(constants);
}

/** Code is compiled for the kinds of its constants. Small integers need no further checks. */
function declaration(name: string, value: unknown, index: number): string {
  const isSmall = typeof value === "number" && value === (value | 0);
  const kind = ArrayBuffer.isView(value) ? ` /* ${value.constructor.name} */` : "";
  return `${name} = constants[${index}]${isSmall ? " | 0" : kind}`;
}

export class Code {
  /** How many of its steps so far may add to the scratch area. */
  scratchUses = 0;
  private lines: string[] = [];
  private indent = "";
  private readonly constants = new Map<unknown, string>(
    Object.entries(COMMON).map(([name, value]) => [value, name]),
  );
  private readonly regions: Region[] = [];
  private nameCount = 0;

  /** With an `observer`, which is told of each node that is emitted, the code is never run. */
  constructor(readonly observer?: (node: object) => void) {}

  /** A name that nothing else has. */
  name(prefix: string): string {
    return `${prefix}${this.nameCount++}`;
  }

  /** The name under which the program sees `value`. */
  constant(value: unknown): string {
    if (Object.is(value, -0)) return "(-0)";
    let name = this.constants.get(value);
    if (name === undefined) {
      const isNamed = typeof value === "function" && /^[a-z]\w*$/i.test(value.name);
      name = this.name(isNamed ? `${value.name}_` : "k");
      this.constants.set(value, name);
    }
    return name;
  }

  /** A string constant, which stays on the heap until `dispose`. */
  text(content: Uint8Array): Operand {
    const region = placeBytes(content);
    this.regions.push(region);
    return { value: `${region.start}`, end: `${region.start + content.length}` };
  }

  line(text: string): void {
    this.lines.push(this.indent + text);
  }

  /** Evaluates an expression here, and returns the name of its value. */
  keep(expression: string): string {
    const name = this.name("t");
    this.line(`const ${name} = ${expression};`);
    return name;
  }

  /** Evaluates an expression that gives a string by the convention of `give`. */
  keepSlice(expression: string): Operand {
    this.scratchUses++;
    return { value: this.keep(expression), end: this.keep("returned.end") };
  }

  block(head: string, body: () => void): void {
    const { indent } = this;
    this.line(`${head} {`.trimStart());
    this.indent += "  ";
    body();
    this.indent = indent;
    this.line("}");
  }

  /** Writes `body` first but places it after `before`, which can thus depend on what `body` used. */
  prefixed(before: () => void, body: () => void): void {
    const outer = this.lines;
    this.lines = [];
    body();
    const later = this.lines;
    this.lines = outer;
    before();
    this.lines = this.lines.concat(later);
  }

  /** Runs the lines as the body of a function, and returns what that returns. */
  build<Result>(): Result {
    const declarations = `const [${[...this.constants.values()].join(", ")}] = constants;`;
    return run([declarations, ...this.lines], [...this.constants.keys()]);
  }

  /** Writes a function for `buildReusable`. Its one argument is the table of constants. */
  reusableFunction(name: string, body: () => void): void {
    this.block(`function ${name}(constants)`, () => {
      this.line(TAKE_CONSTANTS);
      body();
    });
  }

  /**
   * Like `build`, for lines that are all in reusable functions but for the `return`. A program that
   * differs from a recent one only in its constants gets the same functions, already optimised.
   */
  buildReusable<Result>(): { program: Result; constants: unknown[] } {
    const common = Object.keys(COMMON);
    const own = [...this.constants].map(([value, name], index) => declaration(name, value, index))
      .slice(common.length);
    const text = [`const [${common.join(", ")}] = constants;`, ...this.lines].join("\n")
      .replaceAll(TAKE_CONSTANTS, own.length === 0 ? "" : `const ${own.join(", ")};`);
    const program = reusable.get(text) as Result ?? run<Result>([text], Object.values(COMMON));
    reusable.delete(text);
    if (text.length <= LONGEST_REUSABLE) reusable.set(text, program);
    if (reusable.size > MOST_REUSABLE) reusable.delete(reusable.keys().next().value!);
    return { program, constants: [...this.constants.keys()] };
  }

  dispose(): void {
    this.regions.splice(0).forEach(release);
  }
}
