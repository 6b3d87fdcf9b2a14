/** Functions that encode, decode and hash keys. Their values never change. */
import { generalHash, segmentHash, serverHash } from "../../keys/hashes.ts";
import { bytes, giveScratch, scratch } from "../../memory/mod.ts";
import { type ColumnType, parseType } from "../../values/mod.ts";
import { decodeKey, encodeKey, type KeyTarget } from "../_keys.ts";
import { Sha256 } from "../_sha256.ts";
import { call, constant, type Node, TRUE, type ValueType } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

/** The type that a value is encoded as, unless it is a column. */
const COMPUTED_TYPES: Readonly<Record<ValueType, ColumnType>> = {
  boolean: "LS",
  integer: "LS",
  float: "F",
  string: "S",
  address: "IP",
};

function bindKey(args: Call): Node {
  const values = args.placesFrom(0).map((index) => args.value(index));
  return encodeKey(values.map((value) => ({
    type: value.kind === "read" ? value.variable.type : COMPUTED_TYPES[value.type],
    value,
  })));
}

function bindDecoder(args: Call): Node {
  const targets = args.placesFrom(1).map((index): KeyTarget => {
    if (args.isConstantString(index)) {
      return { type: args.within(() => parseType(args.text(index).replace(/:$/, ""))) };
    }
    const variable = args.variable(index);
    return { type: variable.type, variable };
  });
  return decodeKey(args.string(0), targets, () => TRUE);
}

function bindOlderDecoder(args: Call): Node {
  const targets = args.text(1).split(";").map((word) => word.trim()).map((word): KeyTarget => {
    if (word.endsWith(":")) return { type: args.within(() => parseType(word.slice(0, -1))) };
    const variable = args.scope.variable(word);
    return { type: variable.type, variable };
  });
  return decodeKey(args.string(0), targets, () => constant("integer", targets.length));
}

const HEX_DIGITS = "0123456789abcdef";
const SHORTEST_MASK = 32;

function bindMask(args: Call): Node {
  const hasher = new Sha256();
  const mask = (start: number, end: number) => {
    const digest = hasher.digest(start, end);
    const length = start === end ? 0 : Math.max(end - start, SHORTEST_MASK);
    const out = scratch.reserve(length);
    for (let index = 0; index < length; index++) {
      const word = digest[(index >> 3) % digest.length];
      bytes[out + index] = HEX_DIGITS.charCodeAt((word >>> (28 - 4 * (index & 7))) & 15);
    }
    return giveScratch(out, out + length);
  };
  return call("string", mask, args.string(0));
}

export const KEY_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "KeyEnc(Column...)",
    help: "Columns of any types as one binary string.",
    bind: bindKey,
  },
  {
    syntax: "KeyDec(Key, Column...)",
    help: 'Stores the parts of a key in columns, and gives 1. A type such as "I" skips a part.',
    setsColumns: true,
    bind: bindDecoder,
  },
  {
    syntax: "KDec(Key, Spec)",
    help: 'The older KeyDec, which gives the number of parts. Spec is like "name;I:;price".',
    setsColumns: true,
    bind: bindOlderDecoder,
  },
  {
    syntax: "SHash(Text)",
    help: "A 32-bit hash: MurmurHash3 with seed 0.",
    bind: (args) => call("integer", generalHash, args.string(0)),
  },
  {
    syntax: "KeyHash(Column...)",
    help: "The SHash of the columns as one key.",
    bind: (args) => call("integer", generalHash, bindKey(args)),
  },
  {
    syntax: "ImpHash(Column...)",
    help:
      "The hash that picks a key's server. Among N of equal weight, it is number hash % N, from 0.",
    bind: (args) => call("integer", serverHash, bindKey(args)),
  },
  {
    syntax: "SegHash(Column...)",
    help: "The hash behind seg=. Of N segments, a key is in number (hash % N) + 1.",
    bind: (args) => call("integer", segmentHash, bindKey(args)),
  },
  {
    syntax: "MaskStr(Text)",
    help: "Hexadecimal digits of its SHA-256, to stand in for it. Empty text stays empty.",
    bind: bindMask,
  },
];
