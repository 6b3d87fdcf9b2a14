/** The `ModSpec [ModSrc]` of a command line, and the files that modules come from. */
import { type Token, tokenize } from "../expr/lexer.ts";
import { readSmallFile } from "../io/mod.ts";
import { decode, encode } from "../memory/mod.ts";
import { causeOf, Exit, ToolError, usageError } from "../messages/mod.ts";
import { normalize } from "../values/mod.ts";
import type { Argument } from "./api.ts";

export interface ModuleSpec {
  readonly name: string;
  readonly args: readonly Argument[];
}

export interface ModuleSource {
  /** Its name in messages. The ending tells JavaScript from TypeScript. */
  readonly file: string;
  readonly text: string;
}

const LARGEST_SOURCE = 1024 * 1024;
const C_SCRIPT = /^(DECL_(LANG|COLUMN|COLUMN_DYNAMIC|DATA)|MOD_[A-Z]+_FUNC) *\(/m;

function stringOf(parts: readonly Token[]): Argument {
  const content = Uint8Array.from(parts.flatMap(({ bytes }) => [...bytes!]));
  const text = decode(content);
  return encode(text).toHex() === content.toHex() ? text : content;
}

function literalOf(tokens: readonly Token[]): Argument {
  if (tokens.length === 0) throw usageError("an argument is missing beside a comma");
  if (tokens.every(({ kind }) => kind === "string")) return stringOf(tokens);
  const isNegative = tokens[0].text === "-";
  const [token, extra] = tokens.slice(isNegative || tokens[0].text === "+" ? 1 : 0);
  if (token !== undefined && extra === undefined) {
    if (token.kind === "integer") return normalize(BigInt(token.text) * (isNegative ? -1n : 1n));
    if (token.kind === "float") return Number(token.text) * (isNegative ? -1 : 1);
    if (token.kind === "address" && tokens.length === 1) return token.text;
  }
  const text = tokens.map(({ text }) => text).join(" ");
  throw usageError(`${text} is not a string, number or IP address; put text in double quotes`);
}

function parseArguments(list: string): Argument[] {
  if (list.trim() === "") return [];
  const groups: Token[][] = [[]];
  for (const token of tokenize(list).slice(0, -1)) {
    if (token.text === ",") groups.push([]);
    else groups.at(-1)!.push(token);
  }
  return groups.map(literalOf);
}

/** Reads `Name`, `Name(Arg, ...)`, or the first edition's `Name:argument`. */
export function parseModuleSpec(text: string): ModuleSpec {
  const [, name, list, whole] = text.match(/^\s*(\w[\w-]*)(?:\s*\((.*)\)\s*|:(.*))?$/s) ?? [];
  if (name !== undefined) {
    return { name, args: whole === undefined ? parseArguments(list ?? "") : [whole] };
  }
  if (text.endsWith(".so")) throw compiledModule(text);
  throw usageError(
    "a module is written Name or Name(Arg, ...); its file, if any, comes after that",
  );
}

function compiledModule(file: string): ToolError {
  return usageError(
    `${file} is a C module, which aq cannot run; rewrite it in TypeScript or JavaScript, as docs/modules.md shows`,
  );
}

export function readSource(path: string, file = path): ModuleSource {
  if (path.endsWith(".so")) throw compiledModule(file);
  let text: string | undefined;
  try {
    const content = readSmallFile(path, LARGEST_SOURCE);
    text = content && new TextDecoder().decode(content);
  } catch (error) {
    throw new ToolError(Exit.inputOpen, `cannot read ${file}: ${causeOf(error)}`);
  }
  if (text === undefined) throw usageError(`${file} is over 1 MB, which is too large for a module`);
  if (text.startsWith("\x7fELF") || C_SCRIPT.test(text)) throw compiledModule(file);
  return { file, text };
}

/** The module of this name in the `mod` folder of `folder`, if there is one. */
export async function installedSource(
  folder: string,
  name: string,
): Promise<ModuleSource | undefined> {
  for (const file of ["ts", "js", "so"].map((ending) => `mod/${name}.${ending}`)) {
    const path = `${folder}/${file}`;
    if (await Deno.stat(path).then(() => true, () => false)) return readSource(path, file);
  }
  return undefined;
}
