/** Functions that put the parameters of a URL's query into columns. */
import { Attributes, type Entry, splitAttributes } from "../../cli/mod.ts";
import {
  AMPERSAND,
  bytes,
  decode,
  encode,
  EQUALS,
  findByte,
  give,
  returned,
  scratch,
} from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { assign } from "../_coerce.ts";
import { holding } from "../_emit.ts";
import { decodeUrl, urlDecoder } from "../_encodings.ts";
import { call, logic, type Node, sequence, type Variable, zeroOf } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";
import { textAs } from "./conversion.ts";

export const QUERY_ATTRIBUTES: readonly Entry[] = [
  {
    syntax: "beg=Byte",
    help: "The query starts after the first such byte, and is empty without one. Not for one key.",
  },
  { syntax: "zero", help: "Clear the column if its key is absent. Default: leave it as it is." },
  { syntax: "dec=Times", help: "URL-decode the value 0 to 99 times. Default: 1." },
  { syntax: "trm=Byte", help: "Then drop one such byte from each end of the value." },
];

const MOST_DECODINGS = 99;
const ABSENT = -1;
/** The `&` before each key of a spec. The one in `beg=&` is a value. */
const KEY_START = /(?<!\w=)&/;

interface Parameter {
  readonly key: Uint8Array;
  readonly variable: Variable;
  readonly attributes: string[];
}

function isKey(key: Uint8Array, start: number, end: number): boolean {
  if (key.length !== end - start) return false;
  for (let index = 0; index < key.length; index++) {
    if (key[index] !== bytes[start + index]) return false;
  }
  return true;
}

/**
 * Makes a function that puts the start and end of each key's value into `places`, and counts them.
 * A key that is listed again takes the parameter's next occurrence.
 */
export function parameterFinder(
  keys: readonly Uint8Array[],
  opener: number | undefined,
  places: Int32Array,
) {
  return (start: number, end: number): number => {
    for (let index = 0; index < keys.length; index++) places[2 * index] = ABSENT;
    let count = 0;
    let at = opener === undefined ? start : findByte(opener, start, end) + 1;
    while (at < end && count < keys.length) {
      const pairEnd = findByte(AMPERSAND, at, end);
      const equals = findByte(EQUALS, at, pairEnd);
      const name = decodeUrl(at, equals);
      for (let index = 0; index < keys.length; index++) {
        if (places[2 * index] !== ABSENT || !isKey(keys[index], name, returned.end)) continue;
        places[2 * index] = Math.min(equals + 1, pairEnd);
        places[2 * index + 1] = pairEnd;
        count++;
        break;
      }
      at = pairEnd + 1;
    }
    return count;
  };
}

function cleaned(raw: Node, attributes: Attributes): Node {
  const times = attributes.count("dec") ?? 1;
  if (times > MOST_DECODINGS) throw usageError(`dec= takes 0 to ${MOST_DECODINGS}, not ${times}`);
  const decoded = call("string", urlDecoder(times), raw);
  const edge = attributes.byte("trm");
  const trim = (start: number, end: number) => {
    if (start < end && bytes[start] === edge) start++;
    return give(start, start < end && bytes[end - 1] === edge ? end - 1 : end);
  };
  return edge === undefined ? decoded : call("string", trim, decoded);
}

/** The query is searched before any column changes, so it may be one of them. */
function extract(query: Node, shared: readonly string[], parameters: readonly Parameter[]): Node {
  const places = new Int32Array(2 * parameters.length);
  const opener = new Attributes(shared, QUERY_ATTRIBUTES).byte("beg");
  const clearings: Node[] = [];
  const stores = parameters.map(({ key, variable, attributes: own }, index) => {
    if (key.length === 0) throw usageError(`the key for ${variable.name} is empty`);
    if (new Attributes(own, QUERY_ATTRIBUTES).has("beg")) {
      throw usageError("beg= is for the whole query; put it before the first key");
    }
    const attributes = new Attributes([...shared, ...own], QUERY_ATTRIBUTES);
    if (attributes.has("zero")) clearings.push(assign(variable, zeroOf(variable.type)));
    const raw = call("string", () => give(places[2 * index], places[2 * index + 1]));
    const value = textAs(variable.type, cleaned(raw, attributes));
    return logic(
      "&&",
      call("boolean", () => places[2 * index] !== ABSENT),
      assign(variable, value),
    );
  });
  const find = parameterFinder(parameters.map(({ key }) => key), opener, places);
  return holding(call("integer", find, query), (count) => sequence(...clearings, ...stores, count));
}

/** A name with a string after it is a column and its key. Any other argument is attributes. */
function bindArguments(args: Call): Node {
  const query = args.string(0);
  const shared: string[] = [];
  const parameters: Parameter[] = [];
  for (let index = 1; index < args.count; index++) {
    if (args.name(index) !== undefined && args.isConstantString(index + 1)) {
      parameters.push({ variable: args.variable(index), key: args.bytes(++index), attributes: [] });
    } else {
      (parameters.at(-1)?.attributes ?? shared).push(...args.attributes(index));
    }
  }
  return args.within(() => {
    if (parameters.length > 0) return extract(query, shared, parameters);
    throw usageError('it needs a column and its key, as in QryDec(url, beg=?, term, "q")');
  });
}

function bindSpec(args: Call): Node {
  const query = args.string(0);
  const [shared, ...specs] = args.text(1).split(KEY_START);
  return args.within(() => {
    if (specs.length === 0) throw usageError('it needs a key after an &, as in "beg=?&q:term"');
    const parameters = specs.map((spec) => {
      const [, encoded, name, list] = spec.match(/^([^:,]*)(?::([^,]*))?,?(.*)$/s)!;
      const key = bytes.slice(decodeUrl(scratch.add(encode(encoded)), scratch.top), returned.end);
      const variable = args.scope.variable(name ?? decode(key));
      return { key, variable, attributes: splitAttributes(list) };
    });
    return extract(query, splitAttributes(shared), parameters);
  });
}

export const QUERY_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "QryDec(Query [, Attributes], Column, Key [, Attributes]...)",
    help:
      "Stores the value of each Key of a URL's query in its Column, and gives how many it found.",
    setsColumns: true,
    bind: bindArguments,
  },
  {
    syntax: "QryParmExt(Query, Spec)",
    help: "The older QryDec. Spec is [Attributes]&Key[:Column][,Attributes]&Key...",
    setsColumns: true,
    bind: bindSpec,
  },
];
