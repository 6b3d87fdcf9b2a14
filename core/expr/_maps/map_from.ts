/** The RT syntax of MapFrom, compiled for the regular expression engine. */
import { usageError } from "../../messages/mod.ts";
import {
  ANYTHING,
  boundary,
  byteOf,
  compileSyntax,
  complement,
  type Node,
  type Ranges,
  type Regex,
  repeat,
  sequence,
  single,
  spans,
  TEXT_END,
  union,
  WHITE_SPACE,
  withBothCases,
} from "../../patterns/mod.ts";
import { type Piece, type Placeholder, splitMap, unescapeMap } from "./syntax.ts";

const CLASSES: Readonly<Record<string, () => Ranges>> = {
  n: () => spans("0-9"),
  a: () => spans("a-z"),
  b: () => spans("A-Z"),
  c: () => spans(" -~"),
  x: () => complement(spans(" -~")),
  s: () => WHITE_SPACE,
  g: () => spans(..."{}[]()"),
  q: () => spans(..."'\"`"),
};

const LONGEST_COUNT = 65535;

function rangesOf(members: Uint8Array): Ranges {
  return union(Array.from(members, single));
}

function classOf(code: string, { text }: Placeholder): Ranges {
  if (Object.hasOwn(CLASSES, code)) return CLASSES[code]();
  throw usageError(
    `${text}: no class "${code}"; the classes are ${Object.keys(CLASSES).join(" ")}`,
  );
}

function lengthsOf(setting: string, { text }: Placeholder): [min: number, max: number] {
  const [, least, most] = setting.match(/^(\d+)(?:-(\d+))?$/) ?? [];
  if (least === undefined) {
    throw usageError(`${text}: write %%Name[:@Classes][:[Bytes]][:Min[-Max]][,Breaks]%%`);
  }
  const [min, max] = [Number(least), Number(most ?? Infinity)];
  if (min > max) throw usageError(`${text}: the smaller length comes first`);
  if (Number(most ?? least) > LONGEST_COUNT) {
    throw usageError(`${text}: a length is at most ${LONGEST_COUNT}`);
  }
  return [min, max];
}

/**
 * A variable takes all it can before `%*`, which would otherwise leave it nothing. So does one with
 * settings, unless text follows. Any other ends at the first place where the rest fits.
 */
function variableNode(variable: Placeholder, next: Piece | undefined): Node {
  const allowed: Ranges[] = [];
  let [min, max] = [0, Infinity];
  for (const setting of variable.settings) {
    if (/^@./.test(setting)) {
      allowed.push(...Array.from(setting.slice(1), (code) => classOf(code, variable)));
    } else if (setting.startsWith("[")) {
      allowed.push(rangesOf(unescapeMap(setting.slice(1, -1))));
    } else {
      [min, max] = lengthsOf(setting, variable);
    }
  }
  const refused = allowed.length > 0 ? complement(union(allowed)) : [];
  const taken = byteOf(complement(union([refused, rangesOf(variable.breaks)])));
  const isLimited = variable.settings.length > 0 || variable.breaks.length > 0;
  const greedy = next === undefined || next.kind === "%*" || (isLimited && next.kind !== "text");
  return repeat(taken, min, max, greedy);
}

function textNodes(text: Uint8Array, ignoreCase: boolean): Node[] {
  return Array.from(
    text,
    (byte) => byteOf(ignoreCase ? withBothCases(single(byte)) : single(byte)),
  );
}

/** Compiles a pattern that must match a whole value. Its variables become named groups. */
export function compileMapFrom(pattern: Uint8Array, ignoreCase: boolean): Regex {
  const pieces = splitMap(pattern, { hasMarks: true });
  const names = new Map<string, number[]>();
  const capture = ({ name, text }: Placeholder, body: Node): Node => {
    if (name === "*") return body;
    if (/^\d+$/.test(name)) {
      throw usageError(`${text}: numbers are for the groups of a regular expression; use a name`);
    }
    if (names.has(name.toLowerCase())) throw usageError(`there are two variables called ${name}`);
    names.set(name.toLowerCase(), [names.size + 1]);
    return { kind: "group", body, group: names.size };
  };
  const items = pieces.flatMap((piece, index): Node | Node[] => {
    const next = pieces[pieces[index + 1]?.kind === "%=" ? index + 2 : index + 1];
    switch (piece.kind) {
      case "text":
        return textNodes(piece.bytes, ignoreCase);
      case "variable":
        return capture(piece, variableNode(piece, next));
      case "%*":
        return repeat(byteOf(ANYTHING), 0, Infinity, next === undefined);
      case "%?":
        return byteOf(ANYTHING);
      case "%=":
        ignoreCase = !ignoreCase;
        return [];
    }
  });
  const tree = sequence([...items, boundary(TEXT_END)]);
  return compileSyntax({ tree, groupCount: names.size, names }, ["anchored"]);
}
