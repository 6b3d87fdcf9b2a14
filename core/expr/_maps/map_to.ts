/** MapTo: text with variables in it, compiled to an expression. */
import { bytes, give } from "../../memory/mod.ts";
import { suggestion, usageError } from "../../messages/mod.ts";
import { concatenate } from "../_concatenate.ts";
import { decodeBase64, urlDecoder } from "../_encodings.ts";
import { call, constant, type Node, zeroOf } from "../_tree.ts";
import { type Placeholder, splitMap } from "./syntax.ts";

/** The strings that a MapTo may use, by their names in lower case. */
export type Captures = ReadonlyMap<string, Node>;

/** Each piece is a level of the tree, which the emitter recurses into. */
const MOST_PIECES = 1024;

function cut(text: Node, offset: number, length: number): Node {
  const cutText = (start: number, end: number) =>
    give(Math.min(start + offset, end), Math.min(start + offset + length, end));
  return call("string", cutText, text);
}

function beforeBreak(text: Node, breaks: Uint8Array): Node {
  const isBreak = new Uint8Array(256);
  for (const byte of breaks) isBreak[byte] = 1;
  const stopAtBreak = (start: number, end: number) => {
    let at = start;
    while (at < end && isBreak[bytes[at]] === 0) at++;
    return give(start, at);
  };
  return call("string", stopAtBreak, text);
}

function variableNode({ text, name, settings, breaks }: Placeholder, captures: Captures): Node {
  let node = captures.get(name.toLowerCase());
  if (node === undefined) {
    const hint = suggestion(name, [...captures.keys()]);
    throw usageError(`${text}: no pattern has a variable or group "${name}"${hint}`);
  }
  const numbers = settings.filter((setting) => /^\d{1,9}$/.test(setting)).map(Number);
  const url = settings.find((setting) => /^url([1-9]\d?)?$/.test(setting));
  const isBase64 = settings.includes("b64");
  const understood = Math.min(numbers.length, 2) + Number(url !== undefined) + Number(isBase64);
  if (understood < settings.length) {
    throw usageError(`${text}: write %%Name[:url[Times]][:b64][[:Start]:Length][,Breaks]%%`);
  }
  if (numbers.length > 0) node = cut(node, numbers.at(-2) ?? 0, numbers.at(-1)!);
  if (breaks.length > 0) node = beforeBreak(node, breaks);
  if (url !== undefined) node = call("string", urlDecoder(Number(url.slice(3) || 1)), node);
  return isBase64 ? call("string", decodeBase64, node) : node;
}

export function compileMapTo(template: Uint8Array, captures: Captures): Node {
  const parts = splitMap(template, { hasMarks: false }).flatMap((piece) => {
    if (piece.kind === "variable") return variableNode(piece, captures);
    return piece.kind === "text" ? constant("string", piece.bytes) : [];
  });
  if (parts.length > MOST_PIECES) throw usageError(`the map has more than ${MOST_PIECES} parts`);
  if (parts.length === 0) return zeroOf("S");
  return parts.reduce((left, right) => call("string", concatenate, left, right));
}
