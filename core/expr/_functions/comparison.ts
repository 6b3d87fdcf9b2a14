/** Functions that test a value. Each gives 1 or 0. */
import { compileWildcard } from "../../patterns/mod.ts";
import type { Integer } from "../../values/mod.ts";
import { fromByteText, toByteText } from "../_byte_text.ts";
import { asksForRegex, compileWithDefaults, type RegexScope } from "../_matching.ts";
import { call, type Node } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

/** Tests a string against a wildcard pattern, or a regular expression if any attribute asks for one. */
export function matchPattern(
  text: Node,
  pattern: Uint8Array,
  attributes: readonly string[],
  scope: RegexScope,
): Node {
  if (!asksForRegex(attributes)) {
    return call("boolean", compileWildcard(pattern, attributes.length > 0), text);
  }
  const regex = compileWithDefaults(pattern, attributes, scope);
  return call("boolean", (start: number, end: number) => regex.test(start, end), text);
}

type Test = (start: number, end: number) => boolean;

/** The wildcard that looks for a literal at each place. */
const PLACES = {
  BEG: (literal: string) => `${literal}*`,
  END: (literal: string) => `*${literal}`,
  SUB: (literal: string) => `*${literal}*`,
};
type Place = keyof typeof PLACES;

function partTest(part: string, place: Place): Test {
  return compileWildcard(fromByteText(PLACES[place](part.replace(/[*?\\]/g, "\\$&"))), false);
}

function partsAt(args: Call, place: Place): Test[] {
  return args.placesFrom(1).map((index) => partTest(toByteText(args.bytes(index)), place));
}

function mixedParts(args: Call): Test[] {
  return args.placesFrom(1, 2).map((index) => {
    const word = args.isConstantString(index + 1) ? args.text(index + 1) : args.name(index + 1);
    const place = word?.toUpperCase() ?? "";
    if (!Object.hasOwn(PLACES, place)) throw args.mustBe(index + 1, "BEG, END or SUB");
    return partTest(toByteText(args.bytes(index)), place as Place);
  });
}

function listedParts(args: Call): Test[] {
  const parts = toByteText(args.bytes(1)).split(/,\r?\n/).filter((part) => part !== "");
  return parts.map((part) => partTest(part, "SUB"));
}

/** Runs tests on the first argument until one gives `decisive`, which is then the result. */
function untilFirst(decisive: boolean, args: Call, tests: readonly Test[]): Node {
  const testParts: Test = (start, end) => {
    for (let index = 0; index < tests.length; index++) {
      if (tests[index](start, end) === decisive) return decisive;
    }
    return !decisive;
  };
  return call("boolean", tests.length === 1 ? tests[0] : testParts, args.string(0));
}

const anyOf = (args: Call, tests: readonly Test[]) => untilFirst(true, args, tests);
const allOf = (args: Call, tests: readonly Test[]) => untilFirst(false, args, tests);

function areNearFloats(first: number, second: number, delta: Integer): boolean {
  return Math.abs(first - second) <= delta;
}

/** Two integers are subtracted exactly, however large they are. */
function areNearIntegers(first: Integer, second: Integer, delta: Integer): boolean {
  if (typeof first === "number" && typeof second === "number") {
    if (Number.isSafeInteger(first - second)) return areNearFloats(first, second, delta);
  }
  const difference = BigInt(first) - BigInt(second);
  return difference <= delta && -difference <= delta;
}

export const COMPARISON_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "BegCmp(Text, Part...)",
    help: "Whether Text starts with any Part.",
    bind: (args) => anyOf(args, partsAt(args, "BEG")),
  },
  {
    syntax: "EndCmp(Text, Part...)",
    help: "Whether Text ends with any Part.",
    bind: (args) => anyOf(args, partsAt(args, "END")),
  },
  {
    syntax: "SubCmp(Text, Part...)",
    help: "Whether Text holds any Part.",
    bind: (args) => anyOf(args, partsAt(args, "SUB")),
  },
  {
    syntax: "SubCmpAll(Text, Part...)",
    help: "Whether Text holds every Part.",
    bind: (args) => allOf(args, partsAt(args, "SUB")),
  },
  {
    syntax: "MixedCmp(Text, Part, Place [, Part, Place...])",
    help: "Whether Text has any Part at its Place: BEG, END, or SUB for anywhere.",
    bind: (args) => anyOf(args, mixedParts(args)),
  },
  {
    syntax: "MixedCmpAll(Text, Part, Place [, Part, Place...])",
    help: "Whether Text has every Part at its Place.",
    bind: (args) => allOf(args, mixedParts(args)),
  },
  {
    syntax: "Contain(Text, Parts)",
    help: "Whether Text holds any of Parts, a list with a comma and a newline between its items.",
    bind: (args) => anyOf(args, listedParts(args)),
  },
  {
    syntax: "ContainAll(Text, Parts)",
    help: "Whether Text holds all of Parts.",
    bind: (args) => allOf(args, listedParts(args)),
  },
  {
    syntax: "NumCmp(Number, Other, Delta)",
    help: "Whether two numbers differ by no more than Delta.",
    bind(args) {
      const type = [0, 1].some((index) => args.number(index).type === "float")
        ? "float"
        : "integer";
      const areNear = type === "float" ? areNearFloats : areNearIntegers;
      return call("boolean", areNear, args[type](0), args[type](1), args.number(2));
    },
  },
  {
    syntax: "PatCmp(Text, Pattern [, Attributes])",
    help:
      "Whether all of Text fits a pattern with * and ?. ncas ignores case; rx or pcre makes it a regular expression.",
    bind(args) {
      const [text, pattern, attributes] = [args.string(0), args.bytes(1), args.attributes(2)];
      return args.within(() => matchPattern(text, pattern, attributes, args.scope));
    },
  },
];
