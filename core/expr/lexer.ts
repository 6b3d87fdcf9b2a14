/** Cuts the text of an expression into tokens. */
import { encode, joinBytes } from "../memory/mod.ts";
import { type ToolError, usageError } from "../messages/mod.ts";

export interface Token {
  readonly kind:
    | "integer"
    | "float"
    | "address"
    | "string"
    | "name"
    | "builtin"
    | "operator"
    | "end";
  readonly text: string;
  /** Its position in the expression. */
  readonly start: number;
  /** The value of a string. */
  readonly bytes?: Uint8Array;
}

/** Longer operators come before their prefixes. */
const OPERATORS = (
  "!~= !~~ !~# !&= ~== ~>= ~<= ~~~ ~## === == != >= <= ~> ~< ~~ !~ ## !# &= !& && || " +
  "> < ! + - * / % & | ^ ( ) ,"
).split(" ");

const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["address", /[0-9a-f]{0,4}(:[0-9a-f]{0,4}){2,8}(\.\d+){0,3}|\d+\.\d+\.\d+\.\d+/iy],
  ["integer", /0x[0-9a-f]+|\d+(?![.\de])/iy],
  ["float", /(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/iy],
  // An attribute with a value, such as beg=? or dec=2, is a name too.
  ["name", /(beg|trm)=(?!=)[^\s]|dec=\d+|[a-z_]\w*(\.[a-z_]\w*)?/iy],
  ["builtin", /\$\w+/y],
];

const STRING = /"(?:[^"\\]|\\.)*"|'[^']*'/sy;
const SPACES = /(?:\s|\\\n)*/y;

/** What a backslash and each of these characters stand for. */
export const ESCAPES: Record<string, string> = {
  "\\": "\\",
  '"': '"',
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "0": "\0",
  "\n": "",
};

/** The bytes of the text between double quotes. An unknown escape is kept as it is. */
function unescapeString(text: string): Uint8Array {
  const parts = text.split(/(\\x[0-9a-fA-F]{2}|\\[\\"bfnrtv0\n])/).map((part, index) => {
    if (index % 2 === 0) return encode(part);
    return part[1] === "x" ? Uint8Array.fromHex(part.slice(2)) : encode(ESCAPES[part[1]]);
  });
  return joinBytes(parts);
}

function matchAt(pattern: RegExp, source: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(source)?.[0];
}

function strayCharacter(character: string): ToolError {
  if (character === '"' || character === "'") {
    return usageError(`a string has no closing ${character}`);
  }
  if (/[‘’“”]/.test(character)) {
    return usageError(`${character} is a typographic quote; type a plain " in its place`);
  }
  if (character === "=") return usageError('"=" is not an operator; compare with ==');
  return usageError(`unexpected "${character}"; put text in double quotes`);
}

function readToken(source: string, start: number): Token {
  const quoted = matchAt(STRING, source, start);
  if (quoted !== undefined) {
    const inner = quoted.slice(1, -1);
    return {
      kind: "string",
      text: quoted,
      start,
      bytes: quoted[0] === '"' ? unescapeString(inner) : encode(inner),
    };
  }
  for (const [kind, pattern] of PATTERNS) {
    const text = matchAt(pattern, source, start);
    if (text !== undefined) return { kind, text, start };
  }
  const operator = OPERATORS.find((operator) => source.startsWith(operator, start));
  if (operator === undefined) {
    throw strayCharacter(String.fromCodePoint(source.codePointAt(start)!));
  }
  return { kind: "operator", text: operator, start };
}

/** The tokens of an expression, of which the last is of the kind "end". */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0;; at += tokens.at(-1)!.text.length) {
    at += matchAt(SPACES, source, at)!.length;
    if (at === source.length) return [...tokens, { kind: "end", text: "", start: at }];
    tokens.push(readToken(source, at));
  }
}
