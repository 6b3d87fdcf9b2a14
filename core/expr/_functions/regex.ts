/** Functions that match a regular expression, and use its groups. */
import {
  allocate,
  bytes,
  copyText,
  enlarge,
  give,
  giveScratch,
  type Region,
  scratch,
} from "../../memory/mod.ts";
import { isContinuation, type Regex } from "../../patterns/mod.ts";
import { assign } from "../_coerce.ts";
import { emit } from "../_emit.ts";
import { compileMapTo } from "../_maps/map_to.ts";
import { allGroups, compileWithDefaults, search } from "../_matching.ts";
import { call, custom, logic, type Node, sequence, TRUE } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

function bindRegex(args: Call, attributes: readonly string[]): Regex {
  const pattern = args.bytes(1);
  return args.within(() => compileWithDefaults(pattern, attributes, args.scope));
}

function bindTemplate(args: Call, index: number, regex: Regex): Node {
  const template = args.bytes(index);
  return args.within(() => compileMapTo(template, new Map(allGroups(regex))));
}

function bindMap(args: Call): Node {
  const regex = bindRegex(args, args.count % 2 === 1 ? args.attributes(args.count - 1) : []);
  const stores = args.placesFrom(3, 2).map((index) =>
    assign(args.stringVariable(index - 1), bindTemplate(args, index, regex))
  );
  return logic("&&", search(regex, args.string(0)), sequence(...stores, TRUE));
}

/**
 * Where a result grows, since its replacements are computed in the scratch area. One serves all,
 * because no replacement starts while another is under way.
 */
let draft: Region | undefined;

/** Walks the matches in one string after another, and builds each string's result. */
export class Replacer {
  /** The replacements made in the last string. */
  count = 0;
  private start = 0;
  private end = 0;
  /** Where the next search starts, and how far the string is in the draft. */
  private from = 0;
  private copied = 0;
  private length = 0;

  constructor(private readonly regex: Regex, private readonly takesAll: boolean) {}

  begin(start: number, end: number): void {
    this.start = this.from = this.copied = start;
    this.end = end;
    this.count = this.length = 0;
  }

  /** Finds the next match to replace. In taking all, `a*` means its runs, and not the gaps too. */
  next(): boolean {
    const { regex, end, takesAll } = this;
    const { groups } = regex;
    if (!takesAll && this.count > 0) return false;
    while (regex.search(this.start, end, this.from)) {
      this.from = groups[1];
      if (groups[1] > groups[0]) return true;
      do this.from++; while (regex.isUtf && this.from < end && isContinuation(bytes[this.from]));
      if (!takesAll || !regex.takesBytes) return true;
    }
    return false;
  }

  replace(start: number, end: number): void {
    this.append(this.copied, this.regex.groups[0]);
    this.append(start, end);
    this.copied = this.regex.groups[1];
    this.count++;
  }

  finish(): number {
    if (this.count === 0) return give(this.start, this.end);
    this.append(this.copied, this.end);
    const out = scratch.reserve(this.length);
    return giveScratch(out, copyText(draft!.start, draft!.start + this.length, out));
  }

  private append(start: number, end: number): void {
    draft = enlarge(draft ?? allocate(0), this.length + end - start, this.length);
    copyText(start, end, draft.start + this.length);
    this.length += end - start;
  }
}

/** The text with its matches replaced, and then their count. The attributes follow the template. */
function bindReplacement(args: Call, templateIndex: number): { result: Node; count: Node } {
  const attributes = args.attributes(templateIndex + 1);
  const others = attributes.filter((attribute) => attribute.toLowerCase() !== "all");
  const text = args.string(0);
  const regex = bindRegex(args, others);
  const template = bindTemplate(args, templateIndex, regex);
  const replacer = new Replacer(regex, others.length < attributes.length);
  const result = custom("string", (code) => {
    const name = code.constant(replacer);
    const subject = emit(text, code);
    code.line(`${name}.begin(${subject.value}, ${subject.end});`);
    code.block(`while (${name}.next())`, () => {
      const { value, end } = emit(template, code);
      code.line(`${name}.replace(${value}, ${end});`);
    });
    return code.keepSlice(`${name}.finish()`);
  });
  return { result, count: call("integer", () => replacer.count) };
}

export const REGEX_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "RxCmp(Text, Regex [, Attributes])",
    help: "Whether any part of Text matches.",
    bind(args) {
      const regex = bindRegex(args, args.attributes(2));
      return call(
        "boolean",
        (start: number, end: number) => regex.test(start, end),
        args.string(0),
      );
    },
  },
  {
    syntax: "RxMap(Text, Regex [, Column, To...] [, Attributes])",
    help:
      "Whether Text matches. If so, each Column gets its To, in which %%1%% is the first group.",
    setsColumns: true,
    bind: bindMap,
  },
  {
    syntax: "RxRep(Text, Regex, To [, Attributes])",
    help: "Text with its first match replaced by To. The attribute all replaces every match.",
    bind: (args) => bindReplacement(args, 2).result,
  },
  {
    syntax: "RxReplace(Text, Regex, Column, To [, Attributes])",
    help: "Stores what RxRep gives in Column, and gives the number of replacements.",
    setsColumns: true,
    bind(args) {
      const { result, count } = bindReplacement(args, 3);
      return sequence(assign(args.stringVariable(2), result), count);
    },
  },
];
