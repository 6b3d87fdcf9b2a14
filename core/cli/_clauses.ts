/**
 * The option grammar of the aq tools: `-name[,attribute...] argument...`. An option's syntax line in
 * the help also tells the parser how many arguments it takes.
 */
import { optionAdvice, shellWord, usageError, within } from "../messages/mod.ts";
import { splitAttributes } from "./_attributes.ts";
import { type Entry, stopForHelp } from "./_command.ts";
import { refusePasted } from "./_pasted.ts";

/** One option with its attributes and arguments. */
export interface Clause {
  readonly name: string;
  readonly attributes: readonly string[];
  readonly args: readonly string[];
}

/** A spelling from an older edition, and how to turn it into today's. */
export interface OlderSpelling {
  readonly syntax: string;
  /** Adds to, or changes, `earlier`: the clauses before this one, already in today's form. */
  rewrite(clause: Clause, earlier: Clause[]): void;
}

export function optionName(syntax: string): string {
  return syntax.split(/[[, ]/)[0];
}

/** An older name for an option, which may stand for some attributes too. */
export function renamed(syntax: string, name: string, ...attributes: string[]): OlderSpelling {
  return {
    syntax,
    rewrite: (clause, earlier) =>
      earlier.push({ ...clause, name, attributes: [...clause.attributes, ...attributes] }),
  };
}

export function withAttribute(clause: Clause, attribute: string): Clause {
  return { ...clause, attributes: [...clause.attributes, attribute] };
}

/** Adds an attribute to the last of `clauses` that has one of `names`, if there is one. */
export function amendLast(clauses: Clause[], names: readonly string[], attribute: string): boolean {
  const index = clauses.findLastIndex(({ name }) => names.includes(name));
  if (index >= 0) clauses[index] = withAttribute(clauses[index], attribute);
  return index >= 0;
}

/** An older option that stands for an attribute of the last of `owners` before it. */
export function attributeOf(
  syntax: string,
  owners: readonly string[],
  attribute: (args: readonly string[]) => string,
): OlderSpelling {
  return {
    syntax,
    rewrite({ name, args }, earlier) {
      if (!amendLast(earlier, owners, attribute(args))) {
        throw usageError(`${name} must follow ${owners.join(" or ")}`);
      }
    },
  };
}

function looksLikeOption(word: string): boolean {
  return /^--?[A-Za-z]/.test(word) || word === "--";
}

/** Parameters whose argument may start with a minus sign, as the expression `-x` does. */
const FREE_TEXT = /^(Expr|Value|Text|From|To)$/;

function nameOf(word: string): string {
  return word.split(",")[0].replace(/^--(?=.)/, "-");
}

/** Takes the arguments that `syntax` calls for from the front of `words`. */
function takeArguments(syntax: string, words: string[]): string[] {
  if (syntax.endsWith(" --")) {
    const end = words.indexOf("--");
    if (end < 0) {
      stopForHelp(words.at(-1));
      throw usageError(`${optionName(syntax)} needs -- after its own options; write ${syntax}`);
    }
    return words.splice(0, end + 1).slice(0, end);
  }
  const args: string[] = [];
  const hasMore = () => words.length > 0 && !looksLikeOption(words[0]);
  for (const parameter of syntax.split(" ").slice(1)) {
    const isFreeText = FREE_TEXT.test(parameter);
    const take = () => args.push(refusePasted(words.shift()!, isFreeText));
    if (hasMore() || (isFreeText && words.length > 0)) {
      take();
    } else if (!parameter.startsWith("[")) {
      stopForHelp(words[0]);
      const name = optionName(syntax);
      const note = name === "-o" ? ", where - is standard output" : "";
      throw usageError(`${name} lacks its ${parameter.replace("...", "")}; write ${syntax}${note}`);
    }
    while (parameter.includes("...") && hasMore()) take();
  }
  return args;
}

/** What to do about an option that a user knows from another tool. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  "-sort": "aq_ord sorts rows",
  "-by": "aq_cnt groups rows",
  "-filt": "aq_pp filters rows",
  "-eval": "aq_pp computes columns",
  "-top": "to keep the first rows, pipe the output into head",
};

function unknownWord(word: string, options: readonly Entry[], previous: string | undefined): Error {
  if (word === "--version") return usageError(`give ${word} alone, without the other options`);
  if (looksLikeOption(word)) {
    const names = options.map(({ syntax }) => optionName(syntax));
    const advice = optionAdvice(nameOf(word), names) ?? ELSEWHERE[nameOf(word)] ??
      "-h lists the options";
    return usageError(`unknown option ${nameOf(word)}; ${advice}`);
  }
  if (previous === undefined) {
    const readsFiles = options.some(({ syntax }) => optionName(syntax) === "-f");
    const advice = readsFiles
      ? `to read a file, write -f ${shellWord(word)}`
      : "-h shows the usage";
    return usageError(`unexpected "${word}"; ${advice}`);
  }
  return usageError(`unexpected "${word}" after ${previous}; quote an argument that holds spaces`);
}

/** Splits a command line into clauses, all in today's spelling. */
export function parseClauses(
  args: readonly string[],
  options: readonly Entry[],
  older: readonly OlderSpelling[] = [],
): Clause[] {
  const known = new Map(
    [...older, ...options].map((option) => [optionName(option.syntax), option]),
  );
  const words = [...args];
  const clauses: Clause[] = [];
  let previous: string | undefined;
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    stopForHelp(word);
    const name = nameOf(refusePasted(word));
    const option = known.get(name);
    if (option === undefined) throw unknownWord(word, options, previous);
    const attributes = splitAttributes(word.replace(/^[^,]*,?/, ""));
    if (attributes.length > 0 && !option.syntax.includes("[,")) {
      throw usageError(`${name} takes no attributes; write ${option.syntax}`);
    }
    const clause = { name, attributes, args: takeArguments(option.syntax, words) };
    if ("rewrite" in option) option.rewrite(clause, clauses);
    else clauses.push(clause);
    previous = option.syntax;
  }
  return clauses;
}

const LONGEST_CLAUSE_SHOWN = 120;

/** A clause as the user wrote it, for a message. */
export function clauseText({ name, attributes, args }: Clause): string {
  const text = [[name, ...attributes].join(","), ...args.map(shellWord)].join(" ");
  return text.length > LONGEST_CLAUSE_SHOWN ? `${text.slice(0, LONGEST_CLAUSE_SHOWN)}...` : text;
}

/** Runs `action`, naming the clause in any error. */
export function inClause<Result>(clause: Clause, action: () => Result): Result {
  return within(clauseText(clause), action);
}

export function named(clauses: readonly Clause[], ...names: string[]): Clause[] {
  return clauses.filter(({ name }) => names.includes(name));
}

/** The argument of the last option of this name. */
export function lastArgument(clauses: readonly Clause[], name: string): string | undefined {
  return named(clauses, name).at(-1)?.args[0];
}
